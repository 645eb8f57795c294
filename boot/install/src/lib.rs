//! Makes a FAT volume and its disk bootable. The host command, SYS and FORMAT /S all use this.
//!
//! There are two steps: write the system files as ordinary files, then [`Stages::link`] the
//! volume's sectors. [`Stages::install`] does both for a caller that holds the file system.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod files;
mod link;

pub use boot_chain::kernel_file::verify as verify_kernel_file;

use alloc::vec::Vec;
use boot_chain::LoaderSector;
use core::fmt;
use vfs::{Attributes, BlockDevice, DeviceError, Lba, SECTOR_SIZE, ShortName};
use zerocopy::{FromZeros, IntoBytes};

pub const LOADER_NAME: ShortName = ShortName(boot_chain::LOADER_NAME);
pub const KERNEL_NAME: ShortName = ShortName(boot_chain::KERNEL_NAME);
pub const SYSTEM_ATTRIBUTES: Attributes =
    Attributes::READ_ONLY.union(Attributes::HIDDEN).union(Attributes::SYSTEM);

/// The code of the three stages, as `boot/stages` builds it.
#[derive(Clone, Copy)]
pub struct Stages<'a> {
    pub master_record: &'a [u8],
    pub boot_sector: &'a [u8],
    pub loader: &'a [u8],
}

/// Embeds the [`Stages`] in a crate that is built after them.
#[macro_export]
macro_rules! built_stages {
    () => {
        $crate::Stages {
            master_record: $crate::built_stages!("master-record"),
            boot_sector: $crate::built_stages!("boot-sector"),
            loader: $crate::built_stages!("loader"),
        }
    };
    ($name:literal) => {
        include_bytes!(concat!(env!("FERRODOS_REAL_MODE_DIR"), "/", $name, ".bin"))
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    FileSystem(vfs::Error),
    Device(DeviceError),
    /// The boot sector lacks the parameters that the boot chain needs, as those of DOS 1 do.
    NoParameters,
    /// The volume does not hold the loader file that was written to it.
    NoLoader,
}

impl Stages<'_> {
    /// The contents of the loader file, before [`Self::link`] fills in its links.
    pub fn loader_file(&self) -> Vec<u8> {
        self.loader_sectors().as_bytes().to_vec()
    }

    fn loader_sectors(&self) -> Vec<LoaderSector> {
        let sector = |code: &[u8]| {
            let mut sector = LoaderSector::new_zeroed();
            sector.code[..code.len()].copy_from_slice(code);
            sector
        };
        self.loader.chunks(LoaderSector::CODE_SIZE).map(sector).collect()
    }

    /// Writes the master boot record's code. The partition table and the disk's id stay.
    pub fn install_master(&self, disk: &mut dyn BlockDevice) -> Result<(), DeviceError> {
        const CODE_SIZE: usize = 440;
        let mut sector = [0; SECTOR_SIZE];
        disk.read(Lba(0), &mut sector)?;
        sector[..CODE_SIZE].fill(0);
        sector[..self.master_record.len()].copy_from_slice(self.master_record);
        sector[SECTOR_SIZE - 2..].copy_from_slice(&boot_chain::BootSector::SIGNATURE);
        disk.write(Lba(0), &sector)
    }
}

impl From<vfs::Error> for Error {
    fn from(error: vfs::Error) -> Self {
        Self::FileSystem(error)
    }
}

impl From<DeviceError> for Error {
    fn from(error: DeviceError) -> Self {
        Self::Device(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FileSystem(error) => error.fmt(f),
            Self::Device(error) => error.fmt(f),
            Self::NoParameters => f.write_str("the boot sector does not describe the disk"),
            Self::NoLoader => f.write_str("the loader file cannot be found again"),
        }
    }
}

impl core::error::Error for Error {}
