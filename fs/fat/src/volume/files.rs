//! The open files of one disk, and the chains of those that were closed last.

use super::chain::Chain;
use super::file::File;
use super::store::Store;
use super::table::Remainder;
use crate::Cluster;
use crate::dirent::ShortEntry;
use alloc::vec::Vec;
use vfs::{DirId, Error, FileId, Result};

const CLOSED_CHAINS: usize = 4;
/// Of more open files than this, each remembers only [`FEW_EXTENTS`].
const FEW_FILES: usize = 8;
const FEW_EXTENTS: usize = 16;

#[derive(Default)]
pub struct Files {
    /// In the order of their ids.
    pub open: Vec<File>,
    /// Oldest first. Batch files and overlays are opened again and again.
    closed: Vec<Chain>,
}

impl Files {
    /// A file that is not here is on another disk.
    #[inline]
    fn index(&self, id: FileId) -> Result<usize> {
        self.open.binary_search_by_key(&id, |file| file.id).map_err(|_| Error::WrongDisk)
    }

    pub fn get(&mut self, id: FileId) -> Result<&mut File> {
        self.index(id).map(|index| &mut self.open[index])
    }

    pub fn index_at(&self, dir: DirId, slot: u32) -> Option<usize> {
        self.open
            .iter()
            .position(|file| !file.removed && (file.place.dir, file.place.slot) == (dir, slot))
    }

    /// The open file whose entry is there.
    pub fn at(&mut self, dir: DirId, slot: u32) -> Option<&mut File> {
        self.index_at(dir, slot).map(|index| &mut self.open[index])
    }

    /// Tells the file that is open there, if one is, that its entry is gone.
    pub fn disown(&mut self, dir: DirId, slot: u32) {
        if let Some(file) = self.at(dir, slot) {
            file.removed = true;
        }
    }

    pub fn add(&mut self, file: File) {
        self.open.insert(self.open.partition_point(|other| other.id < file.id), file);
    }

    /// A file with its chain.
    #[inline]
    pub fn loaded(&mut self, store: &mut Store, id: FileId) -> Result<&mut File> {
        let index = self.index(id)?;
        if !self.open[index].loaded {
            self.open[index].chain = self.take_chain(store, self.open[index].stored)?;
            self.open[index].loaded = true;
        }
        Ok(&mut self.open[index])
    }

    /// The chain of a file's entry, which is no longer remembered here.
    pub fn take_chain(&mut self, store: &mut Store, entry: ShortEntry) -> Result<Chain> {
        let first = entry.first_cluster(store.regions().fat_type);
        if let Some(index) = self.closed.iter().position(|chain| chain.first() == first) {
            return Ok(self.closed.remove(index));
        }
        let most =
            if self.open.len() > FEW_FILES { FEW_EXTENTS } else { store.state.budget.extents };
        Chain::load_file(store, first, store.clusters_for(entry.size.get()), most)
    }

    /// A file with its chain, and with the right to a draft, which another may have to give up.
    #[inline]
    pub fn writable(&mut self, store: &mut Store, id: FileId) -> Result<&mut File> {
        if !self.get(id)?.draft.is_allocated() {
            let drafts = self.open.iter().filter(|file| file.draft.is_allocated()).count();
            let newest = self.open.iter_mut().rfind(|file| file.draft.is_allocated());
            if let Some(other) = newest.filter(|_| drafts >= store.state.budget.drafts) {
                other.retire_draft(store)?;
            }
        }
        self.loaded(store, id)
    }

    /// Undoes one open. Returns the file if it was the last.
    pub fn release(&mut self, id: FileId) -> Option<File> {
        let index = self.index(id).ok()?;
        self.open[index].opens -= 1;
        (self.open[index].opens == 0).then(|| self.open.remove(index))
    }

    pub fn close(&mut self, store: &mut Store, id: FileId) {
        let Some(mut file) = self.release(id) else { return };
        file.chain.release_pending(store, 0);
        let (first, count) = (file.chain.first(), file.chain.linked_clusters());
        if file.removed {
            store.state.unfreed.push(Remainder { first, count });
            store.try_freeing();
        } else if first != Cluster::NONE && count == store.clusters_for(file.stored.size.get()) {
            self.closed.retain(|chain| chain.first() != first);
            if self.closed.len() == CLOSED_CHAINS {
                self.closed.remove(0);
            }
            self.closed.push(file.chain);
        }
    }

    pub fn have_changes(&self) -> bool {
        self.open.iter().any(File::is_dirty)
    }

    pub fn forget_closed(&mut self) {
        self.closed.clear();
    }

    /// Commits every file that can be, and reports the first that cannot.
    pub fn commit_all(&mut self, store: &mut Store) -> Result<()> {
        self.open.iter_mut().map(|file| file.commit(store, None)).fold(Ok(()), Result::and)
    }

    /// Makes the pending clusters of these files the only reserved ones.
    pub fn reserve_pending(&self, store: &mut Store) {
        store.state.space.release_all();
        let pending = self.open.iter().flat_map(|file| file.chain.pending());
        pending.for_each(|run| store.state.space.claim(run));
    }
}
