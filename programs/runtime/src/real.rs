//! Calling real-mode code.
//!
//! While a call runs, real mode may come in through one of [`crate::entries`], whose handler makes
//! calls of its own. All calls share the stub's one small stack: an inner call puts the outer
//! call's words aside for as long as it runs.

use crate::direct;
use crate::entries::{self, Resume};
use crate::stub::{self, LowMemory, STACK_SIZE};
use abi::{FarPtr, Flags, Memory, Regs};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use dos::Result;
use gate::offset;

/// What the stub pushes when a call is over. Lower numbers are entries.
pub const RETURNED: u16 = 0x7F;

static IS_IN_CALL: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub enum Call {
    Interrupt(u8),
    Far(FarPtr),
    Halt,
}

/// Fails if a handler abandoned the call. The carry flag and AX then say so as DOS would.
#[inline(never)]
pub fn call(call: Call, regs: &mut Regs) -> Result<()> {
    let is_nested = IS_IN_CALL.swap(true, Relaxed);
    let outer_stack = is_nested.then(|| LowMemory.get::<[u8; STACK_SIZE]>(stub::stack()));
    let outcome = run(call, *regs);
    if let Some(words) = &outer_stack {
        LowMemory.write(stub::stack(), words);
    }
    IS_IN_CALL.store(is_nested, Relaxed);
    match outcome {
        Ok(returned) => *regs = Regs { ss: regs.ss, esp: regs.esp, ..returned },
        Err(error) => {
            regs.set_ax(error.0);
            regs.set_carry(true);
        }
    }
    outcome.map(drop)
}

fn run(call: Call, mut regs: Regs) -> Result<Regs> {
    go_to_stub(&mut regs, offset!(stub_returned));
    let returned = (regs.code(), regs.stack());
    match call {
        Call::Interrupt(0x21) if direct::int_21(&mut regs) => {
            if (regs.code(), regs.stack()) == returned {
                return Ok(regs);
            }
        }
        Call::Interrupt(vector) => {
            regs.enter_handler(&mut LowMemory, LowMemory.get(FarPtr::vector(vector)));
        }
        Call::Far(target) => regs.call_far(&mut LowMemory, target),
        Call::Halt => {
            // An interrupt that is already due must end the sleep, not come just before it.
            regs.flags.remove(Flags::INTERRUPTS);
            regs.ip = offset!(stub_halt);
        }
    }
    run_until_return(regs)
}

fn go_to_stub(regs: &mut Regs, label: u16) {
    regs.esp = 0;
    regs.set_stack(stub::stack().plus(STACK_SIZE));
    regs.flags = regs.flags & Flags::CARRY | Flags::INTERRUPTS;
    regs.jump(stub::psp().at(label));
}

fn run_until_return(mut regs: Regs) -> Result<Regs> {
    loop {
        // SAFETY: the loader has set the gate up.
        match unsafe { stub::gate().run(&mut regs) } {
            RETURNED => return Ok(regs),
            entry => {
                if let Resume::Fail(error) = entries::serve(entry, &mut regs) {
                    return Err(error);
                }
            }
        }
    }
}

/// Ends the program. Nothing is dropped, so buffered output must be flushed first.
pub fn exit(code: u8) -> ! {
    let mut regs = Regs::with_ax(0x4C00 | u16::from(code));
    go_to_stub(&mut regs, offset!(stub_exit));
    loop {
        // SAFETY: the loader has set the gate up.
        unsafe { stub::gate().run(&mut regs) };
    }
}
