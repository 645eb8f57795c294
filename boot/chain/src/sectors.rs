//! The layouts of the boot sector and of the loader's sectors.

use crate::{Geometry, SECTOR_SIZE};
use abi::tables::{Bpb, Fat32Bpb};
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// All that a boot sector says of its volume.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Parameters {
    pub bpb: Bpb,
    /// These bytes mean this on FAT32 only.
    pub fat32: Fat32Bpb,
    pub serial_and_label: [u8; 26],
}

impl Parameters {
    #[inline(always)]
    pub fn geometry(&self) -> Geometry {
        Geometry { heads: self.bpb.heads, sectors_per_track: self.bpb.sectors_per_track }
    }
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct BootSector {
    pub jump: [u8; 3],
    pub maker: [u8; 8],
    pub parameters: Parameters,
    pub code: [u8; 416],
    /// The loader's first sector, counted from the start of the volume.
    pub loader: U32,
    pub signature: [u8; 2],
}

impl BootSector {
    /// Where the BIOS and the master boot record put a boot sector.
    pub const ADDRESS: usize = 0x7C00;
    pub const JUMP_TO_CODE: [u8; 3] = [0xEB, core::mem::offset_of!(Self, code) as u8 - 2, 0x90];
    pub const SIGNATURE: [u8; 2] = [0x55, 0xAA];
}

/// A piece of the loader. Each says where the next is, so the file need not be in one piece and
/// the boot sector need not read the FAT.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct LoaderSector {
    pub code: [u8; Self::CODE_SIZE],
    /// Tells the loader from whatever has taken its place.
    pub mark: U32,
    /// Counted from the start of the volume. Zero in the last sector.
    pub next: U32,
}

impl LoaderSector {
    /// Where the boot sector puts the loader together.
    pub const ADDRESS: usize = 0x8000;
    pub const CODE_SIZE: usize = 504;
    pub const MARK: u32 = u32::from_le_bytes(*b"FeLd");
}

static_assertions::assert_eq_size!(BootSector, LoaderSector, [u8; SECTOR_SIZE]);
