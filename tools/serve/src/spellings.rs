//! The host spellings of names that DOS has deleted or renamed.
//!
//! Programs save a file by deleting or renaming the old one and making a new one. They know it as
//! `MAKEFILE` or `ALONGN~1.TXT`, and it must be `Makefile` or `A long name.txt` again.

use crate::listing::Item;
use crate::names;
use std::collections::BTreeMap;
use vfs::{CodePage, DirId, Name, fold_case};

/// By directory and name in capitals, the newer half first. The older is dropped to make room.
pub struct Spellings {
    halves: [BTreeMap<(DirId, String), Item>; 2],
    half_limit: usize,
}

fn capitals(name: &str) -> String {
    name.chars().map(fold_case).collect()
}

impl Spellings {
    pub fn new(limit: usize) -> Self {
        Self { halves: Default::default(), half_limit: limit }
    }

    pub fn remember(&mut self, dir: DirId, item: &Item, code_page: CodePage) {
        let is_usual = *names::lower(item.short, code_page).as_bytes() == *item.host;
        let long = names::long(&item.host).map(capitals);
        for name in long.into_iter().chain([item.short.decode(code_page)]) {
            let key = (dir, name);
            self.halves.iter_mut().for_each(|half| drop(half.remove(&key)));
            if !is_usual {
                self.halves[0].insert(key, item.clone());
            }
        }
        if self.halves[0].len() >= self.half_limit {
            self.halves[1] = std::mem::take(&mut self.halves[0]);
        }
    }

    /// What had this name last. A name with small letters says for itself how it is spelled.
    pub fn recall(&self, dir: DirId, name: Name<'_>, code_page: CodePage) -> Option<&Item> {
        let key = match name {
            Name::Short(short) => (dir, short.decode(code_page)),
            Name::Long(long) => (dir, long.into()),
            Name::Real(_) => return None,
        };
        self.halves.iter().find_map(|half| half.get(&key))
    }
}
