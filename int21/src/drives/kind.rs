//! What can stand behind a drive letter.

use abi::FarPtr;
use alloc::boxed::Box;
use vfs::FileSystem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DriveKind {
    /// A volume on a disk that the BIOS knows by this number.
    Bios {
        number: u8,
        first_sector: u64,
    },
    /// A unit of a block driver that a program has installed.
    Installed {
        header: FarPtr,
        unit: u8,
    },
    /// A disk image that the host lends.
    HostDisk,
    HostFolder,
    /// The scratch drive.
    Memory,
}

impl DriveKind {
    pub(crate) fn has_sectors(self) -> bool {
        self != Self::HostFolder
    }

    /// Whether programs are told that it is a network drive.
    pub(crate) fn is_remote(self) -> bool {
        self == Self::HostFolder
    }

    /// The header of its installed driver, and the unit.
    pub(crate) fn driver(self) -> Option<(FarPtr, u8)> {
        if let Self::Installed { header, unit } = self { Some((header, unit)) } else { None }
    }

    /// How many sectors of its disk come before the volume.
    pub(crate) fn hidden_sectors(self) -> u64 {
        if let Self::Bios { first_sector, .. } = self { first_sector } else { 0 }
    }
}

/// A drive that has no letter yet.
pub struct NewDrive {
    pub kind: DriveKind,
    pub files: Box<dyn FileSystem>,
}
