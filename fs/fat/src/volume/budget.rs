//! How a volume divides the memory that it is given.

use vfs::SECTOR_SIZE;

const KIB: usize = 1024;
const MIN_CACHE_BYTES: usize = 32 * KIB;

#[derive(Clone, Copy)]
pub struct Budget {
    /// For cached sectors of files.
    pub data_bytes: usize,
    /// For cached sectors of the FAT and of directories.
    pub metadata_bytes: usize,
    /// How many of those are read at once.
    pub page_sectors: u32,
    /// The most that is read ahead, and the most that one file's draft holds.
    pub transfer_bytes: usize,
    /// How many files may have a draft.
    pub drafts: usize,
    /// For the index of the directory in use, and as much again for all the others.
    pub index_bytes: usize,
    /// How many extents of a chain are remembered.
    pub extents: usize,
}

impl Budget {
    pub fn new(cache_bytes: usize) -> Self {
        let total = cache_bytes.max(MIN_CACHE_BYTES);
        let power_of_two = |most: usize| 1 << most.ilog2();
        let metadata_bytes = (total / 8).min(1024 * KIB);
        let transfer_bytes = power_of_two((total / 8).min(64 * KIB));
        Self {
            data_bytes: (total / 4).min(2048 * KIB),
            metadata_bytes,
            page_sectors: (power_of_two((metadata_bytes / 4).min(8 * KIB)) / SECTOR_SIZE) as u32,
            transfer_bytes,
            drafts: total / 4 / transfer_bytes,
            index_bytes: total / 8,
            extents: power_of_two((total / (2 * KIB)).min(4096)),
        }
    }

    /// From this size on, copying a transfer costs more than merging it with others saves.
    pub fn direct_bytes(&self) -> usize {
        self.transfer_bytes / 2
    }
}
