//! The ways into the core: interrupt handlers and far calls, each served by a Rust function.
//!
//! A handler gets the caller's registers as they will be after the return, and may change any of
//! them. It can be entered again while it calls real mode, so it keeps no `RefCell` borrowed then.
//! Those that must (DOS's state, the disks and the port to the host) are taken with
//! `try_borrow_mut`, and whoever finds one in use refuses the call or leaves the work for later.

use crate::a20;
use crate::global::Global;
use crate::real_memory::RealMemory;
use abi::map::DOS;
use abi::{FarPtr, Memory, Regs};
use core::cell::Cell;

pub(crate) const COUNT: usize = 30;
/// The number with which real-mode code returns to the core that called it.
pub(crate) const RETURNED: u16 = 0x7F;

/// The entries that real-mode code jumps to by their number.
#[derive(Clone, Copy)]
pub enum Fixed {
    Int21,
    AfterWait,
    DeviceRequest,
}

const FIRST_FREE: usize = Fixed::DeviceRequest as usize + 1;

pub type Handler = fn(&mut Regs);

#[derive(Clone, Copy)]
pub enum Kind {
    Interrupt,
    FarCall,
    /// Nothing is taken off the stack.
    Jump,
}

type Slot = Cell<Option<(Kind, Handler)>>;

static HANDLERS: Global<[Slot; COUNT]> = Global::new([const { Cell::new(None) }; COUNT]);

/// Gives a handler an address in low memory that real-mode code can call.
pub fn add(kind: Kind, handler: Handler) -> FarPtr {
    let free = (FIRST_FREE..COUNT).find(|&entry| HANDLERS[entry].get().is_none());
    fill(free.expect("too many entries"), kind, handler)
}

/// As [`add`], for an entry whose number is fixed.
pub fn set(entry: Fixed, kind: Kind, handler: Handler) -> FarPtr {
    fill(entry as usize, kind, handler)
}

fn fill(entry: usize, kind: Kind, handler: Handler) -> FarPtr {
    const FAR_JUMP_SIZE: u16 = 5;
    HANDLERS[entry].set(Some((kind, handler)));
    DOS.at(gate::offset!(low_entries) + FAR_JUMP_SIZE * entry as u16)
}

/// Points an interrupt vector at a handler that passes nothing on. Returns its address.
pub fn take(vector: u8, handler: Handler) -> FarPtr {
    let entry = add(Kind::Interrupt, handler);
    RealMemory.put(FarPtr::vector(vector), entry);
    entry
}

/// An interrupt that the kernel shares with the handler that had it before.
pub struct Hook(Global<Cell<FarPtr>>);

impl Hook {
    pub const fn unused() -> Self {
        Self(Global::new(Cell::new(FarPtr::NULL)))
    }

    /// Returns the handler's address.
    pub fn install(&self, vector: u8, handler: Handler) -> FarPtr {
        self.0.set(RealMemory.get(FarPtr::vector(vector)));
        take(vector, handler)
    }

    #[inline]
    pub fn previous(&self) -> FarPtr {
        self.0.get()
    }

    /// Has the caller go on to the previous handler.
    pub fn pass_on(&self, regs: &mut Regs) {
        regs.enter_handler(&mut RealMemory, self.previous());
    }
}

/// Serves the entry through which real mode has just come in.
pub(crate) fn serve(number: u16, regs: &mut Regs) {
    a20::enter(number);
    let handler = HANDLERS.get(usize::from(number as u8)).and_then(Cell::get);
    let (kind, handler) = handler.expect("a program jumped into the kernel");
    match kind {
        Kind::Interrupt => regs.leave_handler(&RealMemory),
        Kind::FarCall => regs.return_far(&RealMemory),
        Kind::Jump => {}
    }
    handler(regs);
    a20::leave(regs);
}

/// Serves an entry for a caller that has A20 on, and has left no return address on its stack.
pub(crate) fn serve_in_place(entry: Fixed, regs: &mut Regs) {
    a20::enter(entry as u16);
    let (_, handler) = HANDLERS[entry as usize].get().expect("a program jumped into the kernel");
    handler(regs);
    a20::leave(regs);
}
