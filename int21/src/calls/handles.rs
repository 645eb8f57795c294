//! Calls on a handle that move no data.

use super::Call;
use crate::dos::Dos;
use crate::drives::File;
use crate::error::{Code, Result, require};
use crate::files::{Files, Handle, Target};
use crate::guest::MemoryExt;
use crate::machine::Machine;
use abi::arena;
use abi::tables::UNUSED_HANDLE;
use vfs::{Date, Time, Timestamp};

const FIRST_HANDLES: u16 = 20;

/// 3Eh.
pub fn close(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    dos.files.close(Handle(call.bx()), call.progress.giving_up)
}

/// 42h. A position before the start is no error until it is used.
pub fn seek(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let opened = dos.files.opened(Handle(call.bx()))?;
    let origin = match (call.al(), opened.target) {
        (3.., _) => return Err(Code::InvalidFunction.into()),
        (0, _) => 0,
        (2, Target::File(file)) => dos.volumes().size(file)?,
        (2, _) if !dos.files.is_pipe(opened) => 0,
        _ => opened.entry.position().get(&dos.machine),
    };
    let position = origin.wrapping_add(call.cx_dx());
    opened.entry.position().set(&mut dos.machine, position);
    call.set_dx_ax(position);
    Ok(())
}

/// 45h.
pub fn duplicate(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let copy = dos.files.duplicate(Handle(call.bx()))?;
    call.set_ax(copy.0);
    Ok(())
}

/// 46h: makes handle CX another for the file of handle BX.
pub fn redirect(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    dos.files.redirect(Handle(call.bx()), Handle(call.cx()))
}

/// 57h.
pub fn file_times(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    require(matches!(call.al(), 0 | 1 | 4..=7), Code::InvalidFunction)?;
    let opened = dos.files.opened(Handle(call.bx()))?;
    let entry = opened.entry;
    match (call.al(), opened.target) {
        (0, _) => {
            call.set_cx(entry.time().get(&dos.machine));
            call.set_dx(entry.date().get(&dos.machine));
        }
        (1, _) => {
            dos.files.set_time(opened, Timestamp { date: Date(call.dx()), time: Time(call.cx()) })
        }
        (_, Target::File(file)) => other_times(dos, call, file)?,
        _ => return Err(Code::InvalidFunction.into()),
    }
    Ok(())
}

/// 5704h to 5707h: gets and sets the date of access and the time of creation.
fn other_times(dos: &mut Dos<impl Machine>, call: &mut Call, file: File) -> Result<()> {
    let mut metadata = dos.volumes().metadata(file)?;
    match call.al() {
        4 => {
            call.set_cx(0);
            call.set_dx(metadata.accessed.0);
        }
        5 => metadata.accessed = Date(call.dx()),
        6 => {
            call.set_cx(metadata.created.time.0);
            call.set_dx(metadata.created.date.0);
            call.set_si(0);
        }
        _ => (metadata.created.date, metadata.created.time) = (Date(call.dx()), Time(call.cx())),
    }
    let sets = call.al() % 2 == 1;
    if sets { dos.volumes().commit(file, |_| metadata) } else { Ok(()) }
}

/// 5Ch: locks or unlocks SI:DI bytes at CX:DX.
pub fn lock(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    require(call.al() <= 1, Code::InvalidFunction)?;
    let start = u64::from(call.cx_dx());
    let length = u64::from(call.si()) << 16 | u64::from(call.di());
    let act = if call.al() == 0 { Files::lock } else { Files::unlock };
    act(&mut dos.files, Handle(call.bx()), start..start + length)
}

/// 67h: a table of more than 20 handles gets a memory block of its own.
pub fn set_handle_count(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    require(call.bx() != u16::MAX, Code::InvalidFunction)?;
    let (psp, count) = (dos.processes.current().psp(), call.bx().max(FIRST_HANDLES));
    let (old, old_count) = (psp.handles().get(&dos.machine), psp.handle_count().get(&dos.machine));
    if count == old_count {
        return Ok(());
    }
    let mut table = dos.machine.bytes(old, old_count.into());
    require(
        table.iter().skip(count.into()).all(|&index| index == UNUSED_HANDLE),
        Code::TooManyOpenFiles,
    )?;
    table.resize(count.into(), UNUSED_HANDLE);
    let new = match count {
        FIRST_HANDLES => psp.first_handles().pointer(),
        _ => dos.processes.allocate(count.div_ceil(16))?.at(0),
    };
    dos.machine.write(new, &table);
    psp.handles().set(&mut dos.machine, new);
    psp.handle_count().set(&mut dos.machine, count);
    if old.offset == 0 {
        // The program may have set up the old table itself, in no block.
        let _ = arena::free(&mut dos.machine, abi::Segment(old.segment));
    }
    Ok(())
}

/// 68h and 6Ah.
pub fn commit(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let opened = dos.files.opened(Handle(call.bx()))?;
    dos.files.commit(opened)?;
    match opened.target {
        Target::File(file) => dos.volumes().flush(file.drive()),
        Target::Port(_) => Ok(()),
    }
}
