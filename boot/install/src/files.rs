//! Installing through a file system that the caller holds.

use crate::{Error, KERNEL_NAME, LOADER_NAME, SYSTEM_ATTRIBUTES, Stages};
use vfs::{DirId, FileSystem, Metadata, Name, ShortName, Timestamp};

impl Stages<'_> {
    /// Writes the loader, the kernel file and the boot sector's code, in place of any earlier
    /// ones. `first_sector` is the volume's place on its disk.
    pub fn install(
        &self,
        volume: &mut dyn FileSystem,
        kernel_file: &[u8],
        first_sector: u32,
        now: Timestamp,
    ) -> Result<(), Error> {
        volume.refresh()?;
        put(volume, LOADER_NAME, &self.loader_file(), now)?;
        put(volume, KERNEL_NAME, kernel_file, now)?;
        let raw = volume.raw().ok_or(Error::NoParameters)?;
        raw.write_back()?;
        let linked = self.link(raw.device(), first_sector);
        raw.invalidate();
        volume.refresh()?;
        linked
    }
}

fn put(
    volume: &mut dyn FileSystem,
    name: ShortName,
    data: &[u8],
    now: Timestamp,
) -> vfs::Result<()> {
    let (name, metadata) = (Name::Short(name), Metadata::new(SYSTEM_ATTRIBUTES, now));
    let entry = match volume.lookup(DirId::ROOT, name) {
        Err(vfs::Error::NotFound) => volume.create(DirId::ROOT, name, metadata)?,
        found => found?,
    };
    let file = volume.open(&entry)?;
    let written = volume
        .write(file, 0, data)
        .and_then(|()| volume.set_size(file, data.len() as u32))
        .and_then(|()| volume.commit(file, Some(metadata)));
    written.and(volume.close(file))
}
