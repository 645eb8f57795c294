//! The directories that were used last, as many as memory allows.

use super::directory::Directory;
use super::store::Store;
use crate::Cluster;
use alloc::vec::Vec;
use vfs::{CodePage, DirId, Result};

const MAX_DIRECTORIES: usize = 24;

struct Recent {
    last_used: u32,
    directory: Directory,
}

pub struct Directories {
    recent: Vec<Recent>,
    clock: u32,
    root: Cluster,
    pub code_page: CodePage,
}

impl Directories {
    /// `root` is the root directory's first cluster, if it has one.
    pub fn new(root: Cluster, code_page: CodePage) -> Self {
        Self { recent: Vec::new(), clock: 0, root, code_page }
    }

    /// The directory that a `..` entry with this cluster means.
    pub fn parent_id(&self, cluster: Cluster) -> DirId {
        if cluster == self.root { DirId::ROOT } else { DirId(cluster.0) }
    }

    #[inline]
    pub fn get(&mut self, store: &mut Store, id: DirId) -> Result<&mut Directory> {
        let index = match self.recent.iter().position(|recent| recent.directory.id == id) {
            Some(index) => index,
            None => self.load(store, id)?,
        };
        self.clock = self.clock.wrapping_add(1);
        let recent = &mut self.recent[index];
        recent.last_used = self.clock;
        Ok(&mut recent.directory)
    }

    #[cold]
    fn load(&mut self, store: &mut Store, id: DirId) -> Result<usize> {
        let first = if id == DirId::ROOT { self.root } else { Cluster(id.0) };
        let directory = Directory::load(store, id, first, self.code_page)?;
        self.recent.push(Recent { last_used: self.clock, directory });
        self.trim(id, store.state.budget.index_bytes);
        Ok(self.recent.iter().position(|recent| recent.directory.id == id).unwrap_or_default())
    }

    /// Drops the directories longest unused until all but the largest fit in `bytes`. The largest
    /// has an allowance of its own, so that a path can lead to it without pushing it out.
    pub fn trim(&mut self, keep: DirId, bytes: usize) {
        loop {
            let sizes = self.recent.iter().map(|recent| recent.directory.heap_bytes());
            let (all, largest) =
                sizes.fold((0, 0), |(all, most), size| (all + size, size.max(most)));
            if all - largest <= bytes && self.recent.len() <= MAX_DIRECTORIES {
                return;
            }
            let others = self.recent.iter().filter(|recent| recent.directory.id != keep);
            let oldest = others.max_by_key(|recent| self.clock.wrapping_sub(recent.last_used));
            let Some(id) = oldest.map(|recent| recent.directory.id) else { return };
            self.forget(id);
        }
    }

    pub fn forget(&mut self, id: DirId) {
        if let Some(index) = self.recent.iter().position(|recent| recent.directory.id == id) {
            self.recent.swap_remove(index);
        }
    }

    pub fn forget_all(&mut self) {
        self.recent.clear();
    }
}
