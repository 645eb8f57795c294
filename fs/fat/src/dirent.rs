//! The 32-byte slots of a directory: short entries, and the long-name slots that precede them.

use crate::Cluster;
use static_assertions::assert_eq_size;
use vfs::{Attributes, Date, FatType, Metadata, SECTOR_SIZE, ShortName, Time, Timestamp};
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout, Unaligned};

pub const SLOT_SIZE: usize = 32;
pub const SLOTS_PER_SECTOR: usize = SECTOR_SIZE / SLOT_SIZE;
/// The most slots that one directory may have.
pub const MAX_SLOTS: u32 = 65_536;

/// First bytes of a name with a meaning of their own.
pub const END_MARK: u8 = 0;
pub const DELETED_MARK: u8 = 0xE5;
const ESCAPED_E5: u8 = 0x05;

const LONG_NAME_ATTRIBUTES: u8 = 0x0F;
const DEFINED_ATTRIBUTES: u8 = Attributes::all().bits();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotKind {
    /// Never used, and nor is any slot after it.
    End,
    Deleted,
    LongName,
    Label,
    /// A file or a directory, `.` and `..` included.
    Named,
}

/// Any slot can be read as one of these; [`Self::kind`] says what it really is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct ShortEntry {
    pub name: [u8; 11],
    pub attributes: u8,
    pub case: u8,
    pub created_hundredths: u8,
    pub created_time: U16,
    pub created_date: U16,
    pub accessed_date: U16,
    pub cluster_high: U16,
    pub modified_time: U16,
    pub modified_date: U16,
    pub cluster_low: U16,
    pub size: U32,
}

/// Thirteen UTF-16 units of a long name. The slot with the name's end comes first on the disk.
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct LongSlot {
    /// Counts from 1, with [`Self::LAST`] in the slot that ends the name.
    pub order: u8,
    pub first_units: [U16; 5],
    pub attributes: u8,
    pub kind: u8,
    pub checksum: u8,
    pub middle_units: [U16; 6],
    pub cluster: U16,
    pub last_units: [U16; 2],
}

assert_eq_size!(ShortEntry, LongSlot, [u8; SLOT_SIZE]);

impl ShortEntry {
    /// In `case`: Windows and Linux show this part of the name in lower case.
    pub const LOWER_BASE: u8 = 0x08;
    pub const LOWER_EXTENSION: u8 = 0x10;

    pub fn new(name: ShortName, metadata: Metadata, first: Cluster, size: u32) -> Self {
        let mut entry = Self { size: size.into(), ..Self::new_zeroed() };
        entry.set_short_name(name);
        entry.set_metadata(metadata);
        entry.set_first_cluster(FatType::Fat32, first);
        entry
    }

    #[inline]
    pub fn kind(&self) -> SlotKind {
        match (self.name[0], self.attributes & DEFINED_ATTRIBUTES) {
            (END_MARK, _) => SlotKind::End,
            (DELETED_MARK, _) => SlotKind::Deleted,
            (_, LONG_NAME_ATTRIBUTES) => SlotKind::LongName,
            (_, attributes) if attributes & Attributes::LABEL.bits() != 0 => SlotKind::Label,
            _ => SlotKind::Named,
        }
    }

    pub fn as_long(&self) -> &LongSlot {
        zerocopy::transmute_ref!(self)
    }

    pub fn mark_deleted(&mut self) {
        self.name[0] = DELETED_MARK;
    }

    #[inline]
    pub fn short_name(&self) -> ShortName {
        let mut name = self.name;
        if name[0] == ESCAPED_E5 {
            name[0] = DELETED_MARK;
        }
        ShortName(name)
    }

    pub fn set_short_name(&mut self, name: ShortName) {
        self.name = name.0;
        if self.name[0] == DELETED_MARK {
            self.name[0] = ESCAPED_E5;
        }
    }

    pub fn is_dir(&self) -> bool {
        self.attributes & Attributes::DIRECTORY.bits() != 0
    }

    /// Only FAT32 has a high half: OS/2 keeps something else there.
    #[inline]
    pub fn first_cluster(&self, fat_type: FatType) -> Cluster {
        let high = if fat_type == FatType::Fat32 { self.cluster_high.get() } else { 0 };
        Cluster(u32::from(high) << 16 | u32::from(self.cluster_low.get()))
    }

    pub fn set_first_cluster(&mut self, fat_type: FatType, cluster: Cluster) {
        self.cluster_low.set(cluster.0 as u16);
        if fat_type == FatType::Fat32 {
            self.cluster_high.set((cluster.0 >> 16) as u16);
        }
    }

    #[inline]
    pub fn metadata(&self) -> Metadata {
        let stamp =
            |date: U16, time: U16| Timestamp { date: Date(date.get()), time: Time(time.get()) };
        Metadata {
            attributes: Attributes::from_bits_truncate(self.attributes),
            modified: stamp(self.modified_date, self.modified_time),
            created: stamp(self.created_date, self.created_time),
            accessed: Date(self.accessed_date.get()),
        }
    }

    pub fn set_metadata(&mut self, metadata: Metadata) {
        self.attributes = metadata.attributes.bits();
        self.modified_date.set(metadata.modified.date.0);
        self.modified_time.set(metadata.modified.time.0);
        self.created_date.set(metadata.created.date.0);
        self.created_time.set(metadata.created.time.0);
        self.accessed_date.set(metadata.accessed.0);
    }

    /// What this entry's long-name slots must carry.
    pub fn checksum(&self) -> u8 {
        self.name.iter().fold(0, |sum: u8, &byte| sum.rotate_right(1).wrapping_add(byte))
    }
}

impl LongSlot {
    pub const LAST: u8 = 0x40;
    pub const UNITS: usize = 13;

    pub fn new(order: u8, checksum: u8, units: [u16; Self::UNITS]) -> Self {
        Self {
            order,
            first_units: core::array::from_fn(|index| units[index].into()),
            attributes: LONG_NAME_ATTRIBUTES,
            checksum,
            middle_units: core::array::from_fn(|index| units[5 + index].into()),
            last_units: core::array::from_fn(|index| units[11 + index].into()),
            ..Self::new_zeroed()
        }
    }

    pub fn units(&self) -> impl Iterator<Item = u16> {
        let parts = self.first_units.iter().chain(&self.middle_units).chain(&self.last_units);
        parts.map(|unit| unit.get())
    }
}

/// The slots in some sectors of a directory.
pub fn slots(bytes: &[u8]) -> &[ShortEntry] {
    <[ShortEntry]>::ref_from_prefix(bytes).map_or(&[], |(slots, _)| slots)
}

pub fn slots_mut(bytes: &mut [u8]) -> &mut [ShortEntry] {
    <[ShortEntry]>::mut_from_prefix(bytes).map_or(&mut [], |(slots, _)| slots)
}
