//! File control blocks, the interface of DOS 1.
//!
//! Programs often never close an FCB, so these take no entry of the file table. The files that
//! were used last stay open, and any other is opened again from what its FCB says.

mod names;
mod parse;
mod records;

pub use parse::parse_into_fcb;

use super::open::{IfPresent, Intent};
use crate::calls::Call;
use crate::devices::Port;
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::machine::Machine;
use crate::open_files::{File, Target, require_writable};
use crate::path::{Named, Part, fill_field, is_name_byte, parse_short_name};
use crate::sharing::OpenMode;
use abi::tables::Fcb;
use abi::{Place, Segment};
use alloc::vec::Vec;
use vfs::{Attributes, DirId, Entry, ShortName, Timestamp};

const MOST_KEPT_OPEN: usize = 16;
/// The first byte of an extended FCB, whose seventh has the attributes.
const EXTENDED: u8 = 0xFF;
const DEFAULT_RECORD_SIZE: u16 = 128;

#[derive(Default)]
pub struct FcbFiles {
    /// The most recently used is last.
    open: Vec<KeptOpen>,
    last_serial: u16,
    /// The serial numbers have come round, so two FCBs may have the same.
    has_wrapped: bool,
}

#[derive(Clone, Copy)]
struct KeptOpen {
    serial: u16,
    file: File,
    directory: DirId,
    name: ShortName,
    owner: Segment,
    is_writable: bool,
    /// When it was written, if that is still to be committed.
    written: Option<Timestamp>,
}

/// An FCB as a call gives it.
#[derive(Clone, Copy)]
struct Given {
    fcb: Place<Fcb>,
    /// Those of an extended FCB.
    attributes: Option<u8>,
}

/// Tells an FCB that DOS has opened from one that holds leftovers.
fn check_word(directory: u32, serial: u16) -> u16 {
    !(directory as u16 ^ serial.rotate_left(5))
}

impl<M: Machine> Dos<M> {
    fn given_fcb(&self, call: &Call) -> Given {
        let [first, .., attributes] = self.machine.get::<[u8; 7]>(call.ds_dx());
        let attributes = (first == EXTENDED).then_some(attributes);
        Given { fcb: Place::new(call.ds_dx().plus(attributes.map_or(0, |_| 7))), attributes }
    }

    /// A name from an FCB, in capitals and with its stars spelled out. MS-DOS reads it as part of a
    /// path, so a dot in the first field starts the extension.
    fn fcb_name(&self, raw: [u8; 11]) -> Result<ShortName> {
        if ShortName(raw).is_dot() {
            return Ok(ShortName(raw));
        }
        if raw.contains(&b'.') {
            let name = parse_short_name(&ShortName(raw).to_vec(), self.locale.code_page);
            return name.ok_or(Code::PathNotFound.into());
        }
        require(raw[0] != b' ' && raw.into_iter().all(is_name_byte), Code::PathNotFound)?;
        let mut name = [b' '; 11];
        fill_field(&mut name[..8], &raw[..8], self.locale.code_page);
        fill_field(&mut name[8..], &raw[8..], self.locale.code_page);
        Ok(ShortName(name))
    }

    /// The FCB's name in the current directory of its drive.
    fn fcb_place(&mut self, given: Given) -> Result<(Letter, DirId, ShortName)> {
        let Fcb { drive: number, name, .. } = given.fcb.get(&self.machine);
        let drive = self.ready(number).replacing(Code::InvalidDrive, Code::PathNotFound)?;
        let name = self.fcb_name(name)?;
        let path = self.current_path(self.numbered(number))?;
        Ok((drive, self.walk(drive, &path.parts)?, name))
    }

    fn fcb_device(&self, given: Given) -> Option<Port> {
        let name = self.fcb_name(given.fcb.name().get(&self.machine)).ok()?;
        self.find_device(*name.0.first_chunk()?).map(Port::of)
    }

    /// 0Fh. With wildcards, it opens the first match.
    pub(crate) fn fcb_open(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        if self.fcb_device(given).is_some() {
            return self.fill_in_device(given);
        }
        let mut search =
            self.fcb_search(given).replacing(Code::PathNotFound, Code::FileNotFound)?;
        let entry = self.advance(&mut search).replacing(Code::NoMoreFiles, Code::FileNotFound)?;
        let named =
            Named { drive: search.drive, dir: search.dir, part: Part::Short(entry.short_name) };
        self.open_into(given, &named, Intent::open(OpenMode::READ_ONLY))
    }

    /// 16h.
    pub(crate) fn fcb_create(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        let intent = Intent::create(IfPresent::Replace, given.attributes.unwrap_or(0));
        let is_label = intent.attributes.contains(Attributes::LABEL);
        if !is_label && self.fcb_device(given).is_some() {
            return self.fill_in_device(given);
        }
        let (drive, dir, name) = self.fcb_place(given)?;
        require(!name.has_wildcards(), Code::PathNotFound)?;
        require(!name.is_dot(), Code::AccessDenied)?;
        if is_label {
            return self.create_label(drive, name).and_then(|()| self.fill_in_device(given));
        }
        self.open_into(given, &Named { drive, dir, part: Part::Short(name) }, intent)
    }

    fn open_into(&mut self, given: Given, named: &Named, intent: Intent) -> Result<()> {
        self.fcbs.has_wrapped |= self.fcbs.last_serial == u16::MAX;
        // Serial number 0 is for what is no file.
        self.fcbs.last_serial = self.fcbs.last_serial.checked_add(1).unwrap_or(1);
        let serial = self.fcbs.last_serial;
        let entry = self.keep_open(named, intent, serial)?;
        self.fill_in(given, &entry, serial);
        Ok(())
    }

    fn fill_in_device(&mut self, given: Given) -> Result<()> {
        let name = given.fcb.name().get(&self.machine);
        let entry = Entry { short_name: ShortName(name), ..self.device_entry([b' '; 8]) };
        self.fill_in(given, &entry, 0);
        Ok(())
    }

    fn fill_in(&mut self, given: Given, entry: &Entry, serial: u16) {
        let old = given.fcb.get(&self.machine);
        let (modified, directory) = (entry.metadata.modified, entry.parent.0);
        // The name stays as it was written, if the file can be found by it again.
        let is_exact = self.fcb_name(old.name) == Ok(entry.short_name);
        let new = Fcb {
            drive: if serial == 0 { old.drive } else { self.numbered(old.drive).0.wrapping_add(1) },
            name: if is_exact { old.name } else { entry.short_name.0 },
            block: 0,
            record_size: DEFAULT_RECORD_SIZE,
            size: entry.size,
            date: modified.date.0,
            time: modified.time.0,
            directory,
            serial,
            check: check_word(directory, serial),
            record: old.record,
        };
        given.fcb.set(&mut self.machine, new);
    }

    fn keep_open(&mut self, named: &Named, intent: Intent, serial: u16) -> Result<Entry> {
        if self.fcbs.open.len() == MOST_KEPT_OPEN {
            self.close_kept(0, false)?;
        }
        let (file, entry, _) = self.open_named(named, intent)?;
        let is_writable = intent.creates || require_writable(&entry).is_ok();
        self.fcbs.open.push(KeptOpen {
            serial,
            file,
            directory: named.dir,
            name: entry.short_name,
            owner: self.process(),
            is_writable,
            written: None,
        });
        Ok(Entry { size: self.on(file.drive, |files| files.size(file.id))?, ..entry })
    }

    /// What an open FCB leads to. A file is then the last of those kept open.
    fn fcb_target(&mut self, given: Given) -> Result<Target> {
        let fcb @ Fcb { drive, name, directory, serial, check, .. } = given.fcb.get(&self.machine);
        require(check == check_word(directory, serial), Code::InvalidHandle)?;
        if serial == 0 {
            return Ok(Target::Port(self.fcb_device(given).unwrap_or(Port::Nul)));
        }
        if let Some(index) = self.find_kept(fcb)? {
            self.fcbs.open[index..].rotate_left(1);
        } else {
            let named = Named {
                drive: self.ready(drive)?,
                dir: DirId(directory),
                part: Part::Short(self.fcb_name(name)?),
            };
            self.keep_open(&named, Intent::open(OpenMode::READ_ONLY), serial)?;
        }
        Ok(Target::File(self.last_kept()?.file))
    }

    /// Programs may change the name in an open FCB, so it counts only once the number is not enough.
    fn find_kept(&mut self, fcb: Fcb) -> Result<Option<usize>> {
        let Fcb { drive, name, directory, serial, .. } = fcb;
        let place = if self.fcbs.has_wrapped {
            Some((self.physical_numbered(drive)?, DirId(directory), self.fcb_name(name)?))
        } else {
            None
        };
        Ok(self.fcbs.open.iter().position(|kept| {
            kept.serial == serial
                && place.is_none_or(|place| place == (kept.file.drive, kept.directory, kept.name))
        }))
    }

    fn last_kept(&mut self) -> Result<&mut KeptOpen> {
        self.fcbs.open.last_mut().ok_or(Code::InvalidHandle.into())
    }

    /// 10h. A file that was written gets the size and the time that its FCB now shows.
    pub(crate) fn fcb_close(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        // One that was never opened closes without complaint.
        let target = self.fcb_target(given).unless(Code::InvalidHandle)?;
        let Some(Target::File(file)) = target else { return Ok(()) };
        let Fcb { size, date, time, .. } = given.fcb.get(&self.machine);
        if let Some(written) = &mut self.last_kept()?.written {
            (written.date.0, written.time.0) = (date, time);
            let is_only_user = self.opens_of(file).next().is_none()
                && self.fcbs.open.iter().filter(|kept| kept.file == file).count() == 1;
            if is_only_user && !call.progress.giving_up {
                self.on(file.drive, |files| {
                    if size < files.size(file.id)? { files.set_size(file.id, size) } else { Ok(()) }
                })?;
            }
        }
        self.close_kept(self.fcbs.open.len() - 1, call.progress.giving_up)
    }

    fn commit_kept(&mut self, index: usize) -> Result<()> {
        let KeptOpen { file, written: Some(time), .. } = self.fcbs.open[index] else {
            return Ok(());
        };
        self.commit_file(file, time).map(|()| self.fcbs.open[index].written = None)
    }

    fn close_kept(&mut self, index: usize, giving_up: bool) -> Result<()> {
        let committed = self.commit_kept(index);
        if matches!(committed, Err(Stop::Critical(_))) && !giving_up {
            return committed;
        }
        let file = self.fcbs.open.remove(index).file;
        let closed = self.on(file.drive, |files| files.close(file.id));
        committed.and(closed).map_err(|stop| stop.code().into())
    }

    fn close_kept_if(
        &mut self,
        giving_up: bool,
        is_meant: impl Fn(&KeptOpen) -> bool,
    ) -> Result<()> {
        while let Some(index) = self.fcbs.open.iter().position(&is_meant) {
            if let critical @ Err(Stop::Critical(_)) = self.close_kept(index, giving_up) {
                return critical;
            }
        }
        Ok(())
    }

    pub(crate) fn commit_fcbs(&mut self) -> Result<()> {
        (0..self.fcbs.open.len()).map(|index| self.commit_kept(index)).fold(Ok(()), Result::and)
    }

    pub(crate) fn close_fcbs_of(&mut self, file: File) -> Result<()> {
        self.close_kept_if(false, |kept| kept.file == file)
    }

    pub(crate) fn close_own_fcbs(&mut self, giving_up: bool) -> Result<()> {
        let process = self.process();
        self.close_kept_if(giving_up, |kept| kept.owner == process)
    }
}
