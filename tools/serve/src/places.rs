//! Numbers for the directories that DOS has met. A number stands for a path without links.

use crate::listing::widen;
use crate::names;
use hashbrown::HashTable;
use vfs::{DirId, Error, Result};

struct Place {
    parent: DirId,
    name: Box<[u8]>,
}

pub struct Places {
    places: Vec<Place>,
    by_name: HashTable<DirId>,
    limit: usize,
}

fn key(parent: DirId, name: &[u8]) -> u64 {
    widen(names::hash_bytes(name) ^ parent.0.wrapping_mul(0x9E37_79B9))
}

impl Places {
    pub fn new(limit: usize) -> Self {
        let root = Place { parent: DirId::ROOT, name: Box::default() };
        Self { places: vec![root], by_name: HashTable::new(), limit }
    }

    /// `dir` and the directories above it, short of the root.
    fn lineage(&self, dir: DirId) -> impl Iterator<Item = DirId> {
        std::iter::successors(Some(dir), |&dir| Some(self.parent(dir)))
            .take_while(|&dir| dir != DirId::ROOT)
    }

    pub fn path(&self, dir: DirId) -> Result<Vec<u8>> {
        self.places.get(dir.0 as usize).ok_or(Error::NotFound)?;
        let mut names: Vec<_> =
            self.lineage(dir).map(|dir| &*self.places[dir.0 as usize].name).collect();
        names.reverse();
        Ok(names.join(&b'/'))
    }

    pub fn parent(&self, dir: DirId) -> DirId {
        self.places.get(dir.0 as usize).map_or(DirId::ROOT, |place| place.parent)
    }

    pub fn is_within(&self, dir: DirId, ancestor: DirId) -> bool {
        self.lineage(dir).any(|dir| dir == ancestor)
    }

    pub fn find(&self, parent: DirId, name: &[u8]) -> Option<DirId> {
        let is_it = |dir: &DirId| {
            let place = &self.places[dir.0 as usize];
            place.parent == parent && *place.name == *name
        };
        self.by_name.find(key(parent, name), is_it).copied()
    }

    pub fn child(&mut self, parent: DirId, name: &[u8]) -> Result<DirId> {
        if let Some(dir) = self.find(parent, name) {
            return Ok(dir);
        }
        if self.places.len() >= self.limit {
            return Err(Error::OutOfMemory);
        }
        let dir = DirId(self.places.len() as u32);
        self.places.push(Place { parent, name: name.into() });
        self.index(dir);
        Ok(dir)
    }

    /// Follows a rename. `parent` must not be within `dir`.
    pub fn relocate(&mut self, dir: DirId, parent: DirId, name: &[u8]) {
        for stale in [Some(dir), self.find(parent, name)].into_iter().flatten() {
            let place = &self.places[stale.0 as usize];
            let found = self.by_name.find_entry(key(place.parent, &place.name), |&id| id == stale);
            if let Ok(entry) = found {
                entry.remove();
            }
        }
        self.places[dir.0 as usize] = Place { parent, name: name.into() };
        self.index(dir);
    }

    fn index(&mut self, dir: DirId) {
        let key_of = |dir: &DirId| {
            let place = &self.places[dir.0 as usize];
            key(place.parent, &place.name)
        };
        self.by_name.insert_unique(key_of(&dir), dir, key_of);
    }
}
