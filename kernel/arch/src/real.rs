//! Calling real-mode code from the core: the BIOS, device drivers and programs.
//!
//! Interrupts are on during a call, and whatever runs may enter the core again. A call costs two
//! mode switches, about 20,000 host cycles under QEMU.

use crate::real_memory::RealMemory;
use crate::resident::GATE;
use crate::{a20, entries};
use abi::map::{CALL_STACKS, HIGH};
use abi::{FarPtr, Flags, Memory, Regs};
use core::sync::atomic::{AtomicU16, Ordering::Relaxed};
use gate::offset;

const STACK_SIZE: u16 = 0x600;

static STACK_TOP: AtomicU16 = AtomicU16::new(CALL_STACKS.end);
/// What that is while a program runs.
static PROGRAM_STACK_TOP: AtomicU16 = AtomicU16::new(0);

/// Does INT `vector`. The stack and CS:IP in `regs` are ignored, and left as they were.
pub fn interrupt(vector: u8, regs: &mut Regs) {
    const DOS_CALL: u8 = 0x21;
    // That is how the core runs programs.
    let outer = PROGRAM_STACK_TOP.load(Relaxed);
    if vector == DOS_CALL {
        PROGRAM_STACK_TOP.store(STACK_TOP.load(Relaxed) - STACK_SIZE, Relaxed);
    }
    call_handler(RealMemory.get(FarPtr::vector(vector)), regs);
    PROGRAM_STACK_TOP.store(outer, Relaxed);
}

/// Whether the current handler was entered from a program, and not while the core waits for the
/// BIOS, a driver or a device.
#[inline]
pub fn came_from_program() -> bool {
    STACK_TOP.load(Relaxed) == PROGRAM_STACK_TOP.load(Relaxed)
}

fn call_handler(handler: FarPtr, regs: &mut Regs) {
    excursion(regs, |regs| regs.enter_handler(&mut RealMemory, handler));
}

/// Hands a program's call on to the handler that the kernel has hooked, and comes back. The
/// program keeps its own flags, but for the carry.
pub fn forward(handler: FarPtr, regs: &mut Regs) {
    let mut flags = regs.flags;
    call_handler(handler, regs);
    flags.set(Flags::CARRY, regs.carry());
    regs.flags = flags;
}

/// Does CALL FAR `target`.
pub fn call_far(target: FarPtr, regs: &mut Regs) {
    excursion(regs, |regs| regs.call_far(&mut RealMemory, target));
}

/// Sleeps until an interrupt has been served: 55 ms at most, while the timer runs.
pub fn halt() {
    excursion(&mut Regs::default(), |regs| {
        // An interrupt that is already due must end the sleep, not come just before it.
        regs.flags.remove(Flags::INTERRUPTS);
        regs.jump(HIGH.at(offset!(high_halt)));
    });
}

/// The registers with which real mode last came in. CS:IP is not among them.
pub fn entry_regs() -> Regs {
    // SAFETY: the gate opens before anything else runs.
    unsafe { GATE.entry_regs() }
}

/// Lets the interrupts that are due be served.
pub fn breathe() {
    excursion(&mut Regs::default(), |regs| regs.jump(HIGH.at(offset!(high_breathe))));
}

/// Runs real mode on a fresh stack, from where `start` points it until it returns.
fn excursion(regs: &mut Regs, start: impl FnOnce(&mut Regs)) {
    let (stack, code, top) = (regs.stack(), regs.code(), STACK_TOP.load(Relaxed));
    assert!(top >= CALL_STACKS.start + STACK_SIZE, "real-mode calls nest too deeply");
    STACK_TOP.store(top - STACK_SIZE, Relaxed);
    let esp = core::mem::replace(&mut regs.esp, top.into());
    regs.ss = HIGH.0;
    regs.flags = regs.flags & Flags::CARRY | Flags::INTERRUPTS;
    regs.jump(HIGH.at(offset!(high_returned)));
    start(regs);
    run_until_return(regs);
    (regs.esp, regs.ss) = (esp, stack.segment);
    regs.jump(code);
    STACK_TOP.store(top, Relaxed);
}

fn run_until_return(regs: &mut Regs) {
    a20::preserving(|| {
        loop {
            // SAFETY: the gate opens before anything else runs, and real mode cannot reach the core.
            match unsafe { GATE.run(regs) } {
                entries::RETURNED => break,
                entry => entries::serve(entry, regs),
            }
        }
    });
}
