//! Putting one file in the place of another.
//!
//! The old entry keeps its slot and its names. One write of it makes it point to the new clusters,
//! and only then are the old ones freed. So after any power cut the file is whole, old or new.

use super::file::File;
use super::file_edit::apply_metadata;
use super::journal::Step;
use super::tree::Tree;
use crate::Cluster;
use crate::dirent::ShortEntry;
use vfs::{Entry, Error, FileId, Metadata, Result};

impl Tree<'_> {
    pub fn open_successor(&mut self, old: &Entry, id: FileId) -> Result<()> {
        let (item, place) = self.current_file(old)?;
        let mut empty = ShortEntry { size: 0.into(), ..item.entry };
        empty.set_first_cluster(self.store.regions().fat_type, Cluster::NONE);
        let mut successor = File::new(id, place, empty, 1);
        successor.removed = true;
        self.files.add(successor);
        Ok(())
    }

    pub fn succeed(&mut self, id: FileId, old: &Entry, metadata: Metadata) -> Result<()> {
        let (item, place) = self.current_file(old)?;
        let mut old_chain = self.chain_to_free(old, item.entry)?;
        let successor = self.files.loaded(&mut self.store, id)?;
        if !successor.removed {
            return Err(Error::Denied);
        }
        successor.retire_draft(&mut self.store)?;
        let mut stored = ShortEntry { size: successor.size.into(), ..item.entry };
        stored.set_first_cluster(self.store.regions().fat_type, successor.chain.first());
        apply_metadata(&mut stored, metadata);
        self.store.change(|store| {
            successor.chain.stage_pending(store)?;
            *store.edit_slot(Step::Entry, place.address)? = stored;
            old_chain.stage_cut(store, 0)
        })?;
        successor.chain.linked();
        self.files.disown(old.parent, old.slot);
        let successor = self.files.get(id)?;
        successor.place = place;
        successor.stored = stored;
        successor.removed = false;
        Ok(())
    }

    pub fn rename_over(&mut self, entry: &Entry, old: &Entry) -> Result<()> {
        let (moved, from) = self.current_file(entry)?;
        let (item, place) = self.current_file(old)?;
        if from.address == place.address {
            return Err(Error::AlreadyExists);
        }
        let first = |entry: ShortEntry| entry.first_cluster(self.store.regions().fat_type);
        // A move that a power cut interrupted has left both names on one chain.
        let shares_chain = first(moved.entry) == first(item.entry);
        if shares_chain && first(item.entry) != Cluster::NONE && self.is_open(old) {
            return Err(Error::Denied);
        }
        let mut old_chain = match shares_chain {
            true => Default::default(),
            false => self.chain_to_free(old, item.entry)?,
        };
        let stored = ShortEntry { name: item.entry.name, case: item.entry.case, ..moved.entry };
        self.change(|store, directories| {
            *store.edit_slot(Step::Entry, place.address)? = stored;
            let source = directories.get(store, entry.parent)?;
            source.forget(moved.slots.clone());
            source.stage_erase(store, moved.slots)?;
            old_chain.stage_cut(store, 0)
        })?;
        self.files.disown(old.parent, old.slot);
        if let Some(file) = self.files.at(entry.parent, entry.slot) {
            file.place = place;
            file.stored = stored;
        }
        Ok(())
    }

    fn is_open(&self, entry: &Entry) -> bool {
        self.files.index_at(entry.parent, entry.slot).is_some()
    }
}
