//! The names in one directory, each with a slot and an 8.3 name that it keeps while it is there.

use crate::aliases::Register;
use crate::names;
use hashbrown::HashTable;
use os::{Identity, Stat};
use std::cmp::Ordering;
use vfs::{CodePage, ShortName, same_long_name};

/// Changes whenever a directory's names do, as far as the host's clock can tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp(Identity, (i64, i64), (i64, i64));

impl Stamp {
    pub fn of(stat: &Stat) -> Self {
        Self(stat.identity, stat.modified, stat.changed)
    }
}

#[derive(Clone)]
pub struct Item {
    pub host: Box<[u8]>,
    pub short: ShortName,
}

/// A name that a scan found and the listing lacks.
#[derive(PartialEq, Eq)]
pub struct Arrival {
    pub host: Box<[u8]>,
    pub is_directory: bool,
    pub inode: u64,
}

impl Ord for Arrival {
    fn cmp(&self, other: &Self) -> Ordering {
        let [ours, theirs] = [self, other].map(|it| it.host.iter().map(u8::to_ascii_uppercase));
        (other.is_directory.cmp(&self.is_directory))
            .then_with(|| ours.cmp(theirs))
            .then_with(|| self.host.cmp(&other.host))
    }
}

impl PartialOrd for Arrival {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Default)]
pub struct Listing {
    /// An item with an empty host name is a free slot.
    items: Vec<Item>,
    free: Vec<u32>,
    by_host: HashTable<u32>,
    by_short: HashTable<u32>,
}

/// The table takes its tags from the top of a hash, which is as wide as a pointer.
pub fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

fn host_key(host: &[u8]) -> u64 {
    widen(names::hash_without_case(host))
}

fn short_key(short: ShortName) -> u64 {
    widen(names::hash_bytes(&short.0))
}

impl Listing {
    pub fn slots(&self) -> usize {
        self.items.len()
    }

    /// The items from `index` on.
    pub fn from(&self, index: u32) -> impl Iterator<Item = (u32, &Item)> {
        let rest = self.items.get(index as usize..).unwrap_or_default();
        rest.iter()
            .zip(index..)
            .map(|(item, index)| (index, item))
            .filter(|(_, item)| !item.host.is_empty())
    }

    pub fn item(&self, index: u32) -> &Item {
        &self.items[index as usize]
    }

    pub fn find_exact(&self, host: &[u8]) -> Option<u32> {
        self.by_host.find(host_key(host), |&index| *self.item(index).host == *host).copied()
    }

    pub fn find_short(&self, short: ShortName) -> Option<u32> {
        self.by_short.find(short_key(short), |&index| self.item(index).short == short).copied()
    }

    /// Whether a host name is, to the letter, an alias that another name had first.
    pub fn is_anothers_alias(&self, host: &[u8], page: CodePage) -> bool {
        let short = host.contains(&b'~').then(|| names::spelled(host, page)).flatten();
        short.filter(|short| short.decode(page).as_bytes() == host).is_some_and(|short| {
            let holder = self.find_short(short).map(|index| &self.item(index).host);
            holder.is_some_and(|holder| names::spelled(holder, page) != Some(short))
        })
    }

    /// The names that are the same as this one but for case.
    fn alike(&self, name: &str) -> impl Iterator<Item = u32> {
        let is_same = move |&index: &u32| {
            str::from_utf8(&self.item(index).host).is_ok_and(|host| same_long_name(host, name))
        };
        self.by_host.iter_hash(host_key(name.as_bytes())).copied().filter(is_same)
    }

    pub fn find_long(&self, name: &str) -> Option<u32> {
        self.alike(name).min()
    }

    pub fn has_twin(&self, host: &[u8]) -> bool {
        let is_other = |index| *self.item(index).host != *host;
        str::from_utf8(host).is_ok_and(|name| self.alike(name).any(is_other))
    }

    /// Adds names in an order that does not depend on the host's: directories first, and by name.
    /// Their aliases go by inode, which is the nearest to their age that a listing tells.
    pub fn add_all(
        &mut self,
        mut arrivals: Vec<Arrival>,
        page: CodePage,
        register: &mut Register<'_>,
    ) {
        arrivals.sort_unstable();
        self.items.reserve_exact(arrivals.len().saturating_sub(self.free.len()));
        let mut turns = Vec::with_capacity(arrivals.len());
        for Arrival { host, inode, .. } in arrivals {
            turns.push((names::claim(&host, page), inode, self.place(host)));
        }
        turns.sort_unstable();
        for (_, _, index) in turns {
            self.give_short_name(index, None, page, register);
        }
    }

    /// Adds a name in the slot that was freed last, so a rename keeps its slot. It gets the 8.3
    /// name that it `had`, if that is free.
    pub fn add(
        &mut self,
        host: &[u8],
        had: Option<ShortName>,
        page: CodePage,
        register: &mut Register<'_>,
    ) -> u32 {
        self.find_exact(host).unwrap_or_else(|| {
            let index = self.place(host.into());
            self.give_short_name(index, had, page, register);
            index
        })
    }

    fn place(&mut self, host: Box<[u8]>) -> u32 {
        let (key, item) = (host_key(&host), Item { host, short: ShortName::DOT });
        let index = self.free.pop().unwrap_or(self.items.len() as u32);
        match self.items.get_mut(index as usize) {
            Some(slot) => *slot = item,
            None => self.items.push(item),
        }
        let items = &self.items;
        self.by_host.insert_unique(key, index, |&index| host_key(&items[index as usize].host));
        index
    }

    fn free_alias(&self, host: &[u8], register: &mut Register<'_>) -> ShortName {
        let mut attempt = 0;
        loop {
            let alias = names::alias(host, attempt);
            if let Some(holder) = self.find_short(alias) {
                // A hashed alias needs a record only once a second name wants it.
                register.record(alias, &self.item(holder).host);
            } else if !register.is_anothers(alias, host)
                && (attempt >= names::NUMBERED || register.record(alias, host))
            {
                return alias;
            }
            attempt += 1;
        }
    }

    fn give_short_name(
        &mut self,
        index: u32,
        had: Option<ShortName>,
        page: CodePage,
        register: &mut Register<'_>,
    ) {
        let host = &self.item(index).host;
        let short = had
            .or_else(|| names::spelled(host, page))
            .filter(|&short| self.find_short(short).is_none() && !register.is_anothers(short, host))
            .unwrap_or_else(|| self.free_alias(host, register));
        self.items[index as usize].short = short;
        let rehash = |&index: &u32| short_key(self.items[index as usize].short);
        self.by_short.insert_unique(short_key(short), index, rehash);
    }

    pub fn remove(&mut self, index: u32) {
        let item = &mut self.items[index as usize];
        let host = std::mem::take(&mut item.host);
        if host.is_empty() {
            return;
        }
        let keys = [host_key(&host), short_key(item.short)];
        for (table, key) in [&mut self.by_host, &mut self.by_short].into_iter().zip(keys) {
            if let Ok(entry) = table.find_entry(key, |&other| other == index) {
                entry.remove();
            }
        }
        self.free.push(index);
    }
}
