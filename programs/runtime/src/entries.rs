//! Real-mode entry points that lead to Rust functions, for INT 23h, INT 24h and the like.
//!
//! An entry can only be reached while one of this program's calls is in progress, if only EXEC.

use crate::stub::{self, LowMemory};
use crate::{RealDos, buffers};
use abi::{FarPtr, Memory, Regs};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU16, Ordering::Relaxed};
use dos::Error;
use gate::offset;

pub const COUNT: usize = abi::map::runtime_stub::ENTRY_COUNT;
/// The bytes of one entry in the stub.
pub const SIZE: usize = 4;

/// Gets the caller's registers, SS:SP included, and may call DOS as far as the caller allows.
pub type Handler = fn(&mut Regs) -> Resume;

pub enum Resume {
    /// Real mode goes on with the registers. The handler has set CS:IP, as a rule with
    /// [`Regs::leave_handler`] or [`Regs::return_far`].
    Continue,
    /// Abandons this program's innermost call, which returns the error.
    Fail(Error),
}

static HANDLERS: [AtomicPtr<()>; COUNT] = [const { AtomicPtr::new(core::ptr::null_mut()) }; COUNT];

static MAY_COME_AT_ANY_TIME: AtomicBool = AtomicBool::new(false);

/// Whether the program has a handler that could be called while the kernel waits for a device.
pub fn may_come_at_any_time() -> bool {
    MAY_COME_AT_ANY_TIME.load(Relaxed)
}

/// A real-mode address that runs the handler. A program has room for six handlers.
pub fn entry(handler: Handler) -> FarPtr {
    MAY_COME_AT_ANY_TIME.store(true, Relaxed);
    address_of(handler)
}

fn address_of(handler: Handler) -> FarPtr {
    let handler = handler as *mut ();
    let is_usable =
        |slot: &AtomicPtr<()>| [handler, core::ptr::null_mut()].contains(&slot.load(Relaxed));
    let number = HANDLERS.iter().position(is_usable).expect("too many handlers");
    HANDLERS[number].store(handler, Relaxed);
    stub::psp().at(offset!(stub_entries)).plus(number * SIZE)
}

/// Points a vector at the handler. At exit DOS restores only those of INT 22h, 23h and 24h.
pub fn hook(vector: u8, handler: Handler) {
    let is_from_dos_or_program = matches!(vector, 0x22..=0x24 | 0x2E);
    let address = if is_from_dos_or_program { address_of(handler) } else { entry(handler) };
    LowMemory.put(FarPtr::vector(vector), address);
}

/// For a handler: whether DOS is working for another program than this one.
pub fn child_is_running() -> bool {
    RealDos.ask(Regs::with_ax(0x6200)).bx() != stub::psp().0
}

/// INT 23h for a program that cleans up after Ctrl-C. A child that has no handler ends.
pub fn fail_on_ctrl_c(regs: &mut Regs) -> Resume {
    if !child_is_running() {
        return Resume::Fail(Error::INTERRUPTED);
    }
    regs.return_far(&LowMemory);
    regs.set_carry(true);
    Resume::Continue
}

static LAST_FAULT: AtomicU16 = AtomicU16::new(Error::CRITICAL_FAILURE.0);

/// The fault that [`answer_fail`] last met. DOS itself only says that the call was failed.
pub fn last_fault() -> Error {
    Error(LAST_FAULT.load(Relaxed))
}

/// INT 24h for a program that reports errors itself.
pub fn answer_fail(regs: &mut Regs) -> Resume {
    const FAIL: u8 = 3;
    LAST_FAULT.store(Error::WRITE_PROTECTED.0 + (regs.di() & 0xFF), Relaxed);
    regs.set_al(FAIL);
    regs.leave_handler(&LowMemory);
    Resume::Continue
}

pub fn serve(number: u16, regs: &mut Regs) -> Resume {
    let handler = HANDLERS[usize::from(number) % COUNT].load(Relaxed);
    // SAFETY: a slot holds null or a handler, and that is how this option is laid out.
    let handler: Option<Handler> = unsafe { core::mem::transmute(handler) };
    let fail = Resume::Fail(Error::INVALID_FUNCTION);
    handler.map_or(fail, |handler| buffers::set_aside(|| handler(regs)))
}
