//! The FCB calls that move records to and from the DTA.

use super::{DEFAULT_RECORD_SIZE, FcbTarget, Given};
use super::{fcb_target, given_fcb};
use crate::calls::Call;
use crate::devices::{CTRL_Z, Port};
use crate::dos::Dos;
use crate::error::{Code, Result};
use crate::files::Kept;
use crate::guest::MemoryExt;
use crate::machine::Machine;

const RECORDS_PER_BLOCK: u32 = 128;

/// AL.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Done = 0,
    /// The file ended, or the disk is full.
    Short = 1,
    /// The records would pass the end of the DTA's segment.
    Wraps = 2,
    /// The last record was filled up with zeros.
    Partial = 3,
}

pub(super) fn record_size(dos: &mut Dos<impl Machine>, given: Given) -> u32 {
    let size = given.fcb.record_size();
    if size.get(&dos.machine) == 0 {
        size.set(&mut dos.machine, DEFAULT_RECORD_SIZE);
    }
    size.get(&dos.machine).into()
}

/// The field has a fourth byte only for small records, so that CP/M's shorter FCBs work.
fn random_record_length(dos: &mut Dos<impl Machine>, given: Given) -> usize {
    if record_size(dos, given) < 64 { 4 } else { 3 }
}

fn random_record(dos: &mut Dos<impl Machine>, given: Given) -> u32 {
    let (mut bytes, length) = ([0; 4], random_record_length(dos, given));
    dos.machine.read(given.fcb.end(), &mut bytes[..length]);
    u32::from_le_bytes(bytes)
}

pub(super) fn put_random_record(dos: &mut Dos<impl Machine>, given: Given, record: u32) {
    let length = random_record_length(dos, given);
    dos.machine.write(given.fcb.end(), &record.to_le_bytes()[..length]);
}

fn current_record(dos: &Dos<impl Machine>, given: Given) -> u32 {
    let fcb = given.fcb.get(&dos.machine);
    u32::from(fcb.block) * RECORDS_PER_BLOCK + u32::from(fcb.record)
}

fn set_current_record(dos: &mut Dos<impl Machine>, given: Given, record: u32) {
    given.fcb.block().set(&mut dos.machine, (record / RECORDS_PER_BLOCK) as u16);
    given.fcb.record().set(&mut dos.machine, (record % RECORDS_PER_BLOCK) as u8);
}

/// 14h and 15h.
pub fn sequential(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let record = current_record(dos, given);
    let moved = move_records(dos, call, call.ah() == 0x15, record, 1)?;
    set_current_record(dos, given, record + moved);
    Ok(())
}

/// 21h and 22h.
pub fn random(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let record = random_record(dos, given);
    set_current_record(dos, given, record);
    move_records(dos, call, call.ah() == 0x22, record, 1).map(drop)
}

/// 24h.
pub fn set_random_record(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let given = given_fcb(dos, call);
    let record = current_record(dos, given);
    put_random_record(dos, given, record);
    Ok(())
}

/// 27h and 28h. Writing no records sets the file's size.
pub fn random_block(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (given, count) = (given_fcb(dos, call), call.cx());
    let record = random_record(dos, given);
    call.set_cx(0);
    let moved = move_records(dos, call, call.ah() == 0x28, record, count.into())?;
    put_random_record(dos, given, record.wrapping_add(moved));
    set_current_record(dos, given, record.wrapping_add(moved));
    call.set_cx(moved as u16);
    Ok(())
}

/// Returns how many records were moved, and says in AL why not more.
fn move_records(
    dos: &mut Dos<impl Machine>,
    call: &mut Call,
    writing: bool,
    first: u32,
    wanted: u32,
) -> Result<u32> {
    let given = given_fcb(dos, call);
    let (target, size) = (fcb_target(dos, given)?, record_size(dos, given));
    let count = wanted.min((0x1_0000 - u32::from(dos.processes.dta().offset)) / size);
    let (position, length) =
        (first.checked_mul(size).ok_or(Code::AccessDenied)?, (count * size) as usize);
    let done = match target {
        _ if count == 0 && wanted > 0 => 0,
        FcbTarget::Port(port) => move_through_device(dos, call, port, writing, length)?,
        FcbTarget::File(kept) if writing => write_records(dos, given, kept, position, length)?,
        FcbTarget::File(kept) => {
            dos.files.read_records(kept, position, dos.processes.dta(), length)?
        }
    };
    let moved = (done as u32).div_ceil(size);
    let padding = alloc::vec![0; (moved * size) as usize - done];
    dos.machine.write(dos.processes.dta().plus(done), &padding);
    let outcome = match () {
        () if !padding.is_empty() => Outcome::Partial,
        () if moved < count => Outcome::Short,
        () if count < wanted => Outcome::Wraps,
        () => Outcome::Done,
    };
    call.set_al(outcome as u8);
    Ok(moved)
}

fn write_records(
    dos: &mut Dos<impl Machine>,
    given: Given,
    kept: Kept,
    position: u32,
    length: usize,
) -> Result<usize> {
    let written = dos.files.write_records(kept, position, dos.processes.dta(), length)?;
    let Some((size, now)) = written else { return Ok(0) };
    given.fcb.update(&mut dos.machine, |fcb| {
        (fcb.size, fcb.date, fcb.time) = (size, now.date.0, now.time.0)
    });
    Ok(length)
}

/// A device's records are text, which Ctrl-Z ends.
fn move_through_device(
    dos: &mut Dos<impl Machine>,
    call: &mut Call,
    port: Port,
    writing: bool,
    length: usize,
) -> Result<usize> {
    if writing {
        let data = dos.machine.bytes(dos.processes.dta(), length);
        let text = data.split(|&byte| byte == CTRL_Z).next().unwrap_or(&data);
        return dos.devices.write(port, text, call.progress.ignoring).map(|()| length);
    }
    while call.progress.done < length {
        let at = dos.processes.dta().plus(call.progress.done);
        if dos.devices.read_what_is_waiting(port, at, 1)? == 0
            || dos.machine.get::<u8>(at) == CTRL_Z
        {
            break;
        }
        call.progress.done += 1;
    }
    Ok(call.progress.done)
}
