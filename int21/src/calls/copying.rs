//! 73F6h to 73FBh: what copying, moving and deleting need so as to harm no other file.
//!
//! `abi::extension` describes each call. All take long names.

use crate::calls::Call;
use crate::dos::{Dos, zero_padded};
use crate::drives::Letter;
use crate::error::{Code, Result, ResultExt, require};
use crate::machine::Machine;
use crate::open_files::{File, Handle, require_writable};
use crate::path::{Named, Names, Part, Spot};
use crate::sharing::OpenMode;
use abi::extension::{self, Identity, Namesake};
use alloc::string::String;
use alloc::vec::Vec;
use vfs::{Attributes, CodePage, DirId, Entry, FileSystem, Metadata, Name, ShortName};
use vfs::{fill_wildcards, fold_case, is_valid_long_name, same_long_name};
use zerocopy::TryFromBytes;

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
        files: &mut dyn FileSystem,
        dir: DirId,
        page: CodePage,
    ) -> vfs::Result<Option<(Entry, bool)>> {
        for name in [self.name(), Name::Long(&self.text)] {
            let entry = match files.lookup(dir, name) {
                Err(vfs::Error::NotFound) => continue,
                entry => entry?,
            };
            let real = files.real_name(&entry)?.unwrap_or_else(|| entry.short_name.decode(page));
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

impl<M: Machine> Dos<M> {
    pub(crate) fn copying_call(&mut self, call: &mut Call) -> Result<()> {
        call.names = Names::Long;
        match call.ax() {
            extension::NAMESAKE => self.namesake(call),
            extension::IDENTIFY => self.identify(call),
            extension::PURGE => self.purge(call),
            extension::OPEN_SUCCESSOR => self.open_successor(call),
            extension::SUCCEED => self.succeed(call),
            _ => self.rename_over(call),
        }
    }

    /// A device has no namesake and is none: that is error 1, and the caller spells the name itself.
    fn namesake(&mut self, call: &mut Call) -> Result<()> {
        let action = Namesake::try_read_from_bytes(&[call.bl()]).or(Err(Code::InvalidFunction))?;
        let target = self.path_at(call.ds_dx(), call)?;
        let spots = (self.resolve(call.ds_si(), call)?, self.locate(target)?);
        let (Spot::Name(source), Spot::Name(Named { drive, dir, part: Part::Long(pattern) })) =
            spots
        else {
            return Err(Code::InvalidFunction.into());
        };
        let (entry, page) = (self.lookup(&source)?, self.locale.code_page);
        let real = self.on(source.drive, |files| files.real_name(&entry))?;
        let new = NewName::new(&pattern, real.as_deref(), entry.short_name, page)?;
        let holder = match action {
            Namesake::Find | Namesake::Rename => {
                self.on(drive, |files| new.holder(files, dir, page))?
            }
            _ => None,
        };
        let holder = match holder {
            Some((_, false))
                if call.bh() == 1 || self.on(source.drive, |files| files.has_twin(&entry))? =>
            {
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
                self.unless_taken(drive, |files| files.rename(&entry, dir, new.name()))?
            }
            Namesake::MakeFile | Namesake::MakeDirectory => {
                let is_file = action == Namesake::MakeFile;
                let attributes = if is_file { Attributes::ARCHIVE } else { Attributes::DIRECTORY };
                let metadata = Metadata::new(attributes, self.timestamp());
                self.unless_taken(drive, |files| files.create(dir, new.name(), metadata))?
            }
        };
        let short_name = made.ok_or(Code::FileExists)?.short_name;
        self.machine.put(call.es_di(), zero_padded::<13>(short_name.bytes()));
        Ok(())
    }

    /// Gives an entry a name, or nothing if that name is taken.
    pub(crate) fn unless_taken(
        &mut self,
        drive: Letter,
        name_it: impl FnOnce(&mut dyn FileSystem) -> vfs::Result<Entry>,
    ) -> Result<Option<Entry>> {
        self.on(drive, |files| match name_it(files) {
            Err(vfs::Error::AlreadyExists) => Ok(None),
            entry => entry.map(Some),
        })
    }

    fn identify(&mut self, call: &mut Call) -> Result<()> {
        const ON_HOST: u8 = 0xFF;
        let path = self.path_at(call.ds_dx(), call)?;
        let (drive, entry) = match path.parts.is_empty() {
            true => (path.drive, Entry::root()),
            false => self.entry_of(path, call)?,
        };
        let host_file = self.on(drive, |files| files.host_file(&entry))?;
        let (volume, numbers) = match (host_file, entry.dir()) {
            (Some(file), _) => (ON_HOST, [file.device, file.inode]),
            (None, Some(dir)) => (drive.0, [dir.0.into(), u64::MAX]),
            (None, None) => (drive.0, [entry.parent.0.into(), entry.slot.into()]),
        };
        let mut key = [volume; 17];
        key[1..].copy_from_slice(numbers.map(u64::to_le_bytes).as_flattened());
        let is_link = host_file.is_some_and(|file| file.is_link).into();
        self.machine.put(call.es_di(), Identity { key, is_link });
        Ok(())
    }

    fn purge(&mut self, call: &mut Call) -> Result<()> {
        let (drive, entry) = self.entry_at(call)?;
        match entry.dir() {
            None => self.check_not_in_use(drive, &entry)?,
            Some(dir) => {
                let host_file = self.on(drive, |files| files.host_file(&entry))?;
                if !host_file.is_some_and(|file| file.is_link) {
                    self.check_not_current(drive, dir)?;
                }
            }
        }
        self.on(drive, |files| files.purge(&entry))
    }

    /// The file at a path, if the caller may replace it.
    fn replaceable(&mut self, at: abi::FarPtr, call: &Call) -> Result<(Letter, Entry)> {
        let path = self.path_at(at, call)?;
        let (drive, entry) = self.entry_of(path, call)?;
        require_writable(&entry)?;
        self.check_not_in_use(drive, &entry).map(|()| (drive, entry))
    }

    fn open_successor(&mut self, call: &mut Call) -> Result<()> {
        let vacancy = self.vacancy()?;
        let (drive, old) = self.replaceable(call.ds_dx(), call)?;
        let file = File { drive, id: self.on(drive, |files| files.open_successor(&old))? };
        let metadata = Metadata::new(Attributes::ARCHIVE, self.timestamp());
        let entry = Entry { metadata, size: 0, node: 0, ..old };
        call.set_ax(self.occupy_with_file(vacancy, OpenMode::READ_WRITE, file, &entry).0);
        Ok(())
    }

    fn succeed(&mut self, call: &mut Call) -> Result<()> {
        let (opened, file) = self
            .file_of(Handle(call.bx()))
            .replacing(Code::InvalidFunction, Code::InvalidHandle)?;
        let (drive, old) = self.replaceable(call.ds_dx(), call)?;
        require(drive == file.drive, Code::NotSameDevice)?;
        self.catch_up(file)?;
        self.drop_read_window();
        let metadata = Metadata {
            attributes: old.metadata.attributes | Attributes::ARCHIVE,
            modified: self.time_of_change(opened),
            accessed: self.timestamp().date,
            ..old.metadata
        };
        self.on(drive, |files| files.succeed(file.id, &old, metadata))?;
        self.is_committed[usize::from(opened.index)] = true;
        Ok(())
    }

    fn rename_over(&mut self, call: &mut Call) -> Result<()> {
        let (drive, entry) = self.entry_at(call)?;
        let (target_drive, old) = self.replaceable(call.es_di(), call)?;
        require(drive == target_drive, Code::NotSameDevice)?;
        self.check_may_rename(drive, &entry)?;
        self.on(drive, |files| files.rename_over(&entry, &old))
    }
}
