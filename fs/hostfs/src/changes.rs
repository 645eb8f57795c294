//! Making, removing and renaming, with the listings kept in step.

use crate::Folder;
use crate::client::join;
use crate::links::{Location, Target};
use crate::listing::Item;
use crate::lookup::{FIRST_SLOT, UNLISTED};
use crate::names;
use vfs::{Attributes, DirId, Entry, Error, Metadata, Name, Result};

impl Folder {
    pub(crate) fn make(&mut self, dir: DirId, name: Name<'_>, metadata: Metadata) -> Result<Entry> {
        self.check_writable()?;
        let host = names::for_host(name, self.code_page)?.into_bytes();
        self.check_free(dir, name, None)?;
        let (path, umask) = (self.places.path(dir)?, self.options.umask);
        let place = Location { dir, name: host };
        self.changing([dir, dir], |folder| {
            if metadata.attributes.contains(Attributes::DIRECTORY) {
                return folder.client.make_directory(&path, &place.name, 0o777 & !umask);
            }
            let created = folder.client.create(&path, &place.name, 0o666 & !umask)?;
            folder.keep_for_opening(created);
            Ok(())
        })?;
        let (slot, item) = self.note_naming(dir, &place.name);
        let stat = self.client.stat(&join(&path, &place.name))?;
        let mut target = Target { place, stat };
        // The file exists by now, even on a host that keeps no times or permissions.
        if self.apply(&target, metadata, true) == Ok(true) {
            target = self.follow(dir, &item.host)?;
        }
        self.describe(dir, slot, &item, &target)
    }

    pub(crate) fn unlink(&mut self, entry: &Entry) -> Result<()> {
        self.check_writable()?;
        let place = Location { dir: entry.parent, name: self.host_name(entry)?.into() };
        let path = self.places.path(place.dir)?;
        self.before_unlinking(&place);
        let unlink = |folder: &mut Self| folder.client.unlink(&path, &place.name, entry.is_dir());
        self.changing([place.dir, place.dir], unlink).map_err(|error| match error {
            // A link to a directory: what it holds is not this entry's to lose.
            Error::NotDirectory => Error::Denied,
            Error::AlreadyExists => Error::NotEmpty,
            error => error,
        })?;
        self.note_departure(&place);
        self.files_moved(&place, None);
        if let Some(dir) = entry.dir() {
            self.scans.take(dir);
        }
        Ok(())
    }

    pub(crate) fn relocate(&mut self, entry: &Entry, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.check_writable()?;
        let from = Location { dir: entry.parent, name: self.host_name(entry)?.into() };
        let to = Location { dir, name: names::for_host(name, self.code_page)?.into_bytes() };
        let moved_dir = self.places.find(from.dir, &from.name);
        if moved_dir.is_some_and(|moved| self.places.is_within(dir, moved)) {
            return Err(Error::IntoItself);
        }
        let is_respelling = self.check_free(dir, name, Some(&from))?;
        // The host would silently replace a link or a special file that DOS cannot see.
        if !is_respelling && self.client.stat(&self.path_of(&to)?).is_ok() {
            return Err(Error::AlreadyExists);
        }
        let paths = [self.places.path(from.dir)?, self.places.path(dir)?];
        self.changing([from.dir, dir], |folder| {
            folder.client.rename([&paths[0], &from.name], [&paths[1], &to.name])
        })?;
        if let Some(moved) = moved_dir {
            self.places.relocate(moved, dir, &to.name);
        }
        self.note_departure(&from);
        self.files_moved(&from, Some(&to));
        let (slot, item) = self.note_naming(dir, &to.name);
        let long_name = names::long(&item.host).map(Into::into);
        Ok(Entry { parent: dir, slot, short_name: item.short, long_name, ..entry.clone() })
    }

    /// Fails if the name is taken, unless by `owner`. Says whether that is so.
    fn check_free(&mut self, dir: DirId, name: Name<'_>, owner: Option<&Location>) -> Result<bool> {
        let holder = match self.find(dir, name) {
            Err(Error::NotFound) => return Ok(false),
            holder => holder?,
        };
        let place = Location { dir, name: self.host_name(&holder)?.into() };
        let new = names::for_host(name, self.code_page)?;
        let is_anothers = *new.as_bytes() != *place.name
            && self
                .scans
                .get(dir)
                .is_some_and(|it| it.listing.find_exact(new.as_bytes()).is_some());
        if owner == Some(&place) && !is_anothers { Ok(true) } else { Err(Error::AlreadyExists) }
    }

    /// Makes a change to one or two directories without making their listings look out of date.
    fn changing(
        &mut self,
        dirs: [DirId; 2],
        change: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let dirs = [Some(dirs[0]), (dirs[1] != dirs[0]).then_some(dirs[1])];
        let current = dirs.map(|dir| {
            dir.filter(|&dir| {
                let known = self.scans.get(dir).and_then(|scan| scan.stamp);
                known.is_some() && known == self.stamp(dir).ok()
            })
        });
        change(self)?;
        for dir in current.into_iter().flatten() {
            if let (Ok(stamp), Some(scan)) = (self.stamp(dir), self.scans.get(dir)) {
                scan.adopt(stamp);
            }
        }
        Ok(())
    }

    /// DOS may give a file a name that was an alias: editors save by deleting and making anew.
    fn note_naming(&mut self, dir: DirId, host: &[u8]) -> (u32, Item) {
        let mut register = self.aliases.of(dir);
        if let Some(short) = names::spelled(host, self.code_page)
            && register.is_anothers(short, host)
        {
            register.record(short, host);
        }
        self.note_arrival(dir, host)
    }

    /// Gives a new name its slot and its 8.3 name.
    pub(crate) fn note_arrival(&mut self, dir: DirId, host: &[u8]) -> (u32, Item) {
        let (limit, code_page) = (self.name_limit(), self.code_page);
        match self.scans.get(dir) {
            Some(scan) if scan.listing.slots() < limit => {
                let index = scan.listing.add(host, code_page, &mut self.aliases.of(dir));
                return (FIRST_SLOT + index, scan.listing.item(index).clone());
            }
            Some(scan) => scan.stamp = None,
            None => {}
        }
        (UNLISTED, Item { host: host.into(), short: self.short_name(host) })
    }

    fn note_departure(&mut self, place: &Location) {
        if let Some(scan) = self.scans.get(place.dir)
            && let Some(index) = scan.listing.find_exact(&place.name)
        {
            scan.listing.remove(index);
        }
    }
}
