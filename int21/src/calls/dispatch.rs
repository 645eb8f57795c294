//! Picks the handler of an INT 21h call, and turns its result into registers.

use super::call::{Call, Progress};
use super::function::{Function, Traits};
use super::standard_io::check_for_break;
use super::suspend::{raise_break, raise_critical_error, wait};
use super::{table, trace};
use crate::dos::Dos;
use crate::error::{Code, Result, Stop};
use crate::machine::{Activity, Machine};
use abi::tables::SDA;
use abi::{Regs, quick};

pub fn dispatch(dos: &mut Dos<impl Machine>, regs: &mut Regs, progress: Progress) {
    let table::Row { function, handler } = table::row(regs.ax());
    let mut call = Call::new(function, *regs, progress);
    let described = dos.tracer.map(|tracer| (tracer, trace::describe(&dos.machine, &call)));
    SDA.in_dos().update(&mut dos.machine, |depth| *depth = depth.wrapping_add(1));
    let result = prepare(dos, &call).and_then(|()| handler(dos, &mut call));
    SDA.in_dos().update(&mut dos.machine, |depth| *depth = depth.saturating_sub(1));
    dos.activity = if call.polled { Activity::Polling } else { Activity::Working };
    if let Some((tracer, described)) = described {
        trace::finish(tracer, described, regs, &call, result);
    }
    match result {
        Ok(()) => {
            *regs = call.regs;
            function.reply.succeed(regs);
        }
        Err(Stop::Error(code)) => {
            *regs = call.regs;
            report(dos, function, code, regs);
        }
        Err(Stop::Wait) => wait(dos, regs, call.progress),
        Err(Stop::Break) => raise_break(dos, regs),
        Err(Stop::Critical(critical)) => raise_critical_error(dos, critical, regs, call),
    }
}

fn prepare(dos: &mut Dos<impl Machine>, call: &Call) -> Result<()> {
    // This call may change what a write has to do, such as to undo 5701h or to respect a lock.
    dos.volumes().take_back_write_buffer();
    dos.files.settle_close(matches!(call.ax().to_be_bytes(), [0x3F | 0x42, _] | [0x44 | 0x57, 0]));
    if !call.function.traits.contains(Traits::ANY_TIME) && !call.progress.giving_up {
        SDA.in_critical_error().set(&mut dos.machine, 0);
        if SDA.break_checking().get(&dos.machine) != 0 {
            check_for_break(dos)?;
        }
    }
    Ok(())
}

/// Keeps an error for 59h.
pub fn record_error(dos: &mut Dos<impl Machine>, code: Code) {
    let (class, action, locus) = code.advice();
    SDA.error().set(&mut dos.machine, code as u16);
    SDA.error_class().set(&mut dos.machine, class as u8);
    SDA.error_action().set(&mut dos.machine, action as u8);
    SDA.error_locus().set(&mut dos.machine, locus as u8);
}

/// Tells the caller of a function that it has failed.
pub fn report(dos: &mut Dos<impl Machine>, function: &Function, code: Code, regs: &mut Regs) {
    if !function.traits.contains(Traits::UNRECORDED) {
        record_error(dos, code);
        if let Some(locus) = (function.locus)(code, regs.al()) {
            SDA.error_locus().set(&mut dos.machine, locus as u8);
        }
    }
    function.reply.fail(code, regs);
}

/// The calls of `abi::quick`, which come this far only to be traced.
pub fn answer_quickly(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    quick::answer(&mut dos.machine, call);
    Ok(())
}

pub fn unknown_long_call(_: &mut Dos<impl Machine>, _: &mut Call) -> Result<()> {
    Err(Code::UnknownCommand.into())
}

pub fn unknown(_: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    call.set_al(0);
    Ok(())
}
