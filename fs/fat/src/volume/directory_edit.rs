//! Puts entries into a directory and takes them out, as parts of a change.
//!
//! What is remembered of the directory is updated at once. If the change fails, it is dropped.

use super::directory::{Directory, SECTOR_SLOTS};
use super::journal::Step;
use super::store::Store;
use crate::Cluster;
use crate::dirent::{self, END_MARK, MAX_SLOTS, ShortEntry, SlotKind};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Area, Error, Lba, Result, SECTOR_SIZE};

/// Where a slot is on the device.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SlotAddress {
    lba: Lba,
    index: usize,
}

impl Store<'_> {
    pub fn edit_slot(&mut self, step: Step, address: SlotAddress) -> Result<&mut ShortEntry> {
        Ok(&mut dirent::slots_mut(self.edit(step, Area::Directory, address.lba)?)[address.index])
    }

    /// Fills a reserved cluster with some first entries, and zeros.
    pub fn write_directory_cluster(
        &mut self,
        cluster: Cluster,
        first: &[ShortEntry],
    ) -> Result<()> {
        let (start, bytes) = (self.regions().cluster(cluster), self.regions().cluster_bytes());
        let mut piece = vec![0; self.state.budget.transfer_bytes.min(bytes as usize)];
        dirent::slots_mut(&mut piece)[..first.len()].copy_from_slice(first);
        for offset in (0..bytes as usize).step_by(piece.len()) {
            self.write_new_directory(start + (offset / SECTOR_SIZE) as u64, &piece)?;
            piece[..size_of_val(first)].fill(0);
        }
        Ok(())
    }
}

impl Directory {
    pub fn address(&mut self, store: &mut Store, slot: u32) -> Result<SlotAddress> {
        let index = (slot % SECTOR_SLOTS) as usize;
        self.locate(store, slot).map(|location| SlotAddress { lba: location.lba, index })
    }

    pub fn edit<'s>(
        &mut self,
        store: &'s mut Store,
        step: Step,
        slot: u32,
    ) -> Result<&'s mut ShortEntry> {
        let address = self.address(store, slot)?;
        store.edit_slot(step, address)
    }

    /// Finds `count` free slots, and makes sure that the disk has the clusters for them, and
    /// `extra` clusters more.
    pub fn find_room(&mut self, store: &mut Store, count: usize, extra: u32) -> Result<Range<u32>> {
        self.finish_survey(store)?;
        let slots = self.map.first_free(count as u32);
        let lacking = slots.end.saturating_sub(self.capacity(store));
        if lacking > 0 {
            let chain = self.chain.as_ref().filter(|_| slots.end <= MAX_SLOTS);
            if let Some(damage) = chain.ok_or(Error::DirectoryFull)?.damage() {
                return Err(Error::Damaged(damage));
            }
        }
        let clusters = lacking.div_ceil(store.regions().cluster_sectors * SECTOR_SLOTS) + extra;
        if store.available(clusters)? < clusters { Err(Error::DiskFull) } else { Ok(slots) }
    }

    /// Writes an entry, given as its slots, into room that was found for it.
    pub fn stage_insert(
        &mut self,
        store: &mut Store,
        first: u32,
        slots: &[ShortEntry],
        long_name: Option<&str>,
    ) -> Result<SlotAddress> {
        let room = first..first + slots.len() as u32;
        let leftovers = self.leftovers(store, room.clone())?;
        self.stage_growth(store, room.end)?;
        for slot in leftovers {
            self.edit(store, Step::LongName, slot)?.name[0] = END_MARK;
        }
        let address = self.stage_slots(store, first, slots, long_name)?;
        if let Some(chain) = &mut self.chain {
            chain.linked();
        }
        Ok(address)
    }

    /// Writes an entry over the slots from `first` on. Returns the address of the last.
    pub fn stage_slots(
        &mut self,
        store: &mut Store,
        first: u32,
        slots: &[ShortEntry],
        long_name: Option<&str>,
    ) -> Result<SlotAddress> {
        if let [entry] = slots {
            self.stage_disowning(store, first, entry)?;
        }
        let last = first + slots.len() as u32 - 1;
        for (slot, contents) in (first..).zip(slots) {
            let step = if slot == last { Step::Entry } else { Step::LongName };
            *self.edit(store, step, slot)? = *contents;
            self.note(slot, contents, long_name);
        }
        self.address(store, last)
    }

    /// Slots past the end mark can hold anything. These would come to life along with `room`.
    fn leftovers(&mut self, store: &mut Store, room: Range<u32>) -> Result<Vec<u32>> {
        let mut leftovers = Vec::new();
        for slot in self.surveyed + 1..self.capacity(store).min(room.end + 1) {
            if self.slot(store, slot)?.is_some_and(|entry| entry.kind() != SlotKind::End) {
                leftovers.push(slot);
            }
        }
        Ok(leftovers)
    }

    /// Keeps a long name that another DOS left behind from becoming that of a new `entry`.
    fn stage_disowning(&mut self, store: &mut Store, slot: u32, entry: &ShortEntry) -> Result<()> {
        let Some(before) = slot.checked_sub(1) else { return Ok(()) };
        let would_adopt = |stray: ShortEntry| {
            stray.kind() == SlotKind::LongName && stray.as_long().checksum == entry.checksum()
        };
        if self.slot(store, before)?.is_some_and(would_adopt) {
            self.edit(store, Step::LongName, before)?.mark_deleted();
            self.map.vacate(before..slot);
        }
        Ok(())
    }

    /// Adds zeroed clusters until there are so many slots.
    fn stage_growth(&mut self, store: &mut Store, slots: u32) -> Result<()> {
        let Some(chain) = &mut self.chain else { return Ok(()) };
        while chain.clusters() < slots.div_ceil(store.regions().cluster_sectors * SECTOR_SLOTS) {
            let cluster = chain.grow(store, 1, true)?.first;
            store.write_directory_cluster(cluster, &[])?;
        }
        chain.stage_pending(store)
    }

    /// Clears an entry, and then its long name.
    pub fn stage_erase(&mut self, store: &mut Store, slots: Range<u32>) -> Result<()> {
        for slot in slots.clone().rev() {
            let step = if slot + 1 == slots.end { Step::OldEntry } else { Step::OldLongName };
            self.edit(store, step, slot)?.mark_deleted();
        }
        Ok(())
    }
}
