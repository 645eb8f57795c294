//! The device with its caches: every sector that a volume reads comes through here.
//!
//! So does file data on its way out. Changes to the FAT and to directories go through `journal`.

use super::budget::Budget;
use super::cache::Cache;
use super::journal::Journal;
use super::space::FreeSpace;
use super::table::Remainder;
use crate::Regions;
use crate::transfer::{read, write};
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Area, BlockDevice, DeviceError, Error, Fault, Lba, Result, SECTOR_SIZE};

/// Of a write to a file, at most this much stays cached: its end, or all of a small file.
const KEPT_BYTES: usize = 4096;

/// What is known of a mounted volume's sectors.
pub struct Storage {
    pub regions: Regions,
    pub budget: Budget,
    pub metadata: Cache,
    data: Cache,
    /// The whole FAT on FAT12, and otherwise empty.
    pub resident_fat: Vec<u8>,
    pub journal: Journal,
    pub space: FreeSpace,
    /// Chains that nothing points to any more, and that are still to be freed.
    pub unfreed: Vec<Remainder>,
}

impl Storage {
    pub fn new(regions: Regions, budget: Budget) -> Self {
        Self {
            regions,
            budget,
            metadata: Cache::new(budget.metadata_bytes),
            data: Cache::new(budget.data_bytes),
            resident_fat: Vec::new(),
            journal: Journal::default(),
            space: FreeSpace::new(regions.clusters),
            unfreed: Vec::new(),
        }
    }
}

pub struct Store<'a> {
    pub device: &'a mut dyn BlockDevice,
    pub state: &'a mut Storage,
    pub ignore_data_errors: bool,
}

/// Whether the fault may lie with one sector, so that others are worth trying.
pub fn is_local(error: Error) -> bool {
    use DeviceError::{BadData, Failed, SectorNotFound, Seek};
    matches!(error, Error::Device(Fault { error: BadData | Seek | SectorNotFound | Failed, .. }))
}

/// Reads sectors of the active FAT, and takes those that are unreadable from another copy.
pub fn read_fat(
    device: &mut dyn BlockDevice,
    regions: &Regions,
    start: Lba,
    buffer: &mut [u8],
) -> Result<()> {
    match read(device, Area::Fat, start, buffer) {
        Err(error) if is_local(error) && regions.written_fats().len() > 1 => {
            (0..).zip(buffer.chunks_mut(SECTOR_SIZE)).try_for_each(|(index, sector)| {
                let mut copies = regions.fat_copies(start + index);
                copies.any(|lba| device.read(lba, sector).is_ok()).then_some(()).ok_or(error)
            })
        }
        result => result,
    }
}

impl Store<'_> {
    pub fn regions(&self) -> &Regions {
        &self.state.regions
    }

    /// A sector of the FAT, a directory or the reserved area, and whatever is cached right after
    /// it. Its neighbours `within` these sectors are read along with it.
    pub fn metadata(&mut self, area: Area, lba: Lba, within: Range<Lba>) -> Result<&[u8]> {
        if !self.state.metadata.select(lba) {
            let page = u64::from(self.state.budget.page_sectors);
            let start = within.start + ((lba.0 - within.start.0) & !(page - 1));
            let sectors = page.min(within.end.0 - start.0) as u32;
            match self.fetch_metadata(area, start, sectors) {
                Err(error) if sectors > 1 && is_local(error) => self.fetch_metadata(area, lba, 1),
                result => result,
            }?;
        }
        Ok(self.state.metadata.selected(lba))
    }

    fn fetch_metadata(&mut self, area: Area, start: Lba, sectors: u32) -> Result<()> {
        let Storage { metadata, regions, journal, .. } = self.state;
        metadata.fill(start, sectors, &mut |buffer| {
            match area {
                Area::Fat => read_fat(self.device, regions, start, buffer),
                _ => read(self.device, area, start, buffer),
            }?;
            journal.hide_unfinished(start, buffer);
            Ok(())
        })
    }

    /// Makes sectors that nothing points to yet part of a directory.
    pub fn write_new_directory(&mut self, start: Lba, data: &[u8]) -> Result<()> {
        write(self.device, Area::Directory, start, data)?;
        self.state.metadata.update(start, data);
        let page_bytes = self.state.budget.page_sectors as usize * SECTOR_SIZE;
        self.state.metadata.keep(start, &data[..data.len().min(page_bytes)]);
        Ok(())
    }

    /// A sector of a file and whatever follows it, if it is cached.
    #[inline]
    pub fn cached_data(&mut self, lba: Lba) -> Option<&[u8]> {
        self.state.data.select(lba).then(|| self.state.data.selected(lba))
    }

    /// Caches sectors of a file: all of them if it can, and otherwise the first.
    pub fn fetch_data(&mut self, start: Lba, sectors: u32) -> Result<&[u8]> {
        let mut fetch = |sectors| {
            let mut read = |buffer: &mut [u8]| read(self.device, Area::Data, start, buffer);
            self.state.data.fill(start, sectors, &mut read)
        };
        match fetch(sectors) {
            Err(error) if sectors > 1 && is_local(error) => fetch(1),
            result => result,
        }?;
        Ok(self.state.data.selected(start))
    }

    /// Whether "Ignore" covers this failure to move file data.
    pub fn ignores(&self, error: Error) -> bool {
        let swapped =
            matches!(error, Error::Device(Fault { error: DeviceError::MediaChanged, .. }));
        self.ignore_data_errors && !swapped
    }

    /// Writes sectors of a file. With `keep`, they are likely to be read again soon.
    pub fn write_data(&mut self, start: Lba, data: &[u8], keep: bool) -> Result<()> {
        self.undo_unfinished()?;
        if let Err(error) = write(self.device, Area::Data, start, data) {
            self.state.data.discard(start, data.len());
            return self.salvage(error, start, data);
        }
        if !self.state.data.update(start, data) && keep {
            let skipped = data.len().saturating_sub(KEPT_BYTES);
            self.state.data.keep(start + (skipped / SECTOR_SIZE) as u64, &data[skipped..]);
        }
        Ok(())
    }

    /// Under "Ignore", drops only those sectors of a failed write that cannot be written.
    fn salvage(&mut self, error: Error, start: Lba, data: &[u8]) -> Result<()> {
        if !self.ignores(error) {
            return Err(error);
        }
        if is_local(error) && data.len() > SECTOR_SIZE {
            for (index, sector) in (0..).zip(data.chunks(SECTOR_SIZE)) {
                self.write_data(start + index, sector, false)?;
            }
        }
        Ok(())
    }
}
