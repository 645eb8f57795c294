//! Finding entries, by name or in turn.

use crate::Folder;
use crate::links::Target;
use crate::listing::{Item, Listing};
use crate::names;
use os::{Identity, Kind};
use vfs::{DirId, Entry, Error, Name, Pattern, Result, ShortName};

/// Slots 0 and 1 are those of `.` and `..`.
pub const FIRST_SLOT: u32 = 2;
/// The slot of an entry that was found without listing its directory. It is past all the others.
pub const UNLISTED: u32 = 0xFFFF_0000;

/// Turns what only means "not that one" into None.
fn if_present<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::NotFound | Error::NotDirectory | Error::InvalidName | Error::Denied) => Ok(None),
        result => result.map(Some),
    }
}

impl Folder {
    /// Tries the cheap ways first: a listing that is at hand, and the spellings that a name is
    /// likely to have. Only if both fail is the directory looked at.
    pub(crate) fn find(&mut self, dir: DirId, name: Name<'_>) -> Result<Entry> {
        let (short, text) = match name {
            Name::Short(short) => {
                (Some(names::capitals(short, self.code_page)), short.decode(self.code_page))
            }
            Name::Long(long) => (ShortName::exact(long, self.code_page), long.into()),
            Name::Real(_) => return self.find_host(dir, &names::for_host(name, self.code_page)?),
        };
        if let "." | ".." = text.as_str() {
            return self.dot_entry(dir, text.len() as u32 - 1);
        }
        let page = self.code_page;
        let search = |listing: &Listing| {
            let exact = matches!(name, Name::Long(_)).then(|| listing.find_exact(text.as_bytes()));
            let exact =
                exact.flatten().filter(|_| !listing.is_anothers_alias(text.as_bytes(), page));
            let found = exact.or_else(|| listing.find_short(short?));
            let index = found.or_else(|| listing.find_long(&text))?;
            Some((index, listing.item(index).clone()))
        };
        let known = self.scans.get(dir).map(|scan| search(&scan.listing));
        let cheap = match &known {
            Some(Some((index, item))) => if_present(self.entry(dir, FIRST_SLOT + index, item))?,
            Some(None) => None,
            None => self.probe(dir, name)?,
        };
        if let Some(entry) = cheap {
            return Ok(entry);
        }
        match self.current_listing(dir).map(search) {
            Ok(Some((index, item))) => return self.entry(dir, FIRST_SLOT + index, &item),
            Err(Error::OutOfMemory | Error::Denied) => return self.probe_as_spelled(dir, &text),
            Err(error) => return Err(error),
            Ok(None) => {}
        }
        // The listing may be a moment behind, but must not hide what another process has just made.
        let Some(mut entry) = known.map_or(Ok(None), |_| self.probe(dir, name))? else {
            return Err(Error::NotFound);
        };
        let host = self.host_name(&entry)?;
        entry.slot = self.note_arrival(dir, &host, None).0;
        Ok(entry)
    }

    /// Finds a name just as the host spells it.
    fn find_host(&mut self, dir: DirId, host: &[u8]) -> Result<Entry> {
        let target = self.follow(dir, host)?;
        if let Some(long) = names::long(host) {
            let entry = self.find(dir, Name::Long(long))?;
            if *self.host_name(&entry)? == *host {
                return Ok(entry);
            }
        }
        self.current_listing(dir)?;
        let (slot, item) = self.note_arrival(dir, host, None);
        self.describe(dir, slot, &item, &target)
    }

    pub(crate) fn has_twin(&mut self, entry: &Entry) -> Result<bool> {
        let host = self.host_name(entry)?;
        match self.current_listing(entry.parent) {
            // In a directory that cannot be listed, DOS meets only one of them.
            Err(Error::OutOfMemory | Error::Denied) => Ok(false),
            listing => Ok(listing?.has_twin(&host)),
        }
    }

    /// Asks the host for an 8.3 name in lower case and in capitals.
    fn probe(&mut self, dir: DirId, name: Name<'_>) -> Result<Option<Entry>> {
        let Ok(host) = names::for_host(name, self.code_page) else { return Ok(None) };
        let Some(short) = names::spelled(&host, self.code_page) else { return Ok(None) };
        let spellings = [names::lower(short, self.code_page), short.decode(self.code_page)];
        // Of `Makefile` and `makefile`, a long name means the one that it spells.
        if let Name::Long(long) = name
            && long != spellings[0]
            && if_present(self.follow(dir, long.as_bytes()))?.is_some()
            && (long != spellings[1]
                || if_present(self.follow(dir, spellings[0].as_bytes()))?.is_some())
        {
            return Ok(None);
        }
        for host in spellings {
            if self.aliases.of(dir).is_anothers(short, host.as_bytes()) {
                continue;
            }
            let item = Item { host: host.as_bytes().into(), short };
            if let Some(entry) = if_present(self.entry(dir, UNLISTED, &item))? {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    /// The short path, from the root, of a path as the host spells it.
    pub fn short_path(&mut self, host_path: &[u8]) -> Result<Vec<u8>> {
        let (mut dir, mut path) = (Some(DirId::ROOT), Vec::new());
        for host in crate::links::names(host_path) {
            let entry = self.find_host(dir.ok_or(Error::NotDirectory)?, host)?;
            path.extend([b'\\'].into_iter().chain(entry.short_name.bytes()));
            dir = entry.dir();
        }
        Ok(path)
    }

    /// All that can be done in a directory that cannot be listed.
    fn probe_as_spelled(&mut self, dir: DirId, name: &str) -> Result<Entry> {
        let host = names::long(name.as_bytes()).ok_or(Error::NotFound)?.as_bytes();
        self.entry(dir, UNLISTED, &Item { host: host.into(), short: self.short_name(host) })
    }

    /// The 8.3 name of a host name whose neighbours are not known.
    pub(crate) fn short_name(&self, host: &[u8]) -> ShortName {
        names::spelled(host, self.code_page).unwrap_or_else(|| names::alias(host, names::NUMBERED))
    }

    pub(crate) fn next(
        &mut self,
        dir: DirId,
        slot: u32,
        wanted: Pattern<'_>,
    ) -> Result<Option<Entry>> {
        if slot >= UNLISTED {
            return Ok(None);
        }
        if slot == 0 {
            self.current_listing(dir)?;
        }
        for (dot_slot, name) in (0..).zip([ShortName::DOT, ShortName::DOT_DOT]) {
            if dir != DirId::ROOT && slot <= dot_slot && wanted.fits(&name, None) {
                return self.dot_entry(dir, dot_slot).map(Some);
            }
        }
        let mut from = slot.saturating_sub(FIRST_SLOT);
        loop {
            let is_wanted =
                |(_, item): &(u32, &Item)| wanted.fits(&item.short, names::long(&item.host));
            let found = self.listing(dir)?.from(from).find(is_wanted);
            let Some((index, item)) = found.map(|(index, item)| (index, item.clone())) else {
                return Ok(None);
            };
            if let Some(entry) = if_present(self.entry(dir, FIRST_SLOT + index, &item))? {
                return Ok(Some(entry));
            }
            from = index + 1;
        }
    }

    fn dot_entry(&mut self, dir: DirId, slot: u32) -> Result<Entry> {
        if dir == DirId::ROOT {
            return Err(Error::NotFound);
        }
        let (short, meant) = match slot {
            0 => (ShortName::DOT, dir),
            _ => (ShortName::DOT_DOT, self.places.parent(dir)),
        };
        let target = self.directory_itself(meant)?;
        self.describe(dir, slot, &Item { host: Box::default(), short }, &target)
    }

    pub(crate) fn entry(&mut self, dir: DirId, slot: u32, item: &Item) -> Result<Entry> {
        let target = self.follow(dir, &item.host)?;
        self.describe(dir, slot, item, &target)
    }

    pub(crate) fn describe(
        &mut self,
        parent: DirId,
        slot: u32,
        item: &Item,
        Target { place, stat }: &Target,
    ) -> Result<Entry> {
        let (size, node) = match stat.kind {
            Kind::Directory if place.name.is_empty() => (0, place.dir.0),
            Kind::Directory => (0, self.places.child(place.dir, &place.name)?.0),
            _ => (stat.size.try_into().unwrap_or(u32::MAX), node(stat.identity)),
        };
        let (short_name, long_name) = self.names_of(parent, item);
        let metadata = self.metadata(stat, &item.host);
        Ok(Entry { parent, slot, short_name, long_name, metadata, size, node })
    }

    /// The names that DOS is shown. Each must lead back to this file, also as a long name, which
    /// means the very spelling first: beside `MAKEFILE`, the 8.3 name of `makefile` is in lower case.
    pub(crate) fn names_of(&mut self, dir: DirId, item: &Item) -> (ShortName, Option<String>) {
        let (page, capitals) = (self.code_page, item.short.decode(self.code_page));
        let Some(long) = names::long(&item.host).filter(|&long| long != capitals) else {
            return (item.short, None);
        };
        let is_spelled = names::spelled(&item.host, page) == Some(item.short);
        let is_shadowed = match self.scans.get(dir) {
            Some(scan) if scan.listing.is_anothers_alias(&item.host, page) => {
                return (item.short, None);
            }
            Some(scan) => is_spelled && scan.listing.find_exact(capitals.as_bytes()).is_some(),
            None => is_spelled && self.follow(dir, capitals.as_bytes()).is_ok(),
        };
        (if is_shadowed { names::as_spelled(long, page) } else { item.short }, Some(long.into()))
    }

    /// What an entry is called on the host.
    pub(crate) fn host_name(&mut self, entry: &Entry) -> Result<Box<[u8]>> {
        let spelled = match &entry.long_name {
            _ if entry.short_name.is_dot() => return Err(Error::InvalidName),
            Some(long) => long.clone(),
            None if entry.slot == UNLISTED => entry.short_name.decode(self.code_page),
            None => {
                let listing = self.listing(entry.parent)?;
                let index = listing.find_short(entry.short_name).ok_or(Error::NotFound)?;
                return Ok(listing.item(index).host.clone());
            }
        };
        Ok(names::long(spelled.as_bytes()).ok_or(Error::InvalidName)?.as_bytes().into())
    }
}

/// What an entry has room for of a file's identity.
pub fn node(Identity { device, inode }: Identity) -> u32 {
    inode as u32 ^ ((inode >> 32 ^ device ^ device >> 32) as u32).wrapping_mul(0x9E37_79B9)
}
