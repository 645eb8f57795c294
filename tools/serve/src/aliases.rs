//! Who has had which alias, so that none passes to another name while the machine runs.
//!
//! A number (`PROGRA~1`) depends on a name's neighbours, and listings are forgotten and made anew.
//! This record outlives them, and the files too.

use crate::listing::widen;
use crate::names;
use hashbrown::HashTable;
use vfs::{DirId, ShortName};

/// Both names are kept as hashes.
struct Grant {
    dir: DirId,
    alias: u32,
    holder: u32,
}

impl Grant {
    fn key(&self) -> u64 {
        widen(self.alias ^ self.dir.0.wrapping_mul(0x9E37_79B9))
    }

    fn is_for_same_alias(&self, other: &Self) -> bool {
        (self.dir, self.alias) == (other.dir, other.alias)
    }
}

pub struct Aliases {
    grants: HashTable<Grant>,
    limit: usize,
}

/// The aliases of one directory.
pub struct Register<'a> {
    aliases: &'a mut Aliases,
    dir: DirId,
}

impl Aliases {
    pub fn new(limit: usize) -> Self {
        Self { grants: HashTable::new(), limit }
    }

    pub fn of(&mut self, dir: DirId) -> Register<'_> {
        Register { aliases: self, dir }
    }
}

impl Register<'_> {
    fn grant(&self, alias: ShortName, host: &[u8]) -> Grant {
        Grant { dir: self.dir, alias: names::hash_bytes(&alias.0), holder: names::hash_bytes(host) }
    }

    /// Whether an alias has stood for a name other than `host`.
    pub fn is_anothers(&self, alias: ShortName, host: &[u8]) -> bool {
        alias.0.contains(&b'~') && {
            let new = self.grant(alias, host);
            let old = self.aliases.grants.find(new.key(), |old| old.is_for_same_alias(&new));
            old.is_some_and(|old| old.holder != new.holder)
        }
    }

    /// Notes that an alias stands for `host`, and says whether there was room to.
    pub fn record(&mut self, alias: ShortName, host: &[u8]) -> bool {
        let new = self.grant(alias, host);
        let Aliases { grants, limit } = self.aliases;
        if let Some(old) = grants.find_mut(new.key(), |old| old.is_for_same_alias(&new)) {
            *old = new;
        } else if grants.len() < *limit {
            grants.insert_unique(new.key(), new, Grant::key);
        } else {
            return false;
        }
        true
    }
}
