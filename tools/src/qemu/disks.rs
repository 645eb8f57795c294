//! The FAT volumes that a machine is given.

use crate::image::{self, Image, ImageFile};
use crate::system;
use anyhow::{Context, Result};
use fat::format::{self, Choices, Floppy, Identity};
use fat::partition::Extent;
use std::fs::File;
use std::path::Path;
use vfs::{CodePage, Lba, SECTOR_SIZE, Timestamp};

/// 512 MiB, of which the host stores only what is written.
const SYSTEM_DISK: Extent = Extent { start: Lba(0), sectors: 1 << 20 };

pub struct BootDisk {
    pub is_floppy: bool,
    pub is_writable: bool,
}

/// Where an image's first volume is.
pub fn find_volume(path: &Path, read_only: bool) -> Result<Extent> {
    let open = if read_only { Image::open } else { Image::open_to_change };
    let mut image = open(path, None)?;
    image.read(|_| Ok(()))?;
    Ok(image.extent())
}

pub fn inspect_boot_disk(path: &Path) -> Result<BootDisk> {
    image::refuse_unusable(path)?;
    let sectors =
        path.metadata().with_context(|| path.display().to_string())?.len() / SECTOR_SIZE as u64;
    let is_writable = File::options().write(true).open(path).is_ok();
    Ok(BootDisk { is_floppy: Floppy::with_sectors(sectors).is_some(), is_writable })
}

/// Whether a disk starts the very kernel that this command carries.
pub fn has_own_kernel(path: &Path) -> bool {
    let name = boot_install::KERNEL_NAME.decode(CodePage::default());
    let kernel =
        Image::open(path, None).and_then(|mut image| image.read(|files| files.read(&name)));
    kernel.is_ok_and(|kernel| [0, u64::MAX].map(system::kernel_file).contains(&&kernel[..]))
}

/// Makes an empty file into Z:, with the shell, the utilities, and a directory for temporary files.
pub fn system_disk(file: File) -> Result<File> {
    let fill = || {
        file.set_len(SYSTEM_DISK.sectors * SECTOR_SIZE as u64)?;
        let choices = Choices { sectors_per_cluster: Some(64), ..Choices::default() };
        let layout = format::plan(SYSTEM_DISK, choices)?;
        let earliest = Timestamp::from_unix(0);
        ImageFile::new(file.try_clone()?)?.explained(|disk| {
            format::write(disk, &layout, &Identity::default())?;
            image::mount(disk, |files| {
                image::system_files()
                    .try_for_each(|(path, bytes)| files.write(&path, bytes, earliest))?;
                files.make_directory("TEMP", earliest)
            })
        })
    };
    fill().context("cannot make the system's disk")?;
    Ok(file)
}
