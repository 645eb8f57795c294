//! Finds a file in the root directory of a FAT volume, and says which sectors hold it.
//!
//! This is all of FAT that the loader has room for. Sectors here have 512 bytes, whatever size the
//! volume counts in, and are numbered from the start of the volume.

use crate::{Failure, Parameters, SECTOR_SIZE};
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

const FIRST_CLUSTER: u32 = 2;
const MAX_DIRECTORY_SIZE: u32 = 65_536 * size_of::<Slot>() as u32;
/// The largest FAT12 table, so that no entry ever straddles the window's edge.
const WINDOW_SECTORS: u32 = 12;
const WINDOW_SIZE: usize = WINDOW_SECTORS as usize * SECTOR_SIZE;

pub trait Disk {
    /// Fills the buffer, which is a whole number of sectors.
    fn read(&mut self, start: u32, buffer: &mut [u8]) -> Result<(), Failure>;
}

/// Sectors that follow each other on the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub start: u32,
    pub sectors: u32,
}

/// What is left of a file. [`Volume::next_run`] takes from its front.
#[derive(Clone, Copy, Debug)]
pub struct File {
    pub size: u32,
    cluster: u32,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Slot {
    name: [u8; 11],
    attributes: u8,
    _created_and_accessed: [u8; 8],
    cluster_high: U16,
    _modified: [u8; 4],
    cluster_low: U16,
    size: U32,
}

pub struct Volume<D> {
    pub disk: D,
    fat: Run,
    /// Empty on FAT32, whose root directory is a chain like any other.
    root: Run,
    root_cluster: u32,
    sectors_per_cluster: u32,
    clusters: u32,
    entry_bits: u32,
    window: [u8; WINDOW_SIZE],
    window_number: Option<u32>,
}

impl<D: Disk> Volume<D> {
    pub fn new(disk: D, parameters: &Parameters) -> Result<Self, Failure> {
        Self::measure(disk, parameters).ok_or(Failure::NoVolume)
    }

    fn measure(disk: D, Parameters { bpb, fat32, .. }: &Parameters) -> Option<Self> {
        const ONE_ACTIVE_FAT: u16 = 0x80;
        let sector_size = u32::from(bpb.bytes_per_sector);
        let scale = sector_size / SECTOR_SIZE as u32;
        let fat_size = bpb.fat_sectors(fat32).checked_mul(scale)?;
        let first_fat = u32::from(bpb.reserved_sectors) * scale;
        let root_size = u32::from(bpb.root_entries) * size_of::<Slot>() as u32;
        let root = Run {
            start: fat_size.checked_mul(bpb.fat_count.into())?.checked_add(first_fat)?,
            sectors: root_size.checked_next_multiple_of(sector_size)? / SECTOR_SIZE as u32,
        };
        let total = bpb.total_sectors().checked_mul(scale)?;
        let data = total.checked_sub(root.start)?.checked_sub(root.sectors)?;
        let sectors_per_cluster = u32::from(bpb.sectors_per_cluster) * scale;
        let clusters = data.checked_div(sectors_per_cluster)?;
        let has_one_active = bpb.is_fat32() && fat32.fat_flags & ONE_ACTIVE_FAT != 0;
        let active = if has_one_active { fat32.fat_flags as u8 & 0xF } else { 0 };
        (active < bpb.fat_count).then(|| Self {
            disk,
            fat: Run { start: first_fat + u32::from(active) * fat_size, sectors: fat_size },
            root,
            root_cluster: fat32.root_cluster,
            sectors_per_cluster,
            clusters,
            entry_bits: match clusters {
                _ if bpb.is_fat32() => 32,
                ..4085 => 12,
                _ => 16,
            },
            window: [0; WINDOW_SIZE],
            window_number: None,
        })
    }

    /// Looks in the root directory for a file with this short name.
    pub fn find(&mut self, name: &[u8; 11]) -> Result<File, Failure> {
        if self.entry_bits != 32 {
            return self.search(self.root, name)?.ok_or(Failure::Missing);
        }
        let mut root = File { size: MAX_DIRECTORY_SIZE, cluster: self.root_cluster };
        while self.is_cluster(root.cluster)
            && let Some(run) = self.next_run(&mut root)?
        {
            if let Some(file) = self.search(run, name)? {
                return Ok(file);
            }
        }
        Err(Failure::Missing)
    }

    /// Nothing if the directory may go on after these sectors.
    fn search(&mut self, run: Run, name: &[u8; 11]) -> Result<Option<File>, Failure> {
        const LABEL_OR_DIRECTORY: u8 = 0x18;
        let mut slots = <[Slot; SECTOR_SIZE / size_of::<Slot>()]>::new_zeroed();
        for sector in run.start..run.start + run.sectors {
            self.disk.read(sector, slots.as_mut_bytes())?;
            for slot in &slots {
                if slot.name[0] == 0 {
                    return Err(Failure::Missing);
                }
                if slot.name == *name && slot.attributes & LABEL_OR_DIRECTORY == 0 {
                    let high = if self.entry_bits == 32 { slot.cluster_high.into() } else { 0 };
                    let cluster = high << 16 | u32::from(slot.cluster_low);
                    return Ok(Some(File { size: slot.size.get(), cluster }));
                }
            }
        }
        Ok(None)
    }

    /// Takes the longest unbroken piece from the front of the file.
    pub fn next_run(&mut self, file: &mut File) -> Result<Option<Run>, Failure> {
        let (first, wanted) = (file.cluster, file.size.div_ceil(SECTOR_SIZE as u32));
        if wanted == 0 {
            return Ok(None);
        }
        if !self.is_cluster(first) {
            return Err(Failure::Damaged);
        }
        let mut clusters = 0;
        while clusters * self.sectors_per_cluster < wanted
            && file.cluster == first + clusters
            && self.is_cluster(file.cluster)
        {
            file.cluster = self.entry(file.cluster)?;
            clusters += 1;
        }
        let sectors = wanted.min(clusters * self.sectors_per_cluster);
        file.size = file.size.saturating_sub(sectors.saturating_mul(SECTOR_SIZE as u32));
        let data = self.root.start + self.root.sectors;
        Ok(Some(Run { start: data + (first - FIRST_CLUSTER) * self.sectors_per_cluster, sectors }))
    }

    fn is_cluster(&self, number: u32) -> bool {
        number.wrapping_sub(FIRST_CLUSTER) < self.clusters
    }

    /// What the FAT says follows the cluster.
    fn entry(&mut self, cluster: u32) -> Result<u32, Failure> {
        let nibble = cluster.wrapping_mul(self.entry_bits / 4);
        let (number, offset) = (nibble / 2 / WINDOW_SIZE as u32, nibble as usize / 2 % WINDOW_SIZE);
        if self.window_number != Some(number) {
            self.window_number = None;
            let skipped = number * WINDOW_SECTORS;
            let sectors = self.fat.sectors.saturating_sub(skipped).min(WINDOW_SECTORS) as usize;
            self.disk.read(self.fat.start + skipped, &mut self.window[..sectors * SECTOR_SIZE])?;
            self.window_number = Some(number);
        }
        let bytes = self.window[offset..].iter().take(4);
        let word = bytes.rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        Ok(word >> (nibble % 2 * 4) & ((1 << self.entry_bits.min(28)) - 1))
    }
}
