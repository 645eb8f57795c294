//! Writes to an open file, changes its size, and commits it.
//!
//! Data goes into reserved clusters. Until the commit, neither the FAT nor the entry knows of them.

use super::draft::Draft;
use super::file::{File, SECTOR};
use super::journal::Step;
use super::store::Store;
use crate::Cluster;
use crate::dirent::ShortEntry;
use alloc::vec;
use vfs::{Attributes, Error, Metadata, Result, SECTOR_SIZE};

/// Sets what an entry's owner may set, which leaves it what it is: a file or a directory.
pub fn apply_metadata(entry: &mut ShortEntry, mut metadata: Metadata) {
    metadata.attributes.remove(Attributes::LABEL);
    metadata.attributes.set(Attributes::DIRECTORY, entry.is_dir());
    entry.set_metadata(metadata);
}

impl File {
    /// How many of `wanted` bytes at `offset` there is space for.
    pub fn room(&mut self, store: &mut Store, offset: u32, wanted: u32) -> Result<u32> {
        let end = offset.saturating_add(wanted);
        let lacking = store.clusters_for(end).saturating_sub(self.chain.clusters());
        if lacking == 0 {
            return Ok(end - offset);
        }
        if self.chain.clusters() < store.clusters_for(self.size) {
            return Err(self.chain.too_short());
        }
        let clusters = self.chain.clusters() + store.available(lacking)?;
        Ok(clusters.saturating_mul(store.regions().cluster_bytes()).min(end).saturating_sub(offset))
    }

    /// Writes data, after zeros for any gap. With no data, extends the file up to `offset`.
    pub fn write(&mut self, store: &mut Store, offset: u32, data: &[u8]) -> Result<()> {
        let end = u32::try_from(data.len()).ok().and_then(|length| offset.checked_add(length));
        let end = end.ok_or(Error::TooLarge)?;
        if store.clusters_for(end) <= self.chain.clusters() {
            if offset <= self.size && self.draft.accept(offset, data) {
                self.size = self.size.max(end);
                return Ok(());
            }
        } else if self.room(store, 0, end)? < end {
            return Err(Error::DiskFull);
        }
        let old_size = self.size;
        let written = self.fill_gap(store, offset).and_then(|()| self.put(store, offset, data));
        written.inspect_err(|_| {
            // This needs the device only if the write was long enough to be committed in part.
            let _ = self.shrink(store, old_size);
        })
    }

    fn fill_gap(&mut self, store: &mut Store, end: u32) -> Result<()> {
        let gap = end.saturating_sub(self.size) as usize;
        let zeros = vec![0; gap.min(store.state.budget.transfer_bytes)];
        while self.size < end {
            let length = zeros.len().min((end - self.size) as usize);
            self.put(store, self.size, &zeros[..length])?;
        }
        Ok(())
    }

    fn put(&mut self, store: &mut Store, mut offset: u32, mut data: &[u8]) -> Result<()> {
        while !data.is_empty() {
            let fitting = self.allocate(store, offset, data.len() as u32)?;
            let done = self.put_piece(store, offset, &data[..fitting as usize])?;
            (offset, data) = (offset + done as u32, &data[done..]);
            self.size = self.size.max(offset);
        }
        Ok(())
    }

    /// Reserves clusters for as many of `length` bytes at `offset` as may be pending at once.
    fn allocate(&mut self, store: &mut Store, offset: u32, length: u32) -> Result<u32> {
        let needed = store.clusters_for(offset + length);
        let cluster_bytes = store.regions().cluster_bytes();
        if self.chain.must_link() && offset / cluster_bytes == self.chain.clusters() {
            self.commit(store, None)?;
        }
        while self.chain.clusters() < needed && !self.chain.must_link() {
            self.chain.grow(store, needed - self.chain.clusters(), false)?;
        }
        Ok(length.min(self.chain.clusters().saturating_mul(cluster_bytes) - offset))
    }

    /// Sends a large write straight to the device, and a small one into the draft.
    fn put_piece(&mut self, store: &mut Store, offset: u32, data: &[u8]) -> Result<usize> {
        let large = data.len() >= store.state.budget.direct_bytes();
        let skew = (offset % SECTOR) as usize;
        if large && skew == 0 {
            let whole = data.len() / SECTOR_SIZE * SECTOR_SIZE;
            self.write_draft(store)?;
            return self.write_sectors(store, offset, &data[..whole], false).map(|()| whole);
        }
        let data = if large { &data[..SECTOR_SIZE - skew] } else { data };
        while !self.draft.accept(offset, data) {
            self.write_draft(store)?;
            self.start_draft(store, offset)?;
        }
        Ok(data.len())
    }

    fn start_draft(&mut self, store: &mut Store, offset: u32) -> Result<()> {
        let start = offset - offset % SECTOR;
        self.draft.bytes.reserve_exact(store.state.budget.transfer_bytes);
        self.draft.offset = start;
        self.extend_draft(store, offset - start)
    }

    /// Adds to the draft the next few bytes that the file has on the device.
    fn extend_draft(&mut self, store: &mut Store, most: u32) -> Result<()> {
        let end = self.draft.offset + self.draft.bytes.len() as u32;
        if most > 0 && end < self.size {
            let mut sector = [0; SECTOR_SIZE];
            let count = self.read(store, end, &mut sector[..most as usize])?;
            self.draft.bytes.extend_from_slice(&sector[..count]);
        }
        Ok(())
    }

    /// Empties the draft onto the device. After a failure it still has its contents.
    fn write_draft(&mut self, store: &mut Store) -> Result<()> {
        if self.draft.is_empty() {
            return Ok(());
        }
        let padded = self.draft.bytes.len().next_multiple_of(SECTOR_SIZE);
        self.extend_draft(store, (padded - self.draft.bytes.len()) as u32)?;
        let mut bytes = core::mem::take(&mut self.draft.bytes);
        let length = bytes.len();
        bytes.resize(padded, 0);
        let written = self.write_sectors(store, self.draft.offset, &bytes, true);
        bytes.truncate(if written.is_ok() { 0 } else { length });
        self.draft.bytes = bytes;
        written
    }

    /// Writes the draft and gives back its memory.
    pub fn retire_draft(&mut self, store: &mut Store) -> Result<()> {
        self.write_draft(store)?;
        self.draft = Draft::default();
        Ok(())
    }

    fn write_sectors(
        &mut self,
        store: &mut Store,
        offset: u32,
        data: &[u8],
        keep: bool,
    ) -> Result<()> {
        let (mut sector, mut data) = (offset / SECTOR, data);
        while !data.is_empty() {
            let location = self.chain.locate(store, sector)?;
            let contiguous = location.extent.end.0 - location.lba.0;
            let count = contiguous.min((data.len() / SECTOR_SIZE) as u64) as usize;
            let (now, later) = data.split_at(count * SECTOR_SIZE);
            store.write_data(location.lba, now, keep)?;
            (sector, data) = (sector + count as u32, later);
        }
        Ok(())
    }

    /// Makes the file no longer than it is. What the device has of it past `size` goes at once.
    pub fn shrink(&mut self, store: &mut Store, size: u32) -> Result<()> {
        let keep = store.clusters_for(size);
        if size < self.stored.size.get() {
            let mut entry = ShortEntry { size: size.into(), ..self.stored };
            if keep == 0 {
                entry.set_first_cluster(store.regions().fat_type, Cluster::NONE);
            }
            store.change(|store| {
                self.stage_entry(store, entry)?;
                self.chain.stage_cut(store, keep)
            })?;
            self.stored = entry;
            self.chain.truncate(keep);
        }
        self.chain.release_pending(store, keep);
        self.draft.cut(size);
        self.size = size;
        Ok(())
    }

    /// Data, then the FAT, then the entry.
    pub fn commit(&mut self, store: &mut Store, metadata: Option<Metadata>) -> Result<()> {
        let mut entry = ShortEntry { size: self.size.into(), ..self.stored };
        if let Some(metadata) = metadata {
            apply_metadata(&mut entry, metadata);
        }
        if self.chain.pending().next().is_some() {
            entry.set_first_cluster(store.regions().fat_type, self.chain.first());
        }
        self.retire_draft(store)?;
        if entry != self.stored {
            store.change(|store| {
                self.chain.stage_pending(store)?;
                self.stage_entry(store, entry)
            })?;
            self.chain.linked();
            self.stored = entry;
        }
        Ok(())
    }

    fn stage_entry(&self, store: &mut Store, entry: ShortEntry) -> Result<()> {
        if !self.removed {
            *store.edit_slot(Step::Entry, self.place.address)? = entry;
        }
        Ok(())
    }
}
