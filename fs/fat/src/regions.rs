//! Where a volume's parts lie on its device, whose sectors may be smaller than the volume's own.

use crate::Cluster;
use vfs::{FatType, Layout, Lba, SECTOR_SIZE};

/// In a FAT32 volume's flags: only one FAT is in use.
const NOT_MIRRORED: u16 = 0x80;
const ACTIVE_FAT_MASK: u16 = 0x0F;

/// Every length here is in device sectors of [`SECTOR_SIZE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Regions {
    pub fat_type: FatType,
    first_fat: Lba,
    pub fat_sectors: u64,
    pub fat_count: u8,
    /// The FAT to read.
    pub active_fat: u8,
    /// Whether every FAT is written, and not the active one alone.
    pub is_mirrored: bool,
    /// The root directory of FAT12 and FAT16.
    pub root: Lba,
    pub root_slots: u32,
    pub data: Lba,
    pub cluster_sectors: u32,
    pub clusters: u32,
    pub fs_info: Option<Lba>,
    pub backup_boot: Option<Lba>,
}

impl Regions {
    pub fn new(layout: &Layout) -> Self {
        let scale = u32::from(layout.bytes_per_sector) / SECTOR_SIZE as u32;
        let at = |sector: u32| Lba(u64::from(sector) * u64::from(scale));
        let reserved =
            |sector: u16| (1..layout.reserved_sectors).contains(&sector).then(|| at(sector.into()));
        let first_fat = at(layout.reserved_sectors.into());
        let fat_sectors = at(layout.sectors_per_fat).0;
        let named_fat = (layout.fat32_flags & ACTIVE_FAT_MASK) as u8;
        let is_mirrored = layout.fat32_flags & NOT_MIRRORED == 0 || named_fat >= layout.fat_count;
        Self {
            fat_type: layout.fat_type,
            first_fat,
            fat_sectors,
            fat_count: layout.fat_count,
            active_fat: if is_mirrored { 0 } else { named_fat },
            is_mirrored,
            root: first_fat + fat_sectors * u64::from(layout.fat_count),
            root_slots: layout.root_entries.into(),
            data: at(layout.first_data_sector),
            cluster_sectors: u32::from(layout.sectors_per_cluster) * scale,
            clusters: layout.clusters,
            fs_info: reserved(layout.fs_info_sector),
            backup_boot: reserved(layout.backup_boot_sector),
        }
    }

    /// The start of one copy of the FAT.
    pub fn fat(&self, copy: u8) -> Lba {
        self.first_fat + self.fat_sectors * u64::from(copy)
    }

    /// The copies of the FAT that a change goes to, the active one first.
    pub fn written_fats(&self) -> core::ops::Range<u8> {
        if self.is_mirrored { 0..self.fat_count } else { self.active_fat..self.active_fat + 1 }
    }

    /// A sector of the active FAT, and the same sector in each other copy that is written.
    pub fn fat_copies(
        &self,
        lba: Lba,
    ) -> impl DoubleEndedIterator<Item = Lba> + ExactSizeIterator + use<> {
        let fat_sectors = self.fat_sectors;
        (0..self.written_fats().len()).map(move |copy| lba + copy as u64 * fat_sectors)
    }

    /// The bytes at the start of a FAT that hold entries.
    pub fn fat_bytes_used(&self) -> usize {
        self.last_cluster().entry_bytes(self.fat_type).end
    }

    pub fn cluster_bytes(&self) -> u32 {
        self.cluster_sectors * SECTOR_SIZE as u32
    }

    pub fn last_cluster(&self) -> Cluster {
        Cluster::FIRST + (self.clusters - 1)
    }

    /// Whether the volume has such a cluster.
    pub fn holds(&self, cluster: Cluster) -> bool {
        (Cluster::FIRST..=self.last_cluster()).contains(&cluster)
    }

    /// The start of a cluster that the volume holds.
    pub fn cluster(&self, cluster: Cluster) -> Lba {
        self.data + u64::from(cluster.0 - Cluster::FIRST.0) * u64::from(self.cluster_sectors)
    }
}
