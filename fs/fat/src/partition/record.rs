//! A partition table as it lies on the disk: its sector, its records and their type bytes.

use super::Extent;
use crate::bpb::{self, BOOT_SIGNATURE};
use vfs::{BlockDevice, DeviceError, FatType, Geometry, Lba, SECTOR_SIZE};
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

/// In a record's status. MS-DOS looks at no other bit.
pub(super) const ACTIVE: u8 = 0x80;
const CHS_CYLINDERS: u64 = 1024;
/// The sectors that CHS addresses reach under the widest geometry.
const CHS_SECTORS: u64 = CHS_CYLINDERS * 255 * 63;

/// A partition's type byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub u8);

impl Kind {
    pub const FAT12: Kind = Kind(0x01);
    /// Under 32 MiB.
    pub const SMALL_FAT16: Kind = Kind(0x04);
    pub const EXTENDED: Kind = Kind(0x05);
    pub const FAT16: Kind = Kind(0x06);
    pub const FAT32: Kind = Kind(0x0B);
    pub const FAT32_LBA: Kind = Kind(0x0C);
    pub const FAT16_LBA: Kind = Kind(0x0E);
    pub const EXTENDED_LBA: Kind = Kind(0x0F);
    /// Guards a disk that has a GUID partition table.
    pub const GPT: Kind = Kind(0xEE);

    /// The type byte that FDISK gives such a volume in such a place.
    pub fn for_volume(fat_type: FatType, extent: Extent) -> Self {
        let needs_lba = extent.end().0 > CHS_SECTORS;
        match fat_type {
            FatType::Fat32 if needs_lba => Self::FAT32_LBA,
            FatType::Fat32 => Self::FAT32,
            _ if needs_lba => Self::FAT16_LBA,
            FatType::Fat12 => Self::FAT12,
            FatType::Fat16 if extent.sectors <= u16::MAX.into() => Self::SMALL_FAT16,
            FatType::Fat16 => Self::FAT16,
        }
    }

    pub(super) fn for_extended(extent: Extent) -> Self {
        if extent.end().0 > CHS_SECTORS { Self::EXTENDED_LBA } else { Self::EXTENDED }
    }

    /// The file system that the byte announces. The volume's own cluster count has the last word.
    pub fn fat_type(self) -> Option<FatType> {
        match self {
            Self::FAT12 => Some(FatType::Fat12),
            Self::SMALL_FAT16 | Self::FAT16 | Self::FAT16_LBA => Some(FatType::Fat16),
            Self::FAT32 | Self::FAT32_LBA => Some(FatType::Fat32),
            _ => None,
        }
    }

    /// Whether DOS gives the partition a letter.
    pub fn is_fat(self) -> bool {
        self.fat_type().is_some()
    }

    pub fn is_extended(self) -> bool {
        matches!(self, Self::EXTENDED | Self::EXTENDED_LBA)
    }

    pub fn name(self) -> &'static str {
        match self.fat_type() {
            Some(fat_type) => fat_type.name(),
            None if self.is_extended() => "extended",
            None => "non-DOS",
        }
    }
}

/// The geometry that a BIOS gives a hard disk of this size: the fewest heads that keep it within
/// 1,024 cylinders.
pub fn hard_disk_geometry(sectors: u64) -> Geometry {
    // A partition ends with a cylinder, so large cylinders would waste much of a tiny disk.
    const TINY_DISK: u64 = 8192;
    let fits = |&heads: &u16| sectors <= CHS_CYLINDERS * u64::from(heads) * 63;
    let (heads, sectors_per_track) = match sectors {
        ..TINY_DISK => (4, 16),
        _ => ([16, 32, 64, 128].into_iter().find(fits).unwrap_or(255), 63),
    };
    let cylinders = sectors / u64::from(heads * sectors_per_track);
    Geometry { cylinders: cylinders.try_into().unwrap_or(u32::MAX), heads, sectors_per_track }
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Record {
    pub status: u8,
    first: [u8; 3],
    pub kind: u8,
    last: [u8; 3],
    pub start: U32,
    pub sectors: U32,
}

impl Record {
    /// Describes `extent`, whose start it counts from `base`.
    pub fn new(kind: Kind, extent: Extent, base: Lba, geometry: Geometry) -> Self {
        Self {
            status: 0,
            first: packed_chs(extent.start, geometry),
            kind: kind.0,
            last: packed_chs(Lba(extent.end().0 - 1), geometry),
            start: U32::new((extent.start.0 - base.0) as u32),
            sectors: U32::new(extent.sectors as u32),
        }
    }

    pub fn is_used(&self) -> bool {
        self.kind != 0 && self.sectors != 0
    }

    pub fn extent(&self, base: Lba) -> Extent {
        Extent { start: base + self.start.get().into(), sectors: self.sectors.get().into() }
    }
}

/// Head, sector and cylinder as INT 13h takes them, or the last address there is.
fn packed_chs(sector: Lba, geometry: Geometry) -> [u8; 3] {
    let heads = u64::from(geometry.heads.max(1));
    let per_track = u64::from(geometry.sectors_per_track.max(1));
    let sector = sector.0.min(CHS_CYLINDERS * heads * per_track - 1);
    let (track, number) = (sector / per_track, sector % per_track + 1);
    let (cylinder, head) = (track / heads, track % heads);
    [head as u8, (cylinder >> 8 << 6 | number) as u8, cylinder as u8]
}

/// The master boot record, or one link of an extended partition's chain.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct TableSector {
    pub code: [u8; 440],
    pub disk_id: U32,
    reserved: [u8; 2],
    pub records: [Record; 4],
    pub signature: [u8; 2],
}

static_assertions::assert_eq_size!(TableSector, [u8; SECTOR_SIZE]);

impl TableSector {
    pub fn empty() -> Self {
        Self { signature: BOOT_SIGNATURE, ..Self::new_zeroed() }
    }

    pub fn read(device: &mut dyn BlockDevice, at: Lba) -> Result<Self, DeviceError> {
        let mut sector = Self::new_zeroed();
        device.read(at, sector.as_mut_bytes())?;
        Ok(sector)
    }

    /// Whether this is a table, and not the boot sector of a volume, which has the same signature
    /// and may hold code, text, zeros or a record for itself where a table has its records.
    ///
    /// A table that passed for a volume would be formatted over. So one with odd flags or without
    /// its signature still counts, if its records lie on the disk.
    pub fn is_table(&self, disk_sectors: u64) -> bool {
        let used = || self.records.iter().filter(|record| record.is_used());
        let starts_on_disk =
            |record: &Record| (1..disk_sectors).contains(&record.start.get().into());
        let lies_on_disk = |record: &Record| {
            starts_on_disk(record) && record.extent(Lba(0)).end().0 <= disk_sectors
        };
        let is_for_dos =
            |record: &Record| Kind(record.kind).is_fat() || Kind(record.kind).is_extended();
        let has_parameters = bpb::parse(zerocopy::transmute_ref!(self)).is_ok();
        let starts_like_a_volume = has_parameters || matches!(self.code, [0xEB | 0xE9, ..]);
        let all_lie_on_disk = used().next().is_some() && used().all(lies_on_disk);
        if self.signature != BOOT_SIGNATURE {
            !has_parameters && all_lie_on_disk && used().any(is_for_dos)
        } else if self.records.iter().all(|record| record.status & !ACTIVE == 0) {
            !starts_like_a_volume || used().any(starts_on_disk)
        } else if has_parameters {
            all_lie_on_disk
        } else {
            used()
                .any(|record| lies_on_disk(record) || starts_on_disk(record) && is_for_dos(record))
        }
    }
}
