//! What is done to a file or a directory by its path: making, deleting, renaming and attributes.

use super::{Files, require_writable};
use crate::devices::find_device;
use crate::drives::{LONGEST_CURRENT_DIRECTORY, Letter, Named, Names, Part, Path, Spot};
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::machine::Machine;
use alloc::vec::Vec;
use vfs::{Attributes, Deed, DirId, Entry, Metadata, ShortName};

fn is_label(entry: &Entry) -> bool {
    entry.metadata.attributes.contains(Attributes::LABEL)
}

impl<M: Machine> Files<M> {
    /// The classic call makes no directory that 3Bh could not enter.
    pub fn make_directory(&mut self, path: Path) -> Result<()> {
        let fits = path.names == Names::Long
            || path.text(self.volumes().code_page()).len() <= LONGEST_CURRENT_DIRECTORY;
        require(fits, Code::AccessDenied)?;
        let metadata = Metadata::new(Attributes::DIRECTORY, self.timestamp());
        if self.drives.attempt(&path, Deed::Create { metadata, replaces: false }).is_some() {
            return Ok(());
        }
        let Named { drive, dir, part } = self.drives.locate(path)?.named()?;
        require(!part.has_wildcards(), Code::PathNotFound)?;
        let made = self.volumes().create(drive, dir, part.name(), metadata)?;
        require(made.is_some(), Code::AccessDenied)
    }

    pub fn remove_directory(&mut self, path: Path) -> Result<()> {
        if path.parts.is_empty() {
            self.drives.check_not_current(path.drive, DirId::ROOT)?;
        }
        let (drive, entry) = self.drives.entry(path)?;
        self.drives.check_not_current(drive, entry.dir().ok_or(Code::AccessDenied)?)?;
        self.volumes().remove(drive, &entry)
    }

    pub fn delete(&mut self, path: Path) -> Result<()> {
        if self.drives.attempt(&path, Deed::Delete).is_some() {
            return Ok(());
        }
        let (drive, entry) = self.drives.entry(path)?;
        require(!entry.is_dir(), Code::FileNotFound)?;
        self.delete_entry(drive, &entry)
    }

    pub(super) fn delete_entry(&mut self, drive: Letter, entry: &Entry) -> Result<()> {
        require_writable(entry)?;
        self.check_not_in_use(drive, entry)?;
        self.volumes().remove(drive, entry)
    }

    /// Deletes what fits an 8.3 pattern, and adds to `done` for each. It succeeds if that ends above
    /// zero, and takes read-only files only if `wanted` has that bit.
    pub fn delete_matching(&mut self, path: Path, wanted: u8, done: &mut usize) -> Result<()> {
        let mut search = self.search(path, wanted)?;
        let (drive, mut refusal) = (search.drive, Code::FileNotFound);
        while let Some(mut entry) = self.drives.advance(&mut search).unless(Code::NoMoreFiles)? {
            entry.metadata.attributes -= search.wanted & Attributes::READ_ONLY;
            let deleted = if !is_label(&entry) {
                self.delete_entry(drive, &entry)
            } else if search.wants_only_label() {
                self.volumes().set_label(drive, None, entry.metadata.modified)
            } else {
                continue;
            };
            match deleted {
                Ok(()) => *done += 1,
                Err(Stop::Error(code)) => refusal = code,
                Err(stop) => return Err(stop),
            }
        }
        require(*done > 0, refusal)
    }

    /// Only a long name moves a directory.
    pub fn rename(&mut self, source: Path, target: Path) -> Result<()> {
        require(source.drive == target.drive, Code::NotSameDevice)?;
        if self.drives.attempt_rename(&source, &target).is_some() {
            return Ok(());
        }
        let may_move = source.names == Names::Long;
        let (drive, entry) = self.drives.entry(source)?;
        let target = self.drives.locate(target)?.named()?;
        require(!target.part.has_wildcards(), Code::PathNotFound)?;
        require(!entry.is_dir() || entry.parent == target.dir || may_move, Code::AccessDenied)?;
        self.rename_entry(drive, &entry, &target)
    }

    fn rename_entry(&mut self, drive: Letter, entry: &Entry, target: &Named) -> Result<()> {
        let is_unchanged =
            entry.parent == target.dir && target.part == Part::Short(entry.short_name);
        require(!is_unchanged, Code::AccessDenied)?;
        self.check_may_rename(drive, entry)?;
        let renamed = self.volumes().rename(drive, entry, target.dir, target.part.name())?;
        require(renamed.is_some(), Code::AccessDenied)
    }

    pub(super) fn check_may_rename(&mut self, drive: Letter, entry: &Entry) -> Result<()> {
        match entry.dir() {
            Some(dir) => {
                require(!self.drives.leads_to_current(drive, dir)?, Code::CurrentDirectory)
            }
            None => self.check_not_in_use(drive, entry),
        }
    }

    /// Renames what fits an 8.3 pattern. A `?` in the template keeps that byte of the old name.
    pub fn rename_matching(
        &mut self,
        path: Path,
        wanted: u8,
        template: ShortName,
        is_retry: bool,
    ) -> Result<()> {
        let mut search = self.search(path, wanted)?;
        require(!template.is_dot(), Code::AccessDenied)?;
        let (drive, dir) = (search.drive, search.dir);
        // A renamed file may land further on in the directory, so all are found first.
        let mut found = Vec::new();
        while let Some(entry) = self.drives.advance(&mut search).unless(Code::NoMoreFiles)? {
            let is_meant =
                is_label(&entry) == search.wants_only_label() && !entry.short_name.is_dot();
            found.extend(is_meant.then_some(entry.short_name));
        }
        require(!found.is_empty(), Code::FileNotFound)?;
        for old in found {
            let new = ShortName(core::array::from_fn(|index| {
                if template.0[index] == b'?' { old.0[index] } else { template.0[index] }
            }));
            // After a Retry, the files that are done may fit the pattern again.
            if new == old && is_retry {
                continue;
            }
            if search.wants_only_label() {
                let now = self.timestamp();
                return self.volumes().set_label(drive, Some(new), now);
            }
            require(
                new.0.first_chunk().is_none_or(|&name| find_device(&self.machine, name).is_none()),
                Code::AccessDenied,
            )?;
            let entry = self.drives.lookup(&Named { drive, dir, part: Part::Short(old) })?;
            self.rename_entry(drive, &entry, &Named { drive, dir, part: Part::Short(new) })?;
        }
        Ok(())
    }

    pub fn attributes(&mut self, path: Path) -> Result<Attributes> {
        match self.drives.locate(path)? {
            Spot::Root => Ok(Attributes::DIRECTORY),
            Spot::Device(_) => Err(Code::FileNotFound.into()),
            Spot::Name(named) => Ok(self.drives.lookup(&named)?.metadata.attributes),
        }
    }

    pub fn set_attributes(&mut self, path: Path, wanted: Attributes) -> Result<()> {
        if self.drives.attempt(&path, Deed::SetAttributes(wanted)).is_some() {
            return Ok(());
        }
        let (drive, entry) = self.drives.entry(path)?;
        let attributes = wanted | entry.metadata.attributes & Attributes::DIRECTORY;
        self.volumes().set_metadata(drive, &entry, Metadata { attributes, ..entry.metadata })
    }

    /// Lets `edit` change the times of a file or directory. Returns its entry as it was.
    pub fn edit_times(&mut self, path: Path, edit: impl FnOnce(&mut Metadata)) -> Result<Entry> {
        let (drive, entry) = self.drives.entry(path)?;
        let mut metadata = entry.metadata;
        edit(&mut metadata);
        if metadata != entry.metadata {
            self.volumes().set_metadata(drive, &entry, metadata)?;
        }
        Ok(entry)
    }
}
