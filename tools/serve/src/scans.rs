//! Keeping listings true to the host, with few scans and in bounded memory.
//!
//! A directory is scanned again when its stamp has changed. A stamp can miss a change that comes
//! within a tick of the host's clock after another, so a listing stays in doubt until two scans
//! have seen the same stamp, and is then scanned again as often as the calls made on it pay for.

use crate::Folder;
use crate::listing::{Arrival, Listing, Stamp};
use os::Listed;
use std::collections::{BTreeMap, HashMap};
use vfs::{DirId, Error, Result};

/// The names that may be scanned, to settle a doubt, for each call on the directory.
const NAMES_PER_CALL: usize = 32;
/// The names that take as much memory as an empty listing.
const NAMES_PER_LISTING: usize = 8;

#[derive(Default)]
pub struct Scan {
    pub listing: Listing,
    /// Of the directory as the listing has it. None if the listing is known to be behind.
    pub stamp: Option<Stamp>,
    /// While in doubt, the calls since the last scan.
    doubted_calls: Option<usize>,
    /// The directory has more names than fit, and the listing has none of them.
    overflows: bool,
}

struct Held {
    scan: Scan,
    /// Its key in [`Scans::by_use`].
    used: u64,
    /// Its share of [`Scans::total`].
    cost: usize,
}

/// The listings in memory. A search goes by slots, which a listing that is made anew may number
/// otherwise, so one is forgotten only for lack of room.
#[derive(Default)]
pub struct Scans {
    held: HashMap<DirId, Held>,
    by_use: BTreeMap<u64, DirId>,
    total: usize,
}

impl Scans {
    pub fn get(&mut self, dir: DirId) -> Option<&mut Scan> {
        if self.by_use.last_key_value()?.1 != &dir {
            let scan = self.take(dir)?;
            self.put(dir, scan);
        }
        self.held.get_mut(&dir).map(|held| &mut held.scan).filter(|scan| !scan.overflows)
    }

    pub fn take(&mut self, dir: DirId) -> Option<Scan> {
        let held = self.held.remove(&dir)?;
        self.by_use.remove(&held.used);
        self.total -= held.cost;
        Some(held.scan)
    }

    fn put(&mut self, dir: DirId, scan: Scan) {
        self.recount_latest();
        let used = self.by_use.last_key_value().map_or(0, |(used, _)| used + 1);
        self.by_use.insert(used, dir);
        self.held.insert(dir, Held { scan, used, cost: 0 });
    }

    /// Only the listing that was used last can have grown.
    fn recount_latest(&mut self) {
        let latest = self.by_use.last_key_value().and_then(|(_, dir)| self.held.get_mut(dir));
        if let Some(held) = latest {
            self.total -= held.cost;
            held.cost = held.scan.listing.slots() + NAMES_PER_LISTING;
            self.total += held.cost;
        }
    }

    /// Forgets the listings used longest ago, until there is room for one more with so many slots.
    fn make_room(&mut self, slots: usize, limit: usize) {
        self.recount_latest();
        while self.total + slots > limit
            && let Some((_, &dir)) = self.by_use.first_key_value()
        {
            self.take(dir);
        }
    }
}

impl Scan {
    fn is_current(&mut self, stamp: Stamp) -> bool {
        self.doubted_calls = self.doubted_calls.map(|calls| calls + 1);
        let is_due = |calls| calls * NAMES_PER_CALL >= self.listing.slots();
        self.overflows || self.stamp == Some(stamp) && !self.doubted_calls.is_some_and(is_due)
    }

    /// Takes the stamp that a change of DOS's own has left on the directory.
    pub fn adopt(&mut self, stamp: Stamp) {
        self.stamp = Some(stamp);
        self.doubted_calls.get_or_insert(0);
    }
}

impl Folder {
    pub(crate) fn stamp(&mut self, dir: DirId) -> Result<Stamp> {
        Ok(Stamp::of(&self.directory_itself(dir)?.stat))
    }

    /// The directory's listing as it is now. Fails with `OutOfMemory` if it has too many names.
    pub(crate) fn current_listing(&mut self, dir: DirId) -> Result<&Listing> {
        let stamp = self.stamp(dir)?;
        let mut scan = self.scans.take(dir).unwrap_or_default();
        if !scan.is_current(stamp) {
            match self.rescan(dir, &mut scan.listing) {
                Err(Error::OutOfMemory) => scan = Scan { overflows: true, ..Scan::default() },
                result => result?,
            }
            scan.doubted_calls = (scan.stamp != Some(stamp)).then_some(0);
            scan.stamp = Some(stamp);
            self.scans.make_room(scan.listing.slots(), self.name_limit());
        }
        self.scans.put(dir, scan);
        self.scans.get(dir).map(|scan| &scan.listing).ok_or(Error::OutOfMemory)
    }

    /// The directory's listing as it was last seen.
    pub(crate) fn listing(&mut self, dir: DirId) -> Result<&Listing> {
        if self.scans.get(dir).is_none() {
            return self.current_listing(dir);
        }
        self.scans.get(dir).map(|scan| &scan.listing).ok_or(Error::NotFound)
    }

    fn rescan(&mut self, dir: DirId, listing: &mut Listing) -> Result<()> {
        /// What a name of this length takes counts as one more name.
        const LONG: usize = 64;
        let mut seen = vec![false; listing.slots()];
        let (mut arrivals, mut room) = (Vec::new(), self.name_limit());
        self.root.list(&self.places.path(dir)?, |Listed { name: host, is_directory, inode }| {
            room = room.checked_sub(1 + host.len() / LONG).ok_or(Error::OutOfMemory)?;
            match listing.find_exact(host) {
                Some(index) => seen[index as usize] = true,
                None => arrivals.push(Arrival { host: host.into(), is_directory, inode }),
            }
            Ok(())
        })?;
        for index in (0..seen.len()).rev().filter(|&index| !seen[index]) {
            listing.remove(index as u32);
        }
        self.scans.make_room(listing.slots() + arrivals.len(), self.name_limit());
        listing.add_all(arrivals, self.code_page, &mut self.aliases.of(dir));
        Ok(())
    }
}
