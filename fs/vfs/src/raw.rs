//! A FAT volume below its files: for disk tools, and for DOS's drive parameter blocks.

use crate::{BlockDevice, Result, Timestamp};
use abi::extension::CheckReport;
use abi::tables::{Bpb, Fat32Bpb};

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

impl Layout {
    /// As a boot sector has it. The second part is zeros except on FAT32.
    pub fn parameters(&self) -> (Bpb, Fat32Bpb) {
        let is_fat32 = self.fat_type == FatType::Fat32;
        let bpb = Bpb {
            bytes_per_sector: self.bytes_per_sector,
            sectors_per_cluster: self.sectors_per_cluster,
            reserved_sectors: self.reserved_sectors,
            fat_count: self.fat_count,
            root_entries: self.root_entries,
            media: self.media,
            sectors_per_fat: if is_fat32 { 0 } else { self.sectors_per_fat as u16 },
            sectors_per_track: self.sectors_per_track,
            heads: self.heads,
            hidden_sectors: self.hidden_sectors,
            ..Bpb::default()
        };
        let fat32 = Fat32Bpb {
            sectors_per_fat: if is_fat32 { self.sectors_per_fat } else { 0 },
            fat_flags: self.fat32_flags,
            root_cluster: self.root_cluster,
            fs_info_sector: self.fs_info_sector,
            backup_boot_sector: self.backup_boot_sector,
            ..Fat32Bpb::default()
        };
        (bpb.with_total_sectors(self.total_sectors), fat32)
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
    fn check(&mut self, repair: Option<Timestamp>) -> Result<CheckReport>;
}
