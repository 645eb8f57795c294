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
    /// Whether a tool has had the device since the volume last used it.
    pub was_lent: bool,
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
            was_lent: false,
        });
        mounted.load(device, Journal::default())?;
        Ok(mounted)
    }

    #[inline]
    pub fn tree<'a>(
        &'a mut self,
        device: &'a mut dyn BlockDevice,
        ignore_data_errors: bool,
    ) -> Tree<'a> {
        if self.was_lent {
            self.take_back(device);
        }
        let store = Store { device, state: &mut self.storage, ignore_data_errors };
        Tree { store, directories: &mut self.directories, files: &mut self.files }
    }

    /// The tool may have left a floppy drive set for another format, which would move every sector.
    #[cold]
    fn take_back(&mut self, device: &mut dyn BlockDevice) {
        self.was_lent = false;
        bpb::set_floppy_geometry(device, &self.layout);
    }

    /// Whether the device lacks anything that is in memory.
    pub fn has_changes(&self) -> bool {
        self.files.have_changes()
            || self.has_unfinished_change()
            || !self.storage.unfreed.is_empty()
    }

    pub fn has_unfinished_change(&self) -> bool {
        self.storage.journal.is_unfinished()
    }

    /// Reads what stays in memory, and forgets all else that was read.
    fn load(&mut self, device: &mut dyn BlockDevice, journal: Journal) -> Result<()> {
        self.storage = Storage::new(self.storage.regions, self.storage.budget);
        self.storage.journal = journal;
        self.directories.forget_all();
        let mut store = self.tree(device, false).store;
        store.load_resident_fat()?;
        store.load_fs_info()
    }

    pub fn park(self, stayed: bool) -> Parked {
        let Self { id, layout, serial, storage, mut files, .. } = self;
        files.forget_closed();
        let fat_hash = hash(&storage.resident_fat);
        // Only the resident FAT can vouch for clusters that no entry points to.
        let vouched = !stayed && !storage.resident_fat.is_empty();
        files.open.retain(|file| vouched || !file.removed);
        let journal = if stayed { Journal::default() } else { storage.journal };
        Parked { id, layout, serial, fat_hash, stayed, files, journal }
    }

    /// Whether this is the disk that was parked, as far as its FAT shows.
    pub fn resembles(&self, parked: &Parked) -> bool {
        let (mut fat, regions) = (self.storage.resident_fat.clone(), &self.storage.regions);
        parked.journal.hide_unfinished(regions.fat(regions.active_fat), &mut fat);
        (self.layout, self.serial) == (parked.layout, parked.serial)
            && (parked.stayed || hash(&fat) == parked.fat_hash)
    }

    /// Takes over those of the parked files that this disk still holds.
    pub fn resume(&mut self, device: &mut dyn BlockDevice, parked: &mut Parked) -> Result<()> {
        // A commit that the ejection cut short is undone, so that it can be tried again, but only
        // on a disk that every file vouches for. Any other change stays as a power cut leaves it.
        let undoes = parked.journal.is_unfinished() && parked.files.have_changes();
        if undoes {
            if !parked.journal.fits(device)? {
                return Ok(());
            }
            self.load(device, parked.journal.clone())?;
        }
        let held = self.tree(device, false).reattach_all(parked)?;
        let all_held = !held.contains(&false);
        if undoes && !all_held {
            return self.load(device, Journal::default());
        }
        if all_held && !parked.stayed && !self.storage.resident_fat.is_empty() {
            self.id = parked.id;
        }
        for (file, held) in core::mem::take(&mut parked.files.open).into_iter().zip(held) {
            (if held { &mut self.files } else { &mut parked.files }).add(file);
        }
        let mut tree = self.tree(device, false);
        tree.files.reserve_pending(&mut tree.store);
        Ok(())
    }
}

impl Tree<'_> {
    fn reattach_all(&mut self, parked: &mut Parked) -> Result<Vec<bool>> {
        let held = |file: &mut File| match self.reattach(file, parked.stayed) {
            Err(error @ Error::Device(_)) => Err(error),
            verdict => Ok(verdict.unwrap_or(file.removed)),
        };
        parked.files.open.iter_mut().map(held).collect()
    }

    /// Whether the volume still holds a file as it was. If the disk `stayed`, a file with nothing
    /// to write may also have been changed, by the checker for one.
    fn reattach(&mut self, file: &mut File, stayed: bool) -> Result<bool> {
        let place = file.place;
        let directory = self.directories.get(&mut self.store, place.dir)?;
        let Some(item) = directory.item_at(&mut self.store, place.slot)? else {
            return Ok(file.removed);
        };
        if file.removed {
            // A copy of the disk from before the removal has the same FAT, and needs the clusters.
            let first = item.entry.first_cluster(self.store.regions().fat_type);
            return Ok(first == Cluster::NONE || first != file.chain.first());
        }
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
