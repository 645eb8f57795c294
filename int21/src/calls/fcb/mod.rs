//! FCBs (file control blocks), the interface of DOS 1: opening, closing, and what the calls share.

pub mod names;
pub mod parse;
pub mod records;

use super::Call;
use crate::devices::{Port, find_device};
use crate::dos::Dos;
use crate::drives::{Path, fill_field, is_name_byte, parse_short_name};
use crate::error::{Code, Result, ResultExt, require};
use crate::files::{FcbKey, IfPresent, Intent, Kept};
use crate::machine::Machine;
use abi::Place;
use abi::tables::Fcb;
use vfs::{Date, DirId, Entry, ShortName, Time, Timestamp};

/// The first byte of an extended FCB, whose seventh has the attributes.
const EXTENDED: u8 = 0xFF;
const DEFAULT_RECORD_SIZE: u16 = 128;

/// An FCB as a call gives it.
#[derive(Clone, Copy)]
struct Given {
    fcb: Place<Fcb>,
    /// Those of an extended FCB.
    attributes: Option<u8>,
}

impl Given {
    /// The attributes that a search is to find.
    fn wanted(self) -> u8 {
        self.attributes.unwrap_or(0)
    }
}

/// What an open FCB leads to.
#[derive(Clone, Copy)]
enum FcbTarget {
    File(Kept),
    Port(Port),
}

/// Tells an FCB that DOS has opened from one that holds leftovers.
fn check_word(directory: u32, serial: u16) -> u16 {
    !(directory as u16 ^ serial.rotate_left(5))
}

fn given_fcb(dos: &Dos<impl Machine>, call: &Call) -> Given {
    let [first, .., attributes] = dos.machine.get::<[u8; 7]>(call.ds_dx());
    let attributes = (first == EXTENDED).then_some(attributes);
    Given { fcb: Place::new(call.ds_dx().plus(attributes.map_or(0, |_| 7))), attributes }
}

/// A name from an FCB, in capitals and with its stars spelled out. MS-DOS reads it as part of a
/// path, so a dot in the first field starts the extension.
fn fcb_name(dos: &Dos<impl Machine>, raw: [u8; 11]) -> Result<ShortName> {
    if ShortName(raw).is_dot() {
        return Ok(ShortName(raw));
    }
    if raw.contains(&b'.') {
        let name = parse_short_name(&ShortName(raw).to_vec(), dos.locale.code_page());
        return name.ok_or(Code::PathNotFound.into());
    }
    require(raw[0] != b' ' && raw.into_iter().all(is_name_byte), Code::PathNotFound)?;
    let mut name = [b' '; 11];
    fill_field(&mut name[..8], &raw[..8], dos.locale.code_page());
    fill_field(&mut name[8..], &raw[8..], dos.locale.code_page());
    Ok(ShortName(name))
}

/// The FCB's name in the current directory of its drive.
fn fcb_path(dos: &mut Dos<impl Machine>, given: Given) -> Result<Path> {
    let Fcb { drive: number, name, .. } = given.fcb.get(&dos.machine);
    dos.drives().ready(number).replacing(Code::InvalidDrive, Code::PathNotFound)?;
    let name = fcb_name(dos, name)?;
    let letter = dos.drives().numbered(number);
    Ok(dos.drives().current_path(letter)?.with_fcb_name(name))
}

fn fcb_device(dos: &Dos<impl Machine>, given: Given) -> Option<Port> {
    let name = fcb_name(dos, given.fcb.name().get(&dos.machine)).ok()?;
    find_device(&dos.machine, *name.0.first_chunk()?).map(Port::of)
}

/// 0Fh. With wildcards, it opens the first match.
pub fn open(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    if fcb_device(dos, given).is_some() {
        return fill_in_device(dos, given);
    }
    let opened = fcb_path(dos, given).and_then(|path| dos.files.open_for_fcb(path, given.wanted()));
    let (serial, entry) = opened.replacing(Code::PathNotFound, Code::FileNotFound)?;
    fill_in(dos, given, &entry, serial);
    Ok(())
}

/// 16h.
pub fn create(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let intent = Intent::create(IfPresent::Replace, given.wanted());
    if !intent.is_for_label() && fcb_device(dos, given).is_some() {
        return fill_in_device(dos, given);
    }
    let path = fcb_path(dos, given)?;
    let Some((serial, entry)) = dos.files.create_for_fcb(path, intent)? else {
        return fill_in_device(dos, given);
    };
    fill_in(dos, given, &entry, serial);
    Ok(())
}

fn fill_in_device(dos: &mut Dos<impl Machine>, given: Given) -> Result<()> {
    let name = given.fcb.name().get(&dos.machine);
    let entry = Entry { short_name: ShortName(name), ..dos.files.device_entry([b' '; 8]) };
    fill_in(dos, given, &entry, 0);
    Ok(())
}

fn fill_in(dos: &mut Dos<impl Machine>, given: Given, entry: &Entry, serial: u16) {
    let old = given.fcb.get(&dos.machine);
    let (modified, directory) = (entry.metadata.modified, entry.parent.0);
    // The name stays as it was written, if the file can be found by it again.
    let is_exact = fcb_name(dos, old.name) == Ok(entry.short_name);
    let new = Fcb {
        drive: if serial == 0 {
            old.drive
        } else {
            dos.drives().numbered(old.drive).0.wrapping_add(1)
        },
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
    given.fcb.set(&mut dos.machine, new);
}

fn fcb_target(dos: &mut Dos<impl Machine>, given: Given) -> Result<FcbTarget> {
    let Fcb { drive, name, directory, serial, check, .. } = given.fcb.get(&dos.machine);
    require(check == check_word(directory, serial), Code::InvalidHandle)?;
    if serial == 0 {
        return Ok(FcbTarget::Port(fcb_device(dos, given).unwrap_or(Port::Nul)));
    }
    let name = fcb_name(dos, name);
    let key = FcbKey { serial, drive_number: drive, directory: DirId(directory), name };
    dos.files.kept(key).map(FcbTarget::File)
}

/// 10h. A file that was written gets the size and the time that its FCB now shows.
pub fn close(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    // One that was never opened closes without complaint.
    let target = fcb_target(dos, given).unless(Code::InvalidHandle)?;
    let Some(FcbTarget::File(kept)) = target else { return Ok(()) };
    let Fcb { size, date, time, .. } = given.fcb.get(&dos.machine);
    let time = Timestamp { date: Date(date), time: Time(time) };
    dos.files.close_fcb(kept, size, time, call.progress.giving_up)
}
