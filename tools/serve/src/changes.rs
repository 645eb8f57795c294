//! Making, removing and renaming, with the listings kept in step.

use crate::Folder;
use crate::links::join;
use crate::links::{Location, Target};
use crate::listing::Item;
use crate::lookup::{FIRST_SLOT, UNLISTED};
use crate::names;
use os::{HostFile, Kind};
use vfs::{Attributes, DirId, Entry, Error, FileId, Metadata, Name, Result, ShortName};

/// Where a new name goes, and the 8.3 name that it had before it was deleted.
struct Vacancy {
    place: Location,
    had: Option<ShortName>,
}

impl Folder {
    /// A file comes back open.
    pub(crate) fn make(
        &mut self,
        dir: DirId,
        name: Name<'_>,
        metadata: Metadata,
    ) -> Result<(Entry, Option<FileId>)> {
        self.check_writable()?;
        self.check_room_for_file()?;
        let Vacancy { place, had } = self.vacancy(dir, name, None)?;
        let path = self.path_of(&place)?;
        let host = self.changing([dir, dir], |folder| {
            match metadata.attributes.contains(Attributes::DIRECTORY) {
                true => folder.root.make_directory(&path).map(|()| None),
                false => folder.root.create(&path).map(Some),
            }
        })?;
        let (slot, item) = self.note_naming(dir, &place.name, had);
        let mut stat = host.as_ref().map_or_else(|| self.root.stat(&path), HostFile::stat)?;
        self.marks.remove(&stat.identity);
        // The file exists by now, even on a host that keeps no times or permissions.
        let _ = self.apply((&stat.clone(), &place.name), metadata, true, |folder, change| {
            folder.root.change(&path, change)?;
            folder.root.stat(&path).map(|changed| stat = changed)
        });
        let entry = self.describe(dir, slot, &item, &Target { place: place.clone(), stat })?;
        Ok((entry, host.map(|host| self.add_new_file(host, Some(place))).transpose()?))
    }

    pub(crate) fn before_unlinking(&mut self, place: &Location) -> Result<()> {
        let stat = self.root.stat(&self.path_of(place)?)?;
        self.keep_writable(stat.identity);
        if stat.is_only_name || stat.kind == Kind::Directory {
            self.marks.remove(&stat.identity);
        }
        Ok(())
    }

    pub(crate) fn location(&mut self, entry: &Entry) -> Result<Location> {
        Ok(Location { dir: entry.parent, name: self.host_name(entry)?.into() })
    }

    /// A link to a directory is removed as a file.
    pub(crate) fn unlink(&mut self, entry: &Entry, as_directory: bool) -> Result<()> {
        self.check_writable()?;
        let place = self.location(entry)?;
        let path = self.path_of(&place)?;
        self.check_not_in_use(entry)?;
        self.before_unlinking(&place)?;
        let unlink = |folder: &mut Self| folder.root.unlink(&path, as_directory);
        self.changing([place.dir, place.dir], unlink).map_err(|error| match error {
            // A link to a directory: what it holds is not this entry's to lose.
            Error::NotDirectory => Error::Denied,
            Error::AlreadyExists => Error::NotEmpty,
            error => error,
        })?;
        self.note_departure(&place, entry.short_name);
        self.files_moved(&place, None);
        if let Some(dir) = entry.dir() {
            self.scans.take(dir);
        }
        Ok(())
    }

    pub(crate) fn unlink_with_links(&mut self, entry: &Entry) -> Result<()> {
        let place = self.location(entry)?;
        let path = self.path_of(&place)?;
        let is_directory = entry.is_dir() && self.root.stat(&path)?.kind == Kind::Directory;
        match self.unlink(entry, is_directory) {
            Err(Error::NotEmpty) => {}
            outcome => return outcome,
        }
        let listing = self.current_listing(DirId(entry.node))?;
        let left: Vec<_> = listing.from(0).map(|(_, item)| item.host.clone()).collect();
        for name in &left {
            if matches!(self.root.stat(&join(&path, name))?.kind, Kind::File | Kind::Directory) {
                return Err(Error::NotEmpty);
            }
        }
        left.iter().try_for_each(|name| self.root.unlink(&join(&path, name), false))?;
        self.unlink(entry, true)
    }

    pub(crate) fn relocate(&mut self, entry: &Entry, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.check_writable()?;
        let from = self.location(entry)?;
        let moved_dir = self.places.find(from.dir, &from.name);
        if moved_dir.is_some_and(|moved| self.places.is_within(dir, moved)) {
            return Err(Error::IntoItself);
        }
        let Vacancy { place: to, had } = self.vacancy(dir, name, Some(&from))?;
        // The host would silently replace a twin, a link or a special file. Where it ignores case
        // itself, the new spelling of a name already leads to the file.
        let holder = self.root.stat(&self.path_of(&to)?);
        if let Ok(holder) = holder {
            let is_listed = |folder: &mut Self| {
                folder.current_listing(dir).map(|listing| listing.find_exact(&to.name).is_some())
            };
            let is_itself = holder.identity == self.root.stat(&self.path_of(&from)?)?.identity;
            if to != from && (!is_itself || is_listed(self)?) {
                return Err(Error::AlreadyExists);
            }
        }
        self.check_not_in_use(entry)?;
        self.move_name(&from, entry.short_name, &to, holder.is_ok())?;
        if let Some(moved) = moved_dir {
            self.places.relocate(moved, dir, &to.name);
        }
        let (slot, item) = self.note_naming(dir, &to.name, had);
        let (short_name, long_name) = self.names_of(dir, &item);
        Ok(Entry { parent: dir, slot, short_name, long_name, ..entry.clone() })
    }

    pub(crate) fn move_name(
        &mut self,
        from: &Location,
        short: ShortName,
        to: &Location,
        replaces: bool,
    ) -> Result<()> {
        let paths = [self.path_of(from)?, self.path_of(to)?];
        self.changing([from.dir, to.dir], |folder| {
            folder.root.rename(&paths[0], &paths[1], replaces)
        })?;
        self.note_departure(from, short);
        if to != from {
            self.files_moved(to, None);
            self.files_moved(from, Some(to));
        }
        Ok(())
    }

    /// Fails if DOS has the name already, unless for `owner`. A real name may stand beside its twin.
    fn vacancy(&mut self, dir: DirId, name: Name<'_>, owner: Option<&Location>) -> Result<Vacancy> {
        let place = Location { dir, name: names::for_host(name, self.code_page)? };
        let sought = match name {
            Name::Real(_) => Name::Short(self.short_name(&place.name)),
            name => name,
        };
        match self.find(dir, sought) {
            Err(Error::NotFound) => {}
            Err(error) => return Err(error),
            // The new name needs an alias, which only a listing can give it.
            Ok(_) if sought != name => {
                return self.current_listing(dir).map(|_| Vacancy { place, had: None });
            }
            Ok(holder) if owner == Some(&self.location(&holder)?) => {
                return Ok(Vacancy { place, had: None });
            }
            Ok(_) => return Err(Error::AlreadyExists),
        }
        Ok(match self.spellings.recall(dir, name, self.code_page) {
            Some(Item { host, short }) => {
                Vacancy { place: Location { dir, name: host.to_vec() }, had: Some(*short) }
            }
            None => Vacancy { place, had: None },
        })
    }

    /// Makes a change to one or two directories without making their listings look out of date.
    fn changing<T>(
        &mut self,
        dirs: [DirId; 2],
        change: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let dirs = [Some(dirs[0]), (dirs[1] != dirs[0]).then_some(dirs[1])];
        let current = dirs.map(|dir| {
            dir.filter(|&dir| {
                let known = self.scans.get(dir).and_then(|scan| scan.stamp);
                known.is_some() && known == self.stamp(dir).ok()
            })
        });
        let outcome = change(self)?;
        for dir in current.into_iter().flatten() {
            if let (Ok(stamp), Some(scan)) = (self.stamp(dir), self.scans.get(dir)) {
                scan.adopt(stamp);
            }
        }
        Ok(outcome)
    }

    /// DOS may give a file a name that was the alias of one which the host has deleted.
    fn note_naming(&mut self, dir: DirId, host: &[u8], had: Option<ShortName>) -> (u32, Item) {
        let listing = self.scans.get(dir).map(|scan| &scan.listing);
        let mut register = self.aliases.of(dir);
        if let Some(short) = names::spelled(host, self.code_page)
            && listing.is_none_or(|listing| listing.find_short(short).is_none())
            && register.is_anothers(short, host)
        {
            register.record(short, host);
        }
        self.note_arrival(dir, host, had)
    }

    /// Gives a new name its slot and its 8.3 name.
    pub(crate) fn note_arrival(
        &mut self,
        dir: DirId,
        host: &[u8],
        had: Option<ShortName>,
    ) -> (u32, Item) {
        let (limit, code_page) = (self.name_limit(), self.code_page);
        match self.scans.get(dir) {
            Some(scan) if scan.listing.slots() < limit => {
                let index = scan.listing.add(host, had, code_page, &mut self.aliases.of(dir));
                return (FIRST_SLOT + index, scan.listing.item(index).clone());
            }
            Some(scan) => scan.stamp = None,
            None => {}
        }
        (UNLISTED, Item { host: host.into(), short: had.unwrap_or_else(|| self.short_name(host)) })
    }

    fn note_departure(&mut self, place: &Location, short: ShortName) {
        let short = names::capitals(short, self.code_page);
        let item = Item { host: place.name.as_slice().into(), short };
        self.spellings.remember(place.dir, &item, self.code_page);
        if let Some(scan) = self.scans.get(place.dir)
            && let Some(index) = scan.listing.find_exact(&place.name)
        {
            scan.listing.remove(index);
        }
    }
}
