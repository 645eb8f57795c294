//! The ways into the core: interrupt handlers and far calls, each served by a Rust function.
//!
//! A handler gets the caller's registers as they will be after the return, and may change any of
//! them. To pass an interrupt on, it calls `regs.enter_handler(&mut RealMemory, previous)`. It can
//! be entered again while it calls real mode, so it takes its state with `try_lock`.

use crate::memory::RealMemory;
use crate::resident;
use abi::map::{DOS, HIGH};
use abi::{FarPtr, Memory, Regs};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};
use spin::Mutex;

pub const COUNT: usize = 30;
/// The entries that real-mode code jumps to by their number.
pub const INT_21: usize = 0;
pub const AFTER_WAIT: usize = 1;
pub const DEVICE_REQUEST: usize = 2;
const NUMBERED: usize = 3;
/// The number with which real-mode code returns to the core that called it.
pub const RETURNED: u16 = 0x7F;
/// Added to an entry's number by a stub that had to turn A20 on.
pub const A20_WAS_OFF: u16 = 0x100;

pub type Handler = fn(&mut Regs);

#[derive(Clone, Copy)]
pub enum Kind {
    Interrupt,
    FarCall,
    /// Nothing is taken off the stack.
    Jump,
}

static HANDLERS: Mutex<[Option<(Kind, Handler)>; COUNT]> = Mutex::new([None; COUNT]);

/// Gives a handler an address in low memory that real-mode code can call.
pub fn add(kind: Kind, handler: Handler) -> FarPtr {
    let free = (NUMBERED..COUNT).find(|&entry| HANDLERS.lock()[entry].is_none());
    set(free.expect("too many entries"), kind, handler)
}

/// As [`add`], for an entry whose number is fixed.
pub fn set(entry: usize, kind: Kind, handler: Handler) -> FarPtr {
    HANDLERS.lock()[entry] = Some((kind, handler));
    resident::entry_stub(entry)
}

/// Points an interrupt vector at a handler, and returns what it pointed at before.
pub fn hook(vector: u8, handler: Handler) -> FarPtr {
    let previous = RealMemory.get(FarPtr::vector(vector));
    RealMemory.put(FarPtr::vector(vector), add(Kind::Interrupt, handler));
    previous
}

/// Bit 0: A20 is off in the running program. Bit 1: only until its first call, by the kernel's doing.
static A20: AtomicU8 = AtomicU8::new(0);
const OFF: u8 = 1;
const FOR_NOW: u8 = 2;

/// Whether the caller of the current handler runs with A20 on.
pub fn caller_has_a20() -> bool {
    A20.load(Relaxed) & OFF == 0
}

/// Chooses the state of A20 that the caller of the current handler goes on with.
pub fn set_caller_a20(on: bool) {
    A20.store(if on { 0 } else { OFF }, Relaxed);
}

/// Turns A20 off for the caller until [`end_a20_pause`].
pub fn pause_a20() {
    A20.store(OFF | FOR_NOW, Relaxed);
}

/// Leaves A20 on from now on if it was the kernel that turned it off.
pub fn end_a20_pause() {
    if A20.load(Relaxed) & FOR_NOW != 0 {
        A20.store(0, Relaxed);
    }
}

/// Serves the entry through which real mode has just come in.
pub fn serve(number: u16, regs: &mut Regs) {
    let outer = A20.load(Relaxed);
    A20.store(if number & A20_WAS_OFF == 0 { 0 } else { outer | OFF }, Relaxed);
    let handler = HANDLERS.lock().get(usize::from(number as u8)).copied().flatten();
    let (kind, handler) = handler.expect("a program jumped into the kernel");
    match kind {
        Kind::Interrupt => regs.leave_handler(&RealMemory),
        Kind::FarCall => regs.return_far(&RealMemory),
        Kind::Jump => {}
    }
    handler(regs);
    // Code or a stack in the HMA would vanish.
    if !caller_has_a20() && regs.ss != HIGH.0 && regs.code().linear() < 0x10_0000 {
        regs.enter_handler(&mut RealMemory, DOS.at(gate::offset!(low_a20_off)));
    }
}

/// Runs real mode on the core's behalf without losing track of A20 in the program that called.
pub fn preserving_a20(run: impl FnOnce()) {
    let state = A20.load(Relaxed);
    run();
    A20.store(state, Relaxed);
}
