//! 3Ch, 3Dh, 5Ah, 5Bh and 6Ch: opening and creating files.

use crate::calls::Call;
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result, ResultExt, require};
use crate::machine::Machine;
use crate::open_files::{File, Handle, require_writable};
use crate::path::{Named, Part, Spot};
use crate::search::is_wanted;
use crate::sharing::OpenMode;
use abi::FarPtr;
use abi::tables::LISTS;
use vfs::{Attributes, Entry, Metadata, ShortName};

/// The attributes that a program may give a file.
pub const SETTABLE: Attributes = Attributes::READ_ONLY
    .union(Attributes::HIDDEN)
    .union(Attributes::SYSTEM)
    .union(Attributes::ARCHIVE);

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

    pub fn create(if_present: IfPresent, attributes: u8) -> Self {
        let attributes = Attributes::from_bits_retain(attributes);
        Self { mode: OpenMode::READ_WRITE, if_present, creates: true, attributes }
    }
}

impl<M: Machine> Dos<M> {
    /// 3Ch, and 5Bh, which replaces nothing.
    pub(crate) fn create(&mut self, call: &mut Call) -> Result<()> {
        let if_present = if call.ah() == 0x3C { IfPresent::Replace } else { IfPresent::Fail };
        self.open_path(call, call.ds_dx(), Intent::create(if_present, call.cl())).map(drop)
    }

    /// 3Dh.
    pub(crate) fn open(&mut self, call: &mut Call) -> Result<()> {
        let mode = OpenMode::checked(call.al().into())?;
        self.open_path(call, call.ds_dx(), Intent::open(mode)).map(drop)
    }

    /// 6Ch.
    pub(crate) fn extended_open(&mut self, call: &mut Call) -> Result<()> {
        let (present, absent) = (call.dl() & 0x0F, call.dl() >> 4);
        require(call.dl() != 0 && absent <= 1 && call.dh() <= 1, Code::InvalidFunction)?;
        let if_present =
            [IfPresent::Fail, IfPresent::Open, IfPresent::Replace].get(usize::from(present));
        let intent = Intent::create(*if_present.ok_or(Code::InvalidFunction)?, call.cl());
        let mode = OpenMode::checked(call.bx())?;
        call.fails_quietly = mode.fails_quietly();
        let done =
            self.open_path(call, call.ds_si(), Intent { mode, creates: absent == 1, ..intent })?;
        call.set_cx(done as u16);
        Ok(())
    }

    /// 5Ah: adds a new name to the directory's path.
    pub(crate) fn create_temporary(&mut self, call: &mut Call) -> Result<()> {
        let mut path = self.path_text(call.ds_dx())?;
        if !matches!(path.last(), Some(b'\\' | b'/')) {
            path.push(b'\\');
        }
        let (now, directory_length) = (self.now(), path.len());
        let first = u32::from(now.days) << 24 | now.centiseconds;
        // A directory has no more names than this.
        for number in (0..=0x1_0000).map(|attempt| first.wrapping_add(attempt)) {
            path.truncate(directory_length);
            path.extend((0..8).rev().map(|digit| b'A' + (number >> (4 * digit) & 15) as u8));
            let absolute = self.absolute(&path, call.names)?;
            let spot = self.locate(absolute)?;
            let opened = self.open_spot(spot, Intent::create(IfPresent::Fail, call.cl()));
            if let Some((handle, _)) = opened.unless(Code::FileExists)? {
                self.put_string(call.ds_dx(), &path);
                call.set_ax(handle.0);
                return Ok(());
            }
        }
        Err(Code::AccessDenied.into())
    }

    fn open_path(&mut self, call: &mut Call, path: FarPtr, intent: Intent) -> Result<Done> {
        let spot = self.resolve(path, call)?;
        let (handle, done) = self.open_spot(spot, intent)?;
        call.set_ax(handle.0);
        Ok(done)
    }

    fn open_spot(&mut self, spot: Spot, intent: Intent) -> Result<(Handle, Done)> {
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
            Spot::Name(Named { drive, part: Part::Short(name), .. })
                if intent.creates && intent.attributes.contains(Attributes::LABEL) =>
            {
                self.create_label(drive, name)?;
                Ok((self.occupy_with_device(vacancy, intent.mode, LISTS.nul()), Done::Created))
            }
            Spot::Name(named) => {
                let (file, entry, done) = self.open_named(&named, intent)?;
                Ok((self.occupy_with_file(vacancy, intent.mode, file, &entry), done))
            }
        }
    }

    pub(crate) fn create_label(&mut self, drive: Letter, name: ShortName) -> Result<()> {
        require(self.label_entry(drive)?.is_none(), Code::CannotMake)?;
        let now = self.timestamp();
        self.on(drive, |files| files.set_label(Some(name), now))
    }

    /// Opens a file in its file system, for a handle or an FCB.
    pub(crate) fn open_named(
        &mut self,
        named: &Named,
        intent: Intent,
    ) -> Result<(File, Entry, Done)> {
        let drive = named.drive;
        let (mut entry, done) =
            match (self.lookup(named).unless(Code::FileNotFound)?, intent.if_present) {
                (None, _) => {
                    require(intent.creates, Code::FileNotFound)?;
                    let metadata = self.new_file_metadata(intent)?;
                    // On a host folder, another process may have just taken the name.
                    let is_wanted_new = intent.if_present == IfPresent::Fail;
                    let refusal = if is_wanted_new { Code::FileExists } else { Code::AccessDenied };
                    let made = self.unless_taken(drive, |files| {
                        files.create(named.dir, named.part.name(), metadata)
                    })?;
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
        let file = File { drive, id: self.on(drive, |files| files.open(&entry))? };
        if done == Done::Replaced {
            entry.node = 0;
            self.empty(file, entry.metadata)?;
        }
        Ok((file, entry, done))
    }

    fn new_file_metadata(&mut self, intent: Intent) -> Result<Metadata> {
        require(SETTABLE.contains(intent.attributes), Code::AccessDenied)?;
        Ok(Metadata::new(intent.attributes | Attributes::ARCHIVE, self.timestamp()))
    }

    /// Empties a file that has just been opened, or closes it again.
    fn empty(&mut self, file: File, metadata: Metadata) -> Result<()> {
        self.forget_unwritten(file);
        self.drop_read_window_of(file);
        self.on(file.drive, |files| {
            let emptied =
                files.set_size(file.id, 0).and_then(|()| files.commit(file.id, Some(metadata)));
            emptied.or_else(|error| files.close(file.id).and(Err(error)))
        })
    }
}
