//! COMMAND.COM: the shell on the real DOS, with its interrupt handlers.

#![no_std]
#![no_main]

use dos::{Error, FarPtr, Machine, Memory, Process, Regs};
use runtime::{RealDos, Resume};
use shell::{Options, Signals, critical, resident};

static SIGNALS: Signals = Signals::new();

runtime::main!(main);

fn main(dos: &RealDos) -> u8 {
    let mut options = Options::parse(&dos.command_tail());
    runtime::hook(0x22, terminated);
    runtime::hook(0x23, ctrl_c);
    runtime::hook(0x24, critical_error);
    let back_door: FarPtr = dos.memory().get(FarPtr::vector(0x2E));
    options.is_first = resident::is_unserved(dos, back_door);
    if options.permanent || options.is_first {
        runtime::hook(0x2E, run_line);
    }
    let lineage = resident::become_own_parent(dos);
    let code = shell::run(dos, &SIGNALS, &options);
    lineage.restore(dos);
    dos.memory().put(FarPtr::vector(0x2E), back_door);
    code
}

/// Ends the shell's own DOS call, and so the command that made it.
fn interrupt_shell() -> Resume {
    SIGNALS.interrupted.set(true);
    Resume::Fail(Error::INTERRUPTED)
}

/// INT 22h: something has tried to end the shell itself.
fn terminated(_: &mut Regs) -> Resume {
    interrupt_shell()
}

/// INT 23h. A far return with the carry flag set has DOS end the program.
fn ctrl_c(regs: &mut Regs) -> Resume {
    if !runtime::child_is_running() {
        return interrupt_shell();
    }
    regs.return_far(&RealDos.memory());
    regs.set_carry(true);
    Resume::Continue
}

/// INT 24h.
fn critical_error(regs: &mut Regs) -> Resume {
    let mut answer = critical::answer(&RealDos, &SIGNALS, regs);
    if !runtime::child_is_running() {
        answer = critical::for_shell(&SIGNALS, answer);
    }
    regs.set_al(answer as u8);
    regs.leave_handler(&RealDos.memory());
    Resume::Continue
}

/// INT 2Eh: runs the line at DS:SI.
fn run_line(regs: &mut Regs) -> Resume {
    let code = resident::run_for_program(&RealDos, &SIGNALS, regs.ds_si());
    regs.set_ax(code.into());
    regs.leave_handler(&RealDos.memory());
    Resume::Continue
}
