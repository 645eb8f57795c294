//! Chooses the layout of a new volume, as Microsoft's FORMAT does.

use crate::bpb::{MAX_FAT12_CLUSTERS, MAX_FAT16_CLUSTERS, MAX_FAT32_CLUSTERS};
use crate::dirent::SLOTS_PER_SECTOR;
use crate::partition::{Extent, hard_disk_geometry};
use core::fmt;
use core::ops::RangeInclusive;
use vfs::{FatType, Geometry, Layout, SECTOR_SIZE};

const FAT_COUNT: u8 = 2;
pub(super) const HARD_DISK_MEDIA: u8 = 0xF8;
const HARD_DISK_ROOT_ENTRIES: u16 = 512;
/// Larger clusters break programs that multiply it by the sector size in 16 bits.
const MAX_USUAL_CLUSTER: u8 = 64;

/// A standard floppy format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Floppy {
    pub geometry: Geometry,
    pub media: u8,
    sectors_per_cluster: u8,
    root_entries: u16,
}

/// From 160K to 2.88M.
pub const FLOPPIES: [Floppy; 8] = [
    Floppy::new((40, 1, 8), 0xFE, 1, 64),
    Floppy::new((40, 1, 9), 0xFC, 1, 64),
    Floppy::new((40, 2, 8), 0xFF, 2, 112),
    Floppy::new((40, 2, 9), 0xFD, 2, 112),
    Floppy::new((80, 2, 9), 0xF9, 2, 112),
    Floppy::new((80, 2, 15), 0xF9, 1, 224),
    Floppy::new((80, 2, 18), 0xF0, 1, 224),
    Floppy::new((80, 2, 36), 0xF0, 2, 240),
];

impl Floppy {
    const fn new(chs: (u32, u16, u16), media: u8, cluster: u8, root_entries: u16) -> Self {
        let geometry = Geometry { cylinders: chs.0, heads: chs.1, sectors_per_track: chs.2 };
        Self { geometry, media, sectors_per_cluster: cluster, root_entries }
    }

    pub fn with_sectors(sectors: u64) -> Option<Self> {
        FLOPPIES.into_iter().find(|floppy| floppy.geometry.sectors() == sectors)
    }

    pub fn layout(self) -> Layout {
        let shape = Shape {
            total_sectors: self.geometry.sectors() as u32,
            hidden_sectors: 0,
            geometry: self.geometry,
            media: self.media,
            root_entries: self.root_entries,
        };
        shape.layout(FatType::Fat12, self.sectors_per_cluster)
    }
}

/// What the user may insist on for a hard-disk volume. The default leaves all to its size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Choices {
    pub fat_type: Option<FatType>,
    /// A power of two.
    pub sectors_per_cluster: Option<u8>,
    /// The disk's, as the BIOS has it.
    pub geometry: Option<Geometry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlanError {
    TooSmall(FatType),
    TooLarge(FatType),
    ClusterSize,
}

impl fmt::Display for PlanError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooSmall(fat) => write!(f, "the volume has too few clusters for {}", fat.name()),
            Self::TooLarge(fat) => write!(f, "the volume is too large for {}", fat.name()),
            Self::ClusterSize => f.write_str("the cluster size is not a power of two"),
        }
    }
}

impl core::error::Error for PlanError {}

/// FAT12 below 16 MiB, FAT16 up to 512 MiB, and FAT32 above.
pub fn usual_fat_type(sectors: u64) -> FatType {
    match sectors {
        ..=32_680 => FatType::Fat12,
        32_681..=1_048_576 => FatType::Fat16,
        _ => FatType::Fat32,
    }
}

/// The layout of a hard-disk volume that fills `extent`, whose start gives the hidden sectors.
pub fn plan(extent: Extent, choices: Choices) -> Result<Layout, PlanError> {
    let Some(fat_type) = choices.fat_type else {
        let with = |fat_type| plan(extent, Choices { fat_type: Some(fat_type), ..choices });
        let others = [FatType::Fat12, FatType::Fat16, FatType::Fat32].into_iter().map(with);
        return others.fold(with(usual_fat_type(extent.sectors)), |best, other| match other {
            Ok(_) if best.is_err() => other,
            _ => best,
        });
    };
    let narrow = |sectors| u32::try_from(sectors).map_err(|_| PlanError::TooLarge(fat_type));
    let shape = Shape {
        total_sectors: narrow(extent.sectors)?,
        hidden_sectors: narrow(extent.start.0)?,
        geometry: choices.geometry.unwrap_or_else(|| hard_disk_geometry(extent.end().0)),
        media: HARD_DISK_MEDIA,
        root_entries: HARD_DISK_ROOT_ENTRIES,
    };
    let allowed = cluster_counts(fat_type);
    let layout = match choices.sectors_per_cluster {
        Some(size) if size.is_power_of_two() => shape.layout(fat_type, size),
        Some(_) => return Err(PlanError::ClusterSize),
        None => shape.nearest_to_usual(fat_type),
    };
    match layout.clusters {
        clusters if allowed.contains(&clusters) => Ok(layout),
        clusters if clusters < *allowed.start() => Err(PlanError::TooSmall(fat_type)),
        _ => Err(PlanError::TooLarge(fat_type)),
    }
}

/// Systems disagree on whether 4,085 and 4,086 clusters are FAT12, so no new volume has them.
fn cluster_counts(fat_type: FatType) -> RangeInclusive<u32> {
    match fat_type {
        FatType::Fat12 => 1..=MAX_FAT12_CLUSTERS,
        FatType::Fat16 => 4087..=MAX_FAT16_CLUSTERS,
        FatType::Fat32 => MAX_FAT16_CLUSTERS + 1..=MAX_FAT32_CLUSTERS,
    }
}

fn usual_sectors_per_cluster(fat_type: FatType, sectors: u32) -> u8 {
    let by_largest_volume: &[(u32, u8)] = match fat_type {
        FatType::Fat12 => &[(2880, 1), (5760, 2), (u32::MAX, 8)],
        FatType::Fat16 => &[(32_680, 2), (1 << 18, 4), (1 << 19, 8), (1 << 20, 16), (1 << 21, 32)],
        FatType::Fat32 => &[(532_480, 1), (1 << 24, 8), (1 << 25, 16), (1 << 26, 32)],
    };
    let row = by_largest_volume.iter().find(|&&(largest, _)| sectors <= largest);
    row.map_or(MAX_USUAL_CLUSTER, |&(_, size)| size)
}

/// What is settled before the FAT type and the cluster size.
struct Shape {
    total_sectors: u32,
    hidden_sectors: u32,
    geometry: Geometry,
    media: u8,
    root_entries: u16,
}

impl Shape {
    /// With the usual cluster size, or the nearest that gives a count that suits `fat_type`.
    fn nearest_to_usual(&self, fat_type: FatType) -> Layout {
        let allowed = cluster_counts(fat_type);
        let usual = usual_sectors_per_cluster(fat_type, self.total_sectors);
        let mut layout = self.layout(fat_type, usual);
        while layout.clusters < *allowed.start() && layout.sectors_per_cluster > 1 {
            layout = self.layout(fat_type, layout.sectors_per_cluster / 2);
        }
        while layout.clusters > *allowed.end() && layout.sectors_per_cluster < MAX_USUAL_CLUSTER {
            layout = self.layout(fat_type, layout.sectors_per_cluster * 2);
        }
        layout
    }

    fn layout(&self, fat_type: FatType, sectors_per_cluster: u8) -> Layout {
        let (entry_bits, reserved_sectors, root_entries) = match fat_type {
            FatType::Fat12 => (12, 1, self.root_entries),
            FatType::Fat16 => (16, 1, self.root_entries),
            FatType::Fat32 => (32, 32, 0),
        };
        let fixed = u32::from(reserved_sectors + root_entries / SLOTS_PER_SECTOR as u16);
        let (cluster, copies) = (u64::from(sectors_per_cluster), u64::from(FAT_COUNT));
        // The least FAT with two entries more than there are clusters in what the FATs leave.
        let to_describe = u64::from(self.total_sectors.saturating_sub(fixed)) + 2 * cluster;
        let sectors_per_fat = (to_describe * entry_bits)
            .div_ceil(8 * SECTOR_SIZE as u64 * cluster + copies * entry_bits)
            as u32;
        let first_data_sector = fixed + u32::from(FAT_COUNT) * sectors_per_fat;
        let (root_cluster, fs_info_sector, backup_boot_sector) =
            if fat_type == FatType::Fat32 { (2, 1, 6) } else { (0, 0, 0) };
        Layout {
            fat_type,
            bytes_per_sector: SECTOR_SIZE as u16,
            sectors_per_cluster,
            reserved_sectors,
            fat_count: FAT_COUNT,
            sectors_per_fat,
            root_entries,
            total_sectors: self.total_sectors,
            media: self.media,
            sectors_per_track: self.geometry.sectors_per_track,
            heads: self.geometry.heads,
            hidden_sectors: self.hidden_sectors,
            first_data_sector,
            clusters: self.total_sectors.saturating_sub(first_data_sector) / cluster as u32,
            fat32_flags: 0,
            root_cluster,
            fs_info_sector,
            backup_boot_sector,
        }
    }
}
