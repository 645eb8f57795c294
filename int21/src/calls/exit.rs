//! The ways in which a program ends.

use super::dispatch::dispatch;
use super::{Call, Progress};
use crate::dos::Dos;
use crate::error::{Result, Stop};
use crate::machine::Machine;
use crate::processes::{How, INT_20};
use crate::supervision::{Incident, report_incident};
use abi::tables::SDA;
use abi::{FarPtr, Regs, Segment, arena};

/// 00h and 4Ch.
pub fn exit(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (process, code) = (dos.processes.current(), if call.ah() == 0 { 0 } else { call.al() });
    let caller = Segment(call.code().segment);
    if call.ah() == 0 && caller != process && caller.psp().int_20().get(&dos.machine) == INT_20 {
        return leave_copied_psp(dos, caller, call);
    }
    // The shell is its own parent, and keeps all that it has.
    if process.psp().parent().get(&dos.machine) != process {
        dos.files.close_all(call.progress.giving_up)?;
        // The parent learns of a broken chain when it next allocates.
        let _ = arena::free_all(&mut dos.machine, process);
    }
    dos.processes.return_to_parent(How::Normally, code, call);
    Ok(())
}

/// DOS 1's debuggers and menus run a program in a PSP from 26h, which never becomes current.
/// Its end frees nothing, and only follows the terminate address there.
fn leave_copied_psp(dos: &mut Dos<impl Machine>, psp: Segment, call: &mut Call) -> Result<()> {
    commit_before_leaving(dos, call)?;
    let vectors = psp.psp().exit_vectors().get(&dos.machine);
    dos.machine.put(FarPtr::vector(0x22), vectors);
    SDA.ending().set(&mut dos.machine, 0);
    call.jump(vectors[0]);
    Ok(())
}

fn commit_before_leaving(dos: &mut Dos<impl Machine>, call: &Call) -> Result<()> {
    match dos.files.commit_all() {
        critical @ Err(Stop::Critical(_)) if !call.progress.giving_up => critical,
        _ => Ok(()),
    }
}

/// 31h: the program's files stay open, but what it wrote is on the disk.
pub fn stay_resident(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    const LEAST_PARAGRAPHS: u16 = 6;
    commit_before_leaving(dos, call)?;
    let (process, size) = (dos.processes.current(), call.dx().max(LEAST_PARAGRAPHS));
    if arena::resize(&mut dos.machine, process, size, process).is_ok() {
        process.psp().memory_end().set(&mut dos.machine, process.plus(size));
    }
    dos.processes.return_to_parent(How::Resident, call.al(), call);
    Ok(())
}

/// Ends the current program without asking anything more of the user.
pub fn abort(dos: &mut Dos<impl Machine>, how: How, regs: &mut Regs) {
    regs.set_ax(0x4C00);
    dispatch(dos, regs, Progress { giving_up: true, ..Progress::default() });
    SDA.ending().set(&mut dos.machine, (how as u16) << 8);
    SDA.in_critical_error().set(&mut dos.machine, 0);
}

/// Ends a program that the processor has stopped.
pub fn abort_with(
    dos: &mut Dos<impl Machine>,
    reason: &str,
    incident: fn(FarPtr) -> Incident,
    regs: &mut Regs,
) {
    report_incident(dos, incident(regs.code()));
    let message = alloc::format!("\r\n{reason} at {:?}\r\n", regs.code());
    dos.devices.tell(dos.devices.console(), message.as_bytes());
    abort(dos, How::Break, regs);
}

/// 4Dh: answers only once.
pub fn exit_code(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    call.set_ax(SDA.ending().update(&mut dos.machine, core::mem::take));
    Ok(())
}
