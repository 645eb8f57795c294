//! The FCB calls that work on a directory: search, delete, rename and size.

use super::records::{put_random_record, record_size};
use super::{EXTENDED, Given};
use super::{fcb_device, fcb_name, fcb_path, given_fcb};
use crate::calls::Call;
use crate::dos::Dos;
use crate::drives::Search;
use crate::error::{Code, Result, ResultExt};
use crate::guest::MemoryExt;
use crate::machine::Machine;
use abi::Place;
use abi::tables::{FcbFindResult, SearchState};
use vfs::{Attributes, Entry};

/// Where 17h finds the new name.
const NEW_NAME: usize = 0x11;

/// 11h.
pub fn find_first(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let device = fcb_device(dos, given).and_then(|port| port.header());
    if let Some(header) = device.filter(|_| given.attributes != Some(Attributes::LABEL.bits())) {
        let entry = dos.files.device_entry(header.name().get(&dos.machine));
        put_fcb_found(dos, given, &Search::finished(), &entry);
        return Ok(());
    }
    let path = fcb_path(dos, given)?;
    let (search, entry) = dos.files.find_first(path, given.wanted())?;
    put_fcb_found(dos, given, &search, &entry);
    Ok(())
}

/// 12h. The search lives in the FCB: its own drive and name, and the rest after them.
pub fn find_next(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let place = Place::<SearchState>::new(given.fcb.pointer());
    let state = place.get(&dos.machine);
    let (drive, pattern) = (dos.machine.get(place.end()), fcb_name(dos, state.pattern)?.0);
    let mut search = Search::load(SearchState { drive, pattern, ..state });
    let entry = dos.files.find_next(&mut search)?;
    put_fcb_found(dos, given, &search, &entry);
    Ok(())
}

fn put_fcb_found(dos: &mut Dos<impl Machine>, given: Given, search: &Search, entry: &Entry) {
    let (place, state) = (Place::<SearchState>::new(given.fcb.pointer()), search.store());
    let SearchState { drive, pattern, .. } = place.get(&dos.machine);
    place.set(&mut dos.machine, SearchState { drive, pattern, ..state });
    dos.machine.put(place.end(), state.drive);
    let mut at = dos.processes.dta();
    if let Some(attributes) = given.attributes {
        dos.machine.put(at, [EXTENDED, 0, 0, 0, 0, 0, attributes]);
        at = at.plus(7);
    }
    let found = FcbFindResult {
        drive: dos.drives().numbered(drive).0.wrapping_add(1),
        name: entry.short_name.0,
        attributes: entry.metadata.attributes.bits(),
        reserved: [0; 8],
        cluster_high: (entry.node >> 16) as u16,
        time: entry.metadata.modified.time.0,
        date: entry.metadata.modified.date.0,
        cluster: entry.node as u16,
        size: entry.size,
    };
    dos.machine.overwrite(at, found);
}

/// 13h.
pub fn delete(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let path = fcb_path(dos, given)?;
    dos.files.delete_matching(path, given.wanted(), &mut call.progress.done)
}

/// 17h.
pub fn rename(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let path = fcb_path(dos, given)?;
    let template = fcb_name(dos, dos.machine.get(given.fcb.pointer().plus(NEW_NAME)))?;
    dos.files.rename_matching(path, given.wanted(), template, call.progress.resumed)
}

/// 23h: the size in records goes into the random record field.
pub fn file_size(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let path = fcb_path(dos, given)?;
    let found = dos.files.find_first(path, given.wanted());
    let size = found.replacing(Code::NoMoreFiles, Code::FileNotFound)?.1.size;
    let record_size = record_size(dos, given);
    put_random_record(dos, given, size.div_ceil(record_size));
    Ok(())
}
