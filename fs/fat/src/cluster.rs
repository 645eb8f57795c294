//! Cluster numbers, and the entries of the FAT that link them into chains.

use core::ops::Range;
use vfs::FatType;

/// A cluster's number. The first cluster of the data area is number 2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cluster(pub u32);

impl Cluster {
    /// What an empty file has for a first cluster, and what `..` calls the root.
    pub const NONE: Cluster = Cluster(0);
    pub const FIRST: Cluster = Cluster(2);

    /// The bytes of the FAT that hold this cluster's entry. On FAT12 they can lie in two sectors.
    pub fn entry_bytes(self, fat_type: FatType) -> Range<usize> {
        let number = self.0 as usize;
        let (start, length) = match fat_type {
            FatType::Fat12 => (number + number / 2, 2),
            FatType::Fat16 => (number * 2, 2),
            FatType::Fat32 => (number * 4, 4),
        };
        start..start + length
    }

    /// How far this cluster's entry is shifted in its bytes.
    fn entry_shift(self, fat_type: FatType) -> u32 {
        if fat_type == FatType::Fat12 { self.0 % 2 * 4 } else { 0 }
    }
}

impl core::ops::Add<u32> for Cluster {
    type Output = Cluster;

    fn add(self, clusters: u32) -> Cluster {
        Cluster(self.0 + clusters)
    }
}

/// What the FAT says of one cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Free,
    /// Any value with no other meaning: it may be 1, or lie outside the volume.
    Next(Cluster),
    Bad,
    End,
}

/// The bits of an entry that count. FAT32's top four are reserved.
pub fn entry_mask(fat_type: FatType) -> u32 {
    match fat_type {
        FatType::Fat12 => 0xFFF,
        FatType::Fat16 => 0xFFFF,
        FatType::Fat32 => 0x0FFF_FFFF,
    }
}

/// The mark of a bad cluster. Every value above it ends a chain.
fn bad_mark(fat_type: FatType) -> u32 {
    entry_mask(fat_type) - 8
}

fn little_endian(bytes: &[u8]) -> u32 {
    match *bytes {
        [a, b, c, d, ..] => u32::from_le_bytes([a, b, c, d]),
        [a, b, ..] => u16::from_le_bytes([a, b]).into(),
        _ => 0,
    }
}

impl Link {
    #[inline]
    pub fn from_value(fat_type: FatType, value: u32) -> Link {
        match value & entry_mask(fat_type) {
            0 => Link::Free,
            value if value < bad_mark(fat_type) => Link::Next(Cluster(value)),
            value if value == bad_mark(fat_type) => Link::Bad,
            _ => Link::End,
        }
    }

    #[inline]
    pub fn value(self, fat_type: FatType) -> u32 {
        match self {
            Link::Free => 0,
            Link::Next(cluster) => cluster.0 & entry_mask(fat_type),
            Link::Bad => bad_mark(fat_type),
            Link::End => entry_mask(fat_type),
        }
    }

    /// Reads a cluster's entry from the bytes that [`Cluster::entry_bytes`] names.
    #[inline]
    pub fn decode(fat_type: FatType, cluster: Cluster, bytes: &[u8]) -> Link {
        Link::from_value(fat_type, little_endian(bytes) >> cluster.entry_shift(fat_type))
    }

    /// Writes a cluster's entry into those bytes, and keeps the bits that are not its own.
    #[inline]
    pub fn encode(self, fat_type: FatType, cluster: Cluster, bytes: &mut [u8]) {
        let shift = cluster.entry_shift(fat_type);
        let kept = little_endian(bytes) & !(entry_mask(fat_type) << shift);
        let entry = kept | self.value(fat_type) << shift;
        match bytes {
            [a, b, c, d, ..] => [*a, *b, *c, *d] = entry.to_le_bytes(),
            [a, b, ..] => [*a, *b] = (entry as u16).to_le_bytes(),
            _ => {}
        }
    }

    /// Reads a cluster's entry from a whole FAT.
    pub fn get(fat_type: FatType, fat: &[u8], cluster: Cluster) -> Link {
        Link::decode(fat_type, cluster, &fat[cluster.entry_bytes(fat_type)])
    }

    /// Writes a cluster's entry into a whole FAT.
    pub fn put(self, fat_type: FatType, fat: &mut [u8], cluster: Cluster) {
        self.encode(fat_type, cluster, &mut fat[cluster.entry_bytes(fat_type)]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fat12_neighbours_share_a_byte() {
        let mut fat = [0; 6];
        Link::Next(Cluster(0x123)).put(FatType::Fat12, &mut fat, Cluster(2));
        Link::End.put(FatType::Fat12, &mut fat, Cluster(3));
        assert_eq!(fat, [0, 0, 0, 0x23, 0xF1, 0xFF]);
        assert_eq!(Link::get(FatType::Fat12, &fat, Cluster(2)), Link::Next(Cluster(0x123)));
        assert_eq!(Link::get(FatType::Fat12, &fat, Cluster(3)), Link::End);
    }

    #[test]
    fn the_top_four_bits_of_a_fat32_entry_are_kept_and_ignored() {
        let mut entry = 0xA000_0005_u32.to_le_bytes();
        assert_eq!(Link::decode(FatType::Fat32, Cluster(4), &entry), Link::Next(Cluster(5)));
        Link::Free.encode(FatType::Fat32, Cluster(4), &mut entry);
        assert_eq!(u32::from_le_bytes(entry), 0xA000_0000);
    }

    #[test]
    fn every_value_above_the_bad_mark_ends_a_chain() {
        assert_eq!(Link::from_value(FatType::Fat16, 0xFFF6), Link::Next(Cluster(0xFFF6)));
        assert_eq!(Link::from_value(FatType::Fat16, 0xFFF7), Link::Bad);
        assert_eq!(Link::from_value(FatType::Fat16, 0xFFF8), Link::End);
    }
}
