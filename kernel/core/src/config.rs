//! Reads CONFIG.SYS, before there is a DOS to do it.

use alloc::format;
use alloc::vec::Vec;
use int21::Config;
use vfs::{DirId, Error, FileSystem, Name, ShortName};

pub fn read(files: &mut dyn FileSystem) -> Config {
    let skipped = |reason| Config {
        notes: alloc::vec![format!("CONFIG.SYS is skipped: {reason}")],
        ..Config::default()
    };
    match read_file(files) {
        Ok(text) => Config::parse(&text),
        Err(Error::NotFound) => Config::default(),
        Err(Error::TooLarge) => {
            skipped(format!("it is larger than {} KiB", Config::LARGEST_FILE / 1024))
        }
        Err(error) => skipped(format!("{error}")),
    }
}

fn read_file(files: &mut dyn FileSystem) -> vfs::Result<Vec<u8>> {
    files.refresh()?;
    let entry = files.lookup(DirId::ROOT, Name::Short(ShortName(*b"CONFIG  SYS")))?;
    if entry.size as usize > Config::LARGEST_FILE {
        return Err(Error::TooLarge);
    }
    let (file, mut text) = (files.open(&entry)?, alloc::vec![0; entry.size as usize]);
    let read = files.read(file, 0, &mut text);
    files.close(file).and(read).map(|_| text)
}
