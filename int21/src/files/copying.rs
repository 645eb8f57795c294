//! What copying, moving and deleting need so as to harm no other file. `abi::extension` describes
//! the call that each operation serves.

use super::{Files, Handle, OpenMode, require_writable};
use crate::drives::{Letter, Named, Part, Path, Spot, Volumes};
use crate::error::{Code, Result, ResultExt, require};
use crate::machine::Machine;
use abi::extension::{Identity, Namesake};
use alloc::string::String;
use alloc::vec::Vec;
use vfs::{Attributes, CodePage, Deed, DirId, Entry, Metadata, Name, ShortName};
use vfs::{fill_wildcards, fold_case, is_valid_long_name, same_long_name};

/// The name that a pattern makes of an entry's.
struct NewName {
    text: String,
    /// Set if both are plain 8.3 names.
    short: Option<ShortName>,
}

impl NewName {
    /// A name in capitals stays so, if it stays short.
    fn new(pattern: &str, real: Option<&str>, short: ShortName, page: CodePage) -> Result<Self> {
        let old = real.map_or_else(|| short.decode(page), String::from);
        let letters = |text: &str| text.chars().collect::<Vec<char>>();
        let mut text: String = fill_wildcards(&letters(pattern), &letters(&old)).iter().collect();
        text.truncate(text.trim_end_matches(['.', ' ']).len());
        require(is_valid_long_name(&text), Code::PathNotFound)?;
        let spelled = ShortName::exact(&text, page);
        let is_device = |name: Option<ShortName>| name.is_some_and(|name| name.is_device());
        require(
            !is_device(spelled) || is_device(ShortName::exact(&old, page)),
            Code::AccessDenied,
        )?;
        if spelled.is_some() && old.chars().all(|letter| fold_case(letter) == letter) {
            text = text.chars().map(fold_case).collect();
        }
        let short = spelled.filter(|name| real.is_none() && name.decode(page) == text);
        Ok(Self { text, short })
    }

    fn name(&self) -> Name<'_> {
        self.short.map_or(Name::Real(&self.text), Name::Short)
    }

    /// The entry that has this name and, if none has, one whose name differs only by case.
    fn holder(
        &self,
        volumes: &mut Volumes<impl Machine>,
        drive: Letter,
        dir: DirId,
    ) -> Result<Option<(Entry, bool)>> {
        for name in [self.name(), Name::Long(&self.text)] {
            let found = volumes.lookup(drive, dir, name).unless(Code::FileNotFound)?;
            let Some(entry) = found else { continue };
            let real = volumes.real_name(drive, &entry)?;
            let real = real.unwrap_or_else(|| entry.short_name.decode(volumes.code_page()));
            if same_long_name(&real, &self.text) {
                return Ok(Some((entry, real == self.text)));
            }
        }
        Ok(None)
    }
}

fn is_same_entry(one: &Entry, other: &Entry) -> bool {
    (one.parent, one.short_name) == (other.parent, other.short_name)
}

impl<M: Machine> Files<M> {
    /// Returns the namesake's 8.3 name. A device has no namesake and is none: that is error 1, and
    /// the caller spells the name itself.
    pub fn namesake(
        &mut self,
        source: Path,
        target: Path,
        action: Namesake,
        heeds_case: bool,
    ) -> Result<ShortName> {
        let spots = (self.drives.locate(source)?, self.drives.locate(target)?);
        let (Spot::Name(source), Spot::Name(Named { drive, dir, part: Part::Long(pattern) })) =
            spots
        else {
            return Err(Code::InvalidFunction.into());
        };
        let entry = self.drives.lookup(&source)?;
        let page = self.volumes().code_page();
        let real = self.volumes().real_name(source.drive, &entry)?;
        let new = NewName::new(&pattern, real.as_deref(), entry.short_name, page)?;
        let holder = match action {
            Namesake::Find | Namesake::Rename => new.holder(self.volumes(), drive, dir)?,
            _ => None,
        };
        let holder = match holder {
            Some((_, false)) if heeds_case || self.volumes().has_twin(source.drive, &entry)? => {
                None
            }
            holder => holder.map(|(holder, _)| holder),
        };
        let made = match action {
            Namesake::Find => Some(holder.ok_or(Code::FileNotFound)?),
            Namesake::Rename => {
                require(source.drive == drive, Code::NotSameDevice)?;
                require(holder.is_none_or(|it| is_same_entry(&it, &entry)), Code::FileExists)?;
                self.check_may_rename(drive, &entry)?;
                self.volumes().rename(drive, &entry, dir, new.name())?
            }
            Namesake::MakeFile | Namesake::MakeDirectory => {
                let is_file = action == Namesake::MakeFile;
                let attributes = if is_file { Attributes::ARCHIVE } else { Attributes::DIRECTORY };
                let metadata = Metadata::new(attributes, self.timestamp());
                self.volumes().create(drive, dir, new.name(), metadata)?
            }
        };
        Ok(made.ok_or(Code::FileExists)?.short_name)
    }

    pub fn identify(&mut self, path: Path) -> Result<Identity> {
        const ON_HOST: u8 = 0xFF;
        let (drive, entry) = match path.parts.is_empty() {
            true => (path.drive, Entry::root()),
            false => self.drives.entry(path)?,
        };
        let host_file = self.volumes().host_file(drive, &entry)?;
        let (volume, numbers) = match (host_file, entry.dir()) {
            (Some(file), _) => (ON_HOST, [file.device, file.inode]),
            (None, Some(dir)) => (drive.0, [dir.0.into(), u64::MAX]),
            (None, None) => (drive.0, [entry.parent.0.into(), entry.slot.into()]),
        };
        let mut key = [volume; 17];
        key[1..].copy_from_slice(numbers.map(u64::to_le_bytes).as_flattened());
        let is_link = host_file.is_some_and(|file| file.is_link).into();
        Ok(Identity { key, is_link })
    }

    pub fn purge(&mut self, path: Path) -> Result<()> {
        if self.drives.attempt(&path, Deed::Delete).is_some() {
            return Ok(());
        }
        let (drive, entry) = self.drives.entry(path)?;
        match entry.dir() {
            None => self.check_not_in_use(drive, &entry)?,
            Some(dir) => {
                let host_file = self.volumes().host_file(drive, &entry)?;
                if !host_file.is_some_and(|file| file.is_link) {
                    self.drives.check_not_current(drive, dir)?;
                }
            }
        }
        self.volumes().purge(drive, &entry)
    }

    /// The file at a path, if the caller may replace it.
    fn replaceable(&mut self, path: Path) -> Result<(Letter, Entry)> {
        let (drive, entry) = self.drives.entry(path)?;
        require_writable(&entry)?;
        self.check_not_in_use(drive, &entry).map(|()| (drive, entry))
    }

    pub fn open_successor(&mut self, path: Path) -> Result<Handle> {
        let vacancy = self.vacancy()?;
        let (drive, old) = self.replaceable(path)?;
        let file = self.volumes().open_successor(drive, &old)?;
        let metadata = Metadata::new(Attributes::ARCHIVE, self.timestamp());
        let entry = Entry { metadata, size: 0, node: 0, ..old };
        Ok(self.occupy_with_file(vacancy, OpenMode::READ_WRITE, file, &entry))
    }

    pub fn succeed(&mut self, successor: Handle, path: Path) -> Result<()> {
        let (opened, file) =
            self.file_of(successor).replacing(Code::InvalidFunction, Code::InvalidHandle)?;
        let (drive, old) = self.replaceable(path)?;
        require(drive == file.drive(), Code::NotSameDevice)?;
        let metadata = Metadata {
            attributes: old.metadata.attributes | Attributes::ARCHIVE,
            modified: self.time_of_change(opened),
            accessed: self.timestamp().date,
            ..old.metadata
        };
        self.volumes().succeed(file, &old, metadata)?;
        self.is_committed[usize::from(opened.index)] = true;
        Ok(())
    }

    pub fn rename_over(&mut self, source: Path, target: Path) -> Result<()> {
        let (drive, entry) = self.drives.entry(source)?;
        let (target_drive, old) = self.replaceable(target)?;
        require(drive == target_drive, Code::NotSameDevice)?;
        self.check_may_rename(drive, &entry)?;
        self.volumes().rename_over(drive, &entry, &old)
    }
}
