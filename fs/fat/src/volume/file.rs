//! An open file, and reading it.

use super::chain::{Chain, Location};
use super::directory_edit::SlotAddress;
use super::draft::Draft;
use super::store::{Store, is_local};
use crate::dirent::ShortEntry;
use crate::transfer;
use vfs::{Area, DirId, FileId, Result, SECTOR_SIZE};

pub const SECTOR: u32 = SECTOR_SIZE as u32;
/// What a read out of the blue fetches. Each fetch that follows on from it is larger by a factor.
const FIRST_READ_AHEAD: u32 = 2048;
const READ_AHEAD_FACTOR: u32 = 4;

/// Where a file's entry is.
#[derive(Clone, Copy)]
pub struct Place {
    pub dir: DirId,
    pub slot: u32,
    pub address: SlotAddress,
}

pub struct File {
    pub id: FileId,
    pub opens: u32,
    pub place: Place,
    /// It was removed while open, or has yet to succeed another. Its place is not its own.
    pub removed: bool,
    /// The entry as the device has it.
    pub stored: ShortEntry,
    pub size: u32,
    /// Empty until `loaded`: opening and closing a file does not walk its chain.
    pub chain: Chain,
    pub loaded: bool,
    /// Every byte of the file that is not in here is on the device.
    pub draft: Draft,
    /// Where the last read ended.
    next_read: u32,
    read_ahead: u32,
}

impl Store<'_> {
    pub fn clusters_for(&self, bytes: u32) -> u32 {
        bytes.div_ceil(self.regions().cluster_bytes())
    }
}

fn copy_prefix(source: &[u8], target: &mut [u8]) -> usize {
    let count = source.len().min(target.len());
    target[..count].copy_from_slice(&source[..count]);
    count
}

impl File {
    pub fn new(id: FileId, place: Place, stored: ShortEntry, opens: u32) -> Self {
        Self {
            id,
            opens,
            place,
            removed: false,
            stored,
            size: stored.size.get(),
            chain: Chain::default(),
            loaded: false,
            draft: Draft::default(),
            next_read: 0,
            read_ahead: FIRST_READ_AHEAD,
        }
    }

    /// Whether it has changes that the device lacks.
    pub fn is_dirty(&self) -> bool {
        self.size != self.stored.size.get() || !self.draft.is_empty()
    }

    pub fn read(&mut self, store: &mut Store, offset: u32, buffer: &mut [u8]) -> Result<usize> {
        let count = buffer.len().min(self.size.saturating_sub(offset) as usize);
        if offset != self.next_read {
            self.read_ahead = FIRST_READ_AHEAD;
        }
        let mut done = 0;
        while done < count {
            done += self.read_piece(store, offset + done as u32, &mut buffer[done..count])?;
        }
        self.next_read = offset + count as u32;
        Ok(count)
    }

    /// Fills as much of the buffer as comes from one place.
    #[inline]
    fn read_piece(&mut self, store: &mut Store, offset: u32, buffer: &mut [u8]) -> Result<usize> {
        if let Some(drafted) = self.draft.contents_from(offset) {
            return Ok(copy_prefix(drafted, buffer));
        }
        let location = self.chain.locate(store, offset / SECTOR)?;
        let skip = offset % SECTOR;
        let sectors = (location.extent.end.0 - location.lba.0).min(u64::from(u32::MAX / SECTOR));
        let stored = self.draft.distance_from(offset).unwrap_or(self.size - offset);
        let contiguous = stored.min(sectors as u32 * SECTOR - skip);
        let length = buffer.len().min(contiguous as usize);
        match store.cached_data(location.lba) {
            Some(cached) => Ok(copy_prefix(&cached[skip as usize..], &mut buffer[..length])),
            None => self.fetch(store, &location, skip, contiguous, &mut buffer[..length]),
        }
    }

    /// Reads from the device, starting `skip` bytes into a sector. So many bytes are `contiguous`.
    fn fetch(
        &mut self,
        store: &mut Store,
        location: &Location,
        skip: u32,
        contiguous: u32,
        buffer: &mut [u8],
    ) -> Result<usize> {
        let budget = store.state.budget;
        // A small file is cached even when it is read in one go: programs get run again.
        let streams =
            buffer.len() >= budget.direct_bytes() && self.size as usize > budget.data_bytes / 4;
        if streams && skip == 0 {
            let whole = buffer.len() / SECTOR_SIZE * SECTOR_SIZE;
            match transfer::read(store.device, Area::Data, location.lba, &mut buffer[..whole]) {
                Err(error) if store.ignores(error) => {}
                result => return result.map(|()| whole),
            }
        }
        let wanted = if streams { 1 } else { self.read_ahead.max(buffer.len() as u32) };
        let most = budget.transfer_bytes as u32;
        let sectors = (skip + wanted.min(contiguous).min(most - skip)).div_ceil(SECTOR);
        self.read_ahead = most.min(self.read_ahead * READ_AHEAD_FACTOR);
        let error = match store.fetch_data(location.lba, sectors) {
            Ok(fetched) => return Ok(copy_prefix(&fetched[skip as usize..], buffer)),
            Err(error) => error,
        };
        if !store.ignores(error) {
            return Err(error);
        }
        let lost =
            if is_local(error) { buffer.len().min((SECTOR - skip) as usize) } else { buffer.len() };
        buffer[..lost].fill(0);
        Ok(lost)
    }
}
