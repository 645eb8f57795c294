//! Opening and creating files by their paths.

use super::{Files, Handle, OpenMode, SETTABLE, require_writable};
use crate::drives::{File, Letter, Named, Part, Path, Spot, is_wanted};
use crate::error::{Code, Result, ResultExt, require};
use crate::machine::Machine;
use abi::tables::LISTS;
use vfs::{Achieved, Attributes, Deed, Entry, Metadata, ShortName};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfPresent {
    Fail,
    Open,
    Replace,
}

/// CX of 6Ch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Done {
    Opened = 1,
    Created = 2,
    Replaced = 3,
}

#[derive(Clone, Copy)]
pub struct Intent {
    pub mode: OpenMode,
    pub if_present: IfPresent,
    pub creates: bool,
    pub attributes: Attributes,
}

impl Intent {
    pub fn open(mode: OpenMode) -> Self {
        Self { mode, if_present: IfPresent::Open, creates: false, attributes: Attributes::empty() }
    }

    pub fn is_for_label(self) -> bool {
        self.creates && self.attributes.contains(Attributes::LABEL)
    }

    pub fn create(if_present: IfPresent, attributes: u8) -> Self {
        let attributes = Attributes::from_bits_retain(attributes);
        Self { mode: OpenMode::READ_WRITE, if_present, creates: true, attributes }
    }
}

impl<M: Machine> Files<M> {
    /// Gives a file or a device a handle.
    pub fn open(&mut self, path: Path, intent: Intent) -> Result<(Handle, Done)> {
        if self.drives.is_direct(&path)
            && let Some(created) = self.open_remote(&path, intent)?
        {
            return Ok(created);
        }
        let spot = self.drives.locate(path)?;
        let vacancy = self.vacancy()?;
        match spot {
            Spot::Root => Err(Code::AccessDenied.into()),
            Spot::Device(header) => {
                let done = match intent.if_present {
                    IfPresent::Fail => Done::Created,
                    IfPresent::Open => Done::Opened,
                    IfPresent::Replace => Done::Replaced,
                };
                Ok((self.occupy_with_device(vacancy, intent.mode, header), done))
            }
            Spot::Name(Named { drive, part: Part::Short(name), .. }) if intent.is_for_label() => {
                self.create_label(drive, name)?;
                Ok((self.occupy_with_device(vacancy, intent.mode, LISTS.nul()), Done::Created))
            }
            Spot::Name(named) => {
                let (file, entry, done) = self.open_named(&named, intent)?;
                Ok((self.occupy_with_file(vacancy, intent.mode, file, &entry), done))
            }
        }
    }

    /// Creates a file in one round trip, or else fetches what opening it will need.
    #[inline(never)]
    fn open_remote(&mut self, path: &Path, intent: Intent) -> Result<Option<(Handle, Done)>> {
        if intent.if_present == IfPresent::Open || !intent.creates {
            self.drives.attempt(path, Deed::Open);
            return Ok(None);
        }
        let (Ok(vacancy), Ok(metadata)) = (self.vacancy(), self.new_file_metadata(intent)) else {
            return Ok(None);
        };
        let deed = Deed::Create { metadata, replaces: intent.if_present == IfPresent::Replace };
        let Some(Achieved { entry, was_there }) = self.drives.attempt(path, deed) else {
            return Ok(None);
        };
        let file = self.open_entry(path.drive, &entry, intent.mode, false)?;
        let handle = self.occupy_with_file(vacancy, intent.mode, file, &entry);
        Ok(Some((handle, if was_there { Done::Replaced } else { Done::Created })))
    }

    /// Opens a program for as long as `use_it` runs, which gets its short name too.
    pub fn with_program<T>(
        &mut self,
        path: Path,
        use_it: impl FnOnce(&mut Self, File, ShortName) -> Result<T>,
    ) -> Result<T> {
        self.drives.attempt(&path, Deed::Open);
        let Spot::Name(named) = self.drives.locate(path)? else {
            return Err(Code::FileNotFound.into());
        };
        require(!named.part.has_wildcards(), Code::FileNotFound)?;
        let entry = self.drives.lookup(&named)?;
        let file = self.volumes().open(named.drive, &entry)?;
        let outcome = use_it(self, file, entry.short_name);
        // Nothing was written, so nothing is lost if this fails.
        let _ = self.volumes().close(file);
        outcome
    }

    pub(super) fn create_label(&mut self, drive: Letter, name: ShortName) -> Result<()> {
        require(self.drives.label_entry(drive)?.is_none(), Code::CannotMake)?;
        let now = self.timestamp();
        self.volumes().set_label(drive, Some(name), now)
    }

    /// Opens a file in its file system, for a handle or an FCB.
    pub(super) fn open_named(
        &mut self,
        named: &Named,
        intent: Intent,
    ) -> Result<(File, Entry, Done)> {
        let drive = named.drive;
        let (mut entry, done) =
            match (self.drives.lookup(named).unless(Code::FileNotFound)?, intent.if_present) {
                (None, _) => {
                    require(intent.creates, Code::FileNotFound)?;
                    let metadata = self.new_file_metadata(intent)?;
                    // On a host folder, another process may have just taken the name.
                    let is_wanted_new = intent.if_present == IfPresent::Fail;
                    let refusal = if is_wanted_new { Code::FileExists } else { Code::AccessDenied };
                    let made =
                        self.volumes().create(drive, named.dir, named.part.name(), metadata)?;
                    (made.ok_or(refusal)?, Done::Created)
                }
                (Some(entry), _) if entry.is_dir() => return Err(Code::AccessDenied.into()),
                (Some(_), IfPresent::Fail) => return Err(Code::FileExists.into()),
                (Some(entry), IfPresent::Open) => {
                    if intent.mode.writes() {
                        require_writable(&entry)?;
                    }
                    self.check_sharing(drive, &entry, intent.mode)?;
                    (entry, Done::Opened)
                }
                (Some(entry), IfPresent::Replace) => {
                    require_writable(&entry)?;
                    // By its short name, a hidden or system file gives way only to its like.
                    let is_seen =
                        is_wanted(&entry, intent.attributes) || matches!(named.part, Part::Long(_));
                    require(is_seen, Code::AccessDenied)?;
                    self.check_not_in_use(drive, &entry)?;
                    (
                        Entry { metadata: self.new_file_metadata(intent)?, size: 0, ..entry },
                        Done::Replaced,
                    )
                }
            };
        let file = self.open_entry(drive, &entry, intent.mode, done == Done::Replaced)?;
        if done == Done::Replaced {
            entry.node = 0;
            let emptied = self.volumes().empty(file, entry.metadata);
            emptied.or_else(|stop| self.let_go(file).and(Err(stop)))?;
        }
        Ok((file, entry, done))
    }

    fn new_file_metadata(&mut self, intent: Intent) -> Result<Metadata> {
        require(SETTABLE.contains(intent.attributes), Code::AccessDenied)?;
        Ok(Metadata::new(intent.attributes | Attributes::ARCHIVE, self.timestamp()))
    }
}
