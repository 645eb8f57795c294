//! The calls on names: looking up, listing, creating, removing and renaming.
//!
//! Each first reads all that it needs and refuses what it must, and then makes one change.

use super::chain::Chain;
use super::directories::Directories;
use super::directory::{DOT_DOT_SLOT, Item, SECTOR_SLOTS};
use super::directory_edit::SlotAddress;
use super::file::{File, Place};
use super::file_edit::apply_metadata;
use super::files::Files;
use super::journal::Step;
use super::naming::Naming;
use super::store::Store;
use crate::dirent::ShortEntry;
use crate::{Cluster, Link};
use vfs::{Attributes, Damage, DirId, Entry, Error, FileId, Metadata, Name, Result, ShortName};

/// Stands for the first cluster of a subdirectory that claims to be the root.
const RESERVED_CLUSTER: u32 = 1;

/// A mounted volume, for the length of one call.
pub struct Tree<'a> {
    pub store: Store<'a>,
    pub directories: &'a mut Directories,
    pub files: &'a mut Files,
}

impl Tree<'_> {
    /// A change to directories. If it fails, what was remembered of them may be ahead of the disk.
    pub fn change<T>(
        &mut self,
        stage: impl FnOnce(&mut Store, &mut Directories) -> Result<T>,
    ) -> Result<T> {
        self.store.change(|store| stage(store, self.directories)).inspect_err(|_| {
            self.directories.forget_all();
            self.files.reserve_pending(&mut self.store);
        })
    }

    /// What goes into [`Entry::node`].
    #[inline]
    fn node(&self, entry: &ShortEntry) -> u32 {
        let cluster = entry.first_cluster(self.store.regions().fat_type);
        let id = self.directories.parent_id(cluster);
        if !entry.is_dir() {
            cluster.0
        } else if id == DirId::ROOT && entry.short_name() != ShortName::DOT_DOT {
            RESERVED_CLUSTER
        } else {
            id.0
        }
    }

    #[inline]
    fn describe(&self, parent: DirId, item: &mut Item) -> Entry {
        Entry {
            parent,
            slot: item.slot(),
            short_name: item.entry.short_name(),
            metadata: item.entry.metadata(),
            size: if item.entry.is_dir() { 0 } else { item.entry.size.get() },
            node: self.node(&item.entry),
            long_name: item.take_shown_name(self.directories.code_page),
        }
    }

    /// What the directory says now of an entry that it gave earlier.
    pub fn current(&mut self, entry: &Entry) -> Result<Item> {
        let directory = self.directories.get(&mut self.store, entry.parent)?;
        let item = directory.item_at(&mut self.store, entry.slot)?;
        item.filter(|item| item.entry.short_name() == entry.short_name).ok_or(Error::NotFound)
    }

    fn current_undotted(&mut self, entry: &Entry) -> Result<Item> {
        if entry.short_name.is_dot() { Err(Error::InvalidName) } else { self.current(entry) }
    }

    /// As [`Self::current`], for what must be a file, and where it is on the device.
    #[inline]
    pub fn current_file(&mut self, entry: &Entry) -> Result<(Item, Place)> {
        let item = self.current(entry)?;
        if item.entry.is_dir() {
            return Err(Error::IsDirectory);
        }
        let directory = self.directories.get(&mut self.store, entry.parent)?;
        let address = directory.address(&mut self.store, entry.slot)?;
        Ok((item, Place { dir: entry.parent, slot: entry.slot, address }))
    }

    fn find(&mut self, dir: DirId, name: Name) -> Result<Option<Item>> {
        let directory = self.directories.get(&mut self.store, dir)?;
        let before = directory.heap_bytes();
        let found = directory.find(&mut self.store, name);
        if directory.heap_bytes() > before {
            self.directories.trim(dir, self.store.state.budget.index_bytes);
        }
        found
    }

    #[inline]
    pub fn lookup(&mut self, dir: DirId, name: Name) -> Result<Entry> {
        match &mut self.find(dir, name) {
            Ok(Some(item)) => Ok(self.describe(dir, item)),
            Ok(None) => Err(Error::NotFound),
            Err(error) => Err(*error),
        }
    }

    #[inline]
    pub fn next_entry(&mut self, dir: DirId, slot: u32) -> Result<Option<Entry>> {
        if slot > 0 && dir != DirId::ROOT && !self.store.regions().holds(Cluster(dir.0)) {
            // A search cannot have got this far: its state is made up, and the volume is not to blame.
            return Err(Error::NotFound);
        }
        match &mut self.directories.get(&mut self.store, dir)?.next_item(&mut self.store, slot) {
            Ok(item) => Ok(item.as_mut().map(|item| self.describe(dir, item))),
            Err(error) => Err(*error),
        }
    }

    /// Chooses how to store a new name. It may be that of the entry in slot `own`.
    fn naming<'n>(&mut self, dir: DirId, name: Name<'n>, own: Option<u32>) -> Result<Naming<'n>> {
        Naming::choose(name, self.directories.code_page, &mut |text| {
            Ok(self.find(dir, Name::Long(text))?.is_some_and(|item| Some(item.slot()) != own))
        })
    }

    fn describe_new(&self, dir: DirId, first: u32, slots: &[ShortEntry], naming: &Naming) -> Entry {
        let (entry, long_name) = (slots[slots.len() - 1], naming.long.map(Into::into));
        self.describe(dir, &mut Item { slots: first..first + slots.len() as u32, entry, long_name })
    }

    pub fn create(&mut self, dir: DirId, name: Name, mut metadata: Metadata) -> Result<Entry> {
        metadata.attributes.remove(Attributes::LABEL);
        let is_dir = metadata.attributes.contains(Attributes::DIRECTORY);
        let naming = self.naming(dir, name, None)?;
        let mut slots = naming.slots(ShortEntry::new(naming.short, metadata, Cluster::NONE, 0));
        let directory = self.directories.get(&mut self.store, dir)?;
        let room = directory.find_room(&mut self.store, slots.len(), is_dir.into())?;
        self.change(|store, directories| {
            if let Some(entry) = slots.last_mut().filter(|_| is_dir) {
                let cluster = stage_new_directory(store, dir, metadata)?;
                entry.set_first_cluster(store.regions().fat_type, cluster);
            }
            directories.get(store, dir)?.stage_insert(store, room.start, &slots, naming.long)
        })?;
        Ok(self.describe_new(dir, room.start, &slots, &naming))
    }

    pub fn remove(&mut self, entry: &Entry) -> Result<()> {
        let item = self.current_undotted(entry)?;
        let mut chain = if item.entry.is_dir() {
            self.take_empty_directory(DirId(self.node(&item.entry)))?
        } else {
            self.chain_to_free(entry, item.entry)?
        };
        self.change(|store, directories| {
            let directory = directories.get(store, entry.parent)?;
            directory.forget(item.slots.clone());
            directory.stage_erase(store, item.slots)?;
            chain.stage_cut(store, 0)
        })?;
        self.files.disown(entry.parent, entry.slot);
        Ok(())
    }

    /// The clusters that go with a file's entry. A file that is open keeps them until it is closed.
    pub fn chain_to_free(&mut self, entry: &Entry, stored: ShortEntry) -> Result<Chain> {
        match self.files.at(entry.parent, entry.slot).map(|file| file.id) {
            Some(id) => self.files.loaded(&mut self.store, id).map(|_| Chain::default()),
            None => self.files.take_chain(&mut self.store, stored),
        }
    }

    fn take_empty_directory(&mut self, id: DirId) -> Result<Chain> {
        let directory = self.directories.get(&mut self.store, id)?;
        let mut slot = 0;
        while let Some(item) = directory.next_item(&mut self.store, slot)? {
            if !item.entry.short_name().is_dot() {
                return Err(Error::NotEmpty);
            }
            slot = item.slots.end;
        }
        let chain = directory.chain.take().unwrap_or_default();
        self.directories.forget(id);
        Ok(chain)
    }

    pub fn rename(&mut self, entry: &Entry, dir: DirId, name: Name) -> Result<Entry> {
        let old = self.current_undotted(entry)?;
        let stays = dir == entry.parent;
        let moves_directory = old.entry.is_dir() && !stays;
        let dot_dot = moves_directory.then(|| self.dot_dot_for_move(&old.entry, dir));
        let dot_dot = dot_dot.transpose()?.flatten();
        let naming = self.naming(dir, name, stays.then_some(entry.slot))?;
        let slots = naming.slots(old.entry);
        let directory = self.directories.get(&mut self.store, dir)?;
        // Over the old name, if one write of one sector does it. Otherwise beside it.
        let over = old.slots.end.checked_sub(slots.len() as u32).filter(|&first| {
            stays && first >= old.slots.start && first / SECTOR_SLOTS == entry.slot / SECTOR_SLOTS
        });
        let first = match over {
            Some(first) => first,
            None => directory.find_room(&mut self.store, slots.len(), 0)?.start,
        };
        let address = self.change(|store, directories| {
            let directory = directories.get(store, dir)?;
            if over.is_some() {
                directory.forget(old.slots.clone());
                let address = directory.stage_slots(store, first, &slots, naming.long)?;
                return directory.stage_erase(store, old.slots.start..first).map(|()| address);
            }
            let address = directory.stage_insert(store, first, &slots, naming.long)?;
            if let Some(dot_dot) = dot_dot {
                let fat_type = store.regions().fat_type;
                store.edit_slot(Step::DotDot, dot_dot)?.set_first_cluster(fat_type, Cluster(dir.0));
            }
            let source = directories.get(store, entry.parent)?;
            source.forget(old.slots.clone());
            source.stage_erase(store, old.slots).map(|()| address)
        })?;
        let renamed = self.describe_new(dir, first, &slots, &naming);
        if let Some(file) = self.files.at(entry.parent, entry.slot) {
            file.place = Place { dir, slot: renamed.slot, address };
            file.stored = slots[slots.len() - 1];
        }
        Ok(renamed)
    }

    /// Checks that a directory may move into `target`, and finds the `..` that must follow.
    fn dot_dot_for_move(
        &mut self,
        entry: &ShortEntry,
        target: DirId,
    ) -> Result<Option<SlotAddress>> {
        let moved = DirId(self.node(entry));
        // Brent's method, in case the `..` entries go round in a circle.
        let (mut ancestor, mut mark, mut steps) = (target, moved, 0_u32);
        while ancestor != DirId::ROOT {
            if ancestor == moved {
                return Err(Error::IntoItself);
            }
            if ancestor == mark {
                return Err(Error::Damaged(Damage::Loop));
            }
            steps += 1;
            if steps.is_power_of_two() {
                mark = ancestor;
            }
            ancestor = DirId(self.lookup(ancestor, Name::Short(ShortName::DOT_DOT))?.node);
        }
        let directory = self.directories.get(&mut self.store, moved)?;
        let present = directory.has_dot(&mut self.store, DOT_DOT_SLOT, ShortName::DOT_DOT)?;
        present.then(|| directory.address(&mut self.store, DOT_DOT_SLOT)).transpose()
    }

    pub fn set_metadata(&mut self, entry: &Entry, metadata: Metadata) -> Result<()> {
        let mut changed = self.current(entry)?.entry;
        apply_metadata(&mut changed, metadata);
        self.change(|store, directories| {
            *directories.get(store, entry.parent)?.edit(store, Step::Entry, entry.slot)? = changed;
            Ok(())
        })?;
        if let Some(file) = self.files.at(entry.parent, entry.slot) {
            file.stored = changed;
        }
        Ok(())
    }

    /// Opens a file, under `unused` if it is not open already.
    pub fn open(&mut self, entry: &Entry, unused: FileId) -> Result<FileId> {
        let (Item { entry: stored, .. }, place) = self.current_file(entry)?;
        if let Some(file) = self.files.at(entry.parent, entry.slot) {
            file.opens += 1;
            return Ok(file.id);
        }
        self.files.add(File::new(unused, place, stored, 1));
        Ok(unused)
    }
}

/// Makes the first cluster of a new directory in `parent`.
fn stage_new_directory(store: &mut Store, parent: DirId, metadata: Metadata) -> Result<Cluster> {
    let run = store.reserve(1)?;
    let metadata = Metadata { attributes: Attributes::DIRECTORY, ..metadata };
    let dots = [(ShortName::DOT, run.first), (ShortName::DOT_DOT, Cluster(parent.0))];
    let dots = dots.map(|(name, cluster)| ShortEntry::new(name, metadata, cluster, 0));
    store.write_directory_cluster(run.first, &dots)?;
    store.stage_chain(run, Link::End)?;
    Ok(run.first)
}
