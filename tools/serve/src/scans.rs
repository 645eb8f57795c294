//! Keeping listings true to the host, with few scans and in bounded memory.
//!
//! A directory is scanned again when its stamp has changed. A stamp can miss a change that comes
//! within a tick of the host's clock after another, so a listing stays in doubt until two scans
//! have seen the same stamp, and is then scanned again as often as the calls made on it pay for.

use crate::Folder;
use crate::listing::{Arrival, Listing, Stamp};
use os::Listed;
use vfs::{DirId, Error, Result};

/// The names that may be scanned, to settle a doubt, for each call on the directory.
const NAMES_PER_CALL: usize = 32;
const MAX_LISTINGS: usize = 256;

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

/// The listings in memory, the one used longest ago first.
#[derive(Default)]
pub struct Scans(Vec<(DirId, Scan)>);

impl Scans {
    pub fn get(&mut self, dir: DirId) -> Option<&mut Scan> {
        let index = self.0.iter().rposition(|(other, _)| *other == dir)?;
        let used = self.0.remove(index);
        self.0.push(used);
        self.0.last_mut().map(|(_, scan)| scan).filter(|scan| !scan.overflows)
    }

    pub fn take(&mut self, dir: DirId) -> Option<Scan> {
        let index = self.0.iter().rposition(|(other, _)| *other == dir)?;
        Some(self.0.remove(index).1)
    }

    /// Forgets listings until there is room for one more with so many slots.
    fn make_room(&mut self, slots: usize, limit: usize) {
        let mut total = slots + self.0.iter().map(|(_, scan)| scan.listing.slots()).sum::<usize>();
        while !self.0.is_empty() && (total > limit || self.0.len() >= MAX_LISTINGS) {
            total -= self.0.remove(0).1.listing.slots();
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
        self.scans.0.push((dir, scan));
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
