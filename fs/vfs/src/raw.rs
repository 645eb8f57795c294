//! A FAT volume below its files: for disk tools, and for DOS's drive parameter blocks.

use crate::{BlockDevice, Result, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FatType {
    Fat12,
    Fat16,
    Fat32,
}

impl FatType {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fat12 => "FAT12",
            Self::Fat16 => "FAT16",
            Self::Fat32 => "FAT32",
        }
    }
}

/// Where a volume keeps what, in its own sectors of `bytes_per_sector`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub fat_type: FatType,
    pub bytes_per_sector: u16,
    pub sectors_per_cluster: u8,
    pub reserved_sectors: u16,
    pub fat_count: u8,
    pub sectors_per_fat: u32,
    pub root_entries: u16,
    pub total_sectors: u32,
    pub media: u8,
    pub sectors_per_track: u16,
    pub heads: u16,
    pub hidden_sectors: u32,
    pub first_data_sector: u32,
    pub clusters: u32,
    /// These four are zero except on FAT32.
    pub fat32_flags: u16,
    pub root_cluster: u32,
    pub fs_info_sector: u16,
    pub backup_boot_sector: u16,
}

/// What the checker saw, and how much of each fault.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub files: u32,
    pub directories: u32,
    pub file_clusters: u32,
    pub directory_clusters: u32,
    pub bad_clusters: u32,
    pub free_clusters: u32,
    pub lost_clusters: u32,
    pub lost_chains: u32,
    pub cross_links: u32,
    pub loops: u32,
    pub wrong_sizes: u32,
    pub bad_dot_entries: u32,
    pub invalid_entries: u32,
    pub stray_long_name_slots: u32,
    /// Sectors in which a copy of the FAT differs from the first.
    pub differing_fat_sectors: u32,
    pub wrong_fs_info: u32,
}

impl Report {
    /// Each kind of fault, by name, with its count.
    pub fn faults(&self) -> [(&'static str, u32); 9] {
        [
            ("lost clusters", self.lost_clusters),
            ("cross-links", self.cross_links),
            ("loops", self.loops),
            ("wrong sizes", self.wrong_sizes),
            ("bad . and .. entries", self.bad_dot_entries),
            ("invalid entries", self.invalid_entries),
            ("stray long-name slots", self.stray_long_name_slots),
            ("differing FAT sectors", self.differing_fat_sectors),
            ("wrong FSInfo sectors", self.wrong_fs_info),
        ]
    }

    pub fn is_clean(&self) -> bool {
        self.faults().iter().all(|&(_, count)| count == 0)
    }
}

pub trait RawVolume {
    /// The device itself, formatted or not. Whoever reads it calls [`Self::write_back`] first,
    /// and whoever writes it also calls [`Self::invalidate`] afterwards.
    fn device(&mut self) -> &mut dyn BlockDevice;

    /// Commits every open file, so that the device holds all there is.
    fn write_back(&mut self) -> Result<()>;

    /// Forgets everything read from the device. Open files stay usable if the volume is still
    /// the same one and still holds them.
    fn invalidate(&mut self);

    fn layout(&mut self) -> Result<Layout>;

    /// Writes a new serial number into the boot sector.
    fn set_serial(&mut self, serial: u32) -> Result<()>;

    /// Runs the checker. With `repair`, it mends what it finds and dates saved chains so.
    fn check(&mut self, repair: Option<Timestamp>) -> Result<Report>;
}
