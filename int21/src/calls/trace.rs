//! One line for each call, with its arguments and its result.

use super::Call;
use super::function::{Argument, Function, Reply};
use super::table::LONG_NAME_CALL;
use crate::error::{Result, Stop};
use crate::guest::MemoryExt;
use abi::{Memory, Regs};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use vfs::ShortName;

/// How much of a program's data is shown.
const SHOWN: usize = 32;

fn quoted(bytes: &[u8], limit: usize) -> String {
    let more = if bytes.len() > limit { "..." } else { "" };
    format!("\"{}\"{more}", bytes[..bytes.len().min(limit)].escape_ascii())
}

/// AX, and the other registers that the call changed.
fn results(before: &Regs, after: &Regs) -> String {
    let registers =
        |regs: &Regs| [regs.bx(), regs.cx(), regs.dx(), regs.si(), regs.di(), regs.ds, regs.es];
    let named = ["BX", "CX", "DX", "SI", "DI", "DS", "ES"]
        .into_iter()
        .zip(registers(before))
        .zip(registers(after));
    let changed = named
        .filter(|((_, old), new)| old != new)
        .map(|((name, _), new)| format!(" {name}={new:04X}"));
    core::iter::once(format!("{:04X}", after.ax())).chain(changed).collect()
}

/// The start of a call's line. It is made beforehand, since the call may overwrite its arguments.
#[cold]
pub fn describe(memory: &impl Memory, call: &Call) -> String {
    let (Function { name, arguments, .. }, regs) = (call.function, &call.regs);
    let arguments: Vec<String> =
        arguments.iter().map(|&argument| show(memory, argument, regs)).collect();
    let number = if regs.ah() == LONG_NAME_CALL {
        format!("{:04X}", regs.ax())
    } else {
        format!("{:02X}", regs.ah())
    };
    format!("{number} {name}({})", arguments.join(", "))
}

fn show(memory: &impl Memory, argument: Argument, regs: &Regs) -> String {
    let path = |at| quoted(&memory.bytes_until(at, 0, 261), 260);
    match argument {
        Argument::Al => format!("AL={:02X}", regs.al()),
        Argument::Dl => format!("DL={:02X}", regs.dl()),
        Argument::Bx => format!("BX={:04X}", regs.bx()),
        Argument::Cx => format!("CX={:04X}", regs.cx()),
        Argument::Dx => format!("DX={:04X}", regs.dx()),
        Argument::Es => format!("ES={:04X}", regs.es),
        Argument::DsDx => format!("{:?}", regs.ds_dx()),
        Argument::Path => path(regs.ds_dx()),
        Argument::PathAtSi => path(regs.ds_si()),
        Argument::PathAtDi => path(regs.es_di()),
        Argument::Text => quoted(&memory.bytes_until(regs.ds_dx(), b'$', SHOWN + 1), SHOWN),
        Argument::Data => {
            quoted(&memory.bytes(regs.ds_dx(), usize::from(regs.cx()).min(SHOWN + 1)), SHOWN)
        }
        Argument::Fcb => {
            let start = if memory.get::<u8>(regs.ds_dx()) == 0xFF { 8 } else { 1 };
            quoted(&ShortName(memory.get(regs.ds_dx().plus(start))).to_vec(), SHOWN)
        }
    }
}

#[cold]
pub fn finish(tracer: fn(&str), described: String, before: &Regs, call: &Call, result: Result<()>) {
    let outcome = match result {
        Ok(()) if call.code() != before.code() => format!("goes on at {:?}", call.code()),
        Ok(()) if call.function.reply == Reply::Status => "00".into(),
        Ok(()) => results(before, call),
        Err(Stop::Error(code)) => format!("error {:02X} ({})", code as u8, code.text()),
        Err(Stop::Critical(critical)) => format!("critical error ({})", critical.code.text()),
        Err(Stop::Break) => "Ctrl-C".into(),
        Err(Stop::Wait) => return,
    };
    tracer(&format!("{described} = {outcome}"));
}
