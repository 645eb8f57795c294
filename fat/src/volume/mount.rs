//! Mounts the disk in the drive, and keeps the open files of a disk that has left until it is back.
//!
//! Whenever the disk may have changed, all that was cached is dropped. A disk counts as the one
//! that left only if its layout, its serial number, its resident FAT and the entries of the open
//! files all agree, for many floppies have the same serial number or none.

use super::budget::Budget;
use super::directories::Directories;
use super::file::File;
use super::files::Files;
use super::journal::Journal;
use super::label::serial_in;
use super::store::{Storage, Store};
use super::table::Remainder;
use super::tree::Tree;
use crate::{Cluster, Regions, bpb};
use alloc::boxed::Box;
use alloc::vec::Vec;
use vfs::{BlockDevice, CodePage, Error, Layout, Result};

/// Tells the disks that have been in one drive apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct DiskId(pub u32);

pub struct Mounted {
    pub id: DiskId,
    pub layout: Layout,
    pub serial: Option<u32>,
    storage: Storage,
    pub directories: Directories,
    pub files: Files,
}

/// What is kept of a volume that is no longer mounted.
pub struct Parked {
    pub id: DiskId,
    layout: Layout,
    serial: Option<u32>,
    fat_hash: u32,
    /// The disk has not left the drive: its sectors were rewritten.
    pub stayed: bool,
    pub files: Files,
    journal: Journal,
    unfreed: Vec<Remainder>,
}

fn hash(bytes: &[u8]) -> u32 {
    let mix = |hash: u32, word: &[u8; 4]| {
        (hash.rotate_left(13) ^ u32::from_le_bytes(*word)).wrapping_mul(0x9E37_79B1)
    };
    bytes.as_chunks().0.iter().fold(0, mix)
}

impl Mounted {
    pub fn read(
        device: &mut dyn BlockDevice,
        id: DiskId,
        budget: Budget,
        code_page: CodePage,
    ) -> Result<Box<Self>> {
        let (mut sector, layout) = bpb::read_boot_sector(device)?;
        let mut mounted = Box::new(Self {
            id,
            layout,
            serial: serial_in(&mut sector),
            storage: Storage::new(Regions::new(&layout), budget),
            directories: Directories::new(Cluster(layout.root_cluster), code_page),
            files: Files::default(),
        });
        let mut store = mounted.tree(device, false).store;
        store.load_resident_fat()?;
        store.load_fs_info()?;
        Ok(mounted)
    }

    #[inline]
    pub fn tree<'a>(
        &'a mut self,
        device: &'a mut dyn BlockDevice,
        ignore_data_errors: bool,
    ) -> Tree<'a> {
        let store = Store { device, state: &mut self.storage, ignore_data_errors };
        Tree { store, directories: &mut self.directories, files: &mut self.files }
    }

    pub fn has_unfinished_change(&self) -> bool {
        self.storage.journal.is_unfinished()
    }

    pub fn park(self, stayed: bool) -> Parked {
        let Self { id, layout, serial, storage, mut files, .. } = self;
        files.forget_closed();
        let fat_hash = hash(&storage.resident_fat);
        // Only the resident FAT can vouch for clusters that no entry points to.
        let vouched = !stayed && !storage.resident_fat.is_empty();
        let unfreed = if vouched { storage.unfreed } else { Vec::new() };
        files.open.retain(|file| vouched || file.place.is_some());
        let journal = if stayed { Journal::default() } else { storage.journal };
        Parked { id, layout, serial, fat_hash, stayed, files, journal, unfreed }
    }

    /// Whether this is the disk that was parked, as far as its FAT shows.
    pub fn resembles(&self, device: &mut dyn BlockDevice, parked: &Parked) -> Result<bool> {
        if (self.layout, self.serial) != (parked.layout, parked.serial) {
            return Ok(false);
        }
        let (mut fat, regions) = (self.storage.resident_fat.clone(), &self.storage.regions);
        parked.journal.hide_unfinished(regions.fat(regions.active_fat), &mut fat);
        Ok(parked.stayed || (hash(&fat) == parked.fat_hash && parked.journal.fits(device)?))
    }

    /// Takes over those of the parked files that this disk still holds.
    pub fn resume(&mut self, device: &mut dyn BlockDevice, parked: &mut Parked) -> Result<()> {
        let mut tree = self.tree(device, false);
        if parked.journal.is_unfinished() {
            tree.store.state.journal = core::mem::take(&mut parked.journal);
            let undone = tree.store.undo_unfinished();
            parked.journal = core::mem::take(&mut tree.store.state.journal);
            undone?;
            *tree.store.state = Storage::new(*tree.store.regions(), tree.store.state.budget);
            tree.store.load_resident_fat()?;
            tree.store.load_fs_info()?;
        }
        let mut held = Vec::new();
        for file in &mut parked.files.open {
            held.push(match tree.reattach(file, parked.stayed) {
                Err(error @ Error::Device(_)) => return Err(error),
                verdict => verdict == Ok(true),
            });
        }
        for (file, held) in core::mem::take(&mut parked.files.open).into_iter().zip(held) {
            match (held, parked.stayed) {
                (true, _) => tree.files.add(file),
                (false, false) => parked.files.add(file),
                (false, true) => {}
            }
        }
        tree.files.reserve_pending(&mut tree.store);
        if !parked.stayed && !self.storage.resident_fat.is_empty() && parked.files.open.is_empty() {
            self.id = parked.id;
            self.storage.unfreed = core::mem::take(&mut parked.unfreed);
        }
        Ok(())
    }
}

impl Tree<'_> {
    /// Whether the volume still holds a file as it was. If the disk `stayed`, a file with nothing
    /// to write may also have been changed, by the checker for one.
    fn reattach(&mut self, file: &mut File, stayed: bool) -> Result<bool> {
        let Some(place) = file.place else { return Ok(true) };
        let directory = self.directories.get(&mut self.store, place.dir)?;
        let Some(item) = directory.item_at(&mut self.store, place.slot)? else { return Ok(false) };
        if directory.address(&mut self.store, place.slot)? != place.address {
            return Ok(false);
        }
        if !file.is_dirty() {
            let same_name = item.entry.name == file.stored.name && !item.entry.is_dir();
            let held = item.entry == file.stored || (stayed && same_name);
            if held {
                *file = File::new(file.id, place, item.entry, file.opens);
            }
            return Ok(held);
        }
        let mut chain = self.files.take_chain(&mut self.store, item.entry)?;
        if item.entry != file.stored || chain.linked_clusters() != file.chain.linked_clusters() {
            return Ok(false);
        }
        for run in file.chain.pending() {
            if self.store.free_length(run.first, run.count)? < run.count {
                return Ok(false);
            }
            chain.add_pending(run);
        }
        file.chain = chain;
        Ok(true)
    }
}
