//! Address line 20. While it is off, every other MiB mirrors the one before, as on an 8086.
//!
//! The core always runs with it on, and leaves it on unless the program wants it off. An entry's far
//! jump into the HMA then wraps round to a twin stub, which turns it on and says so. On the way
//! back, the program passes through a stub that turns it off again.

use crate::real_memory::RealMemory;
use abi::Regs;
use abi::map::{DOS, HIGH, HIGH_CODE, LOW_CODE};
use core::arch::global_asm;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

const MIB: u32 = 1 << 20;

static_assertions::const_assert_eq!(HIGH.at(HIGH_CODE).linear() - MIB, LOW_CODE.linear());

global_asm!(
    include_str!("switch.S"),
    include_str!("stubs.S"),
    HIGH = const HIGH.0,
    options(att_syntax),
);

/// Added to an entry's number by a stub that had to turn A20 on.
pub(crate) const WAS_OFF: u16 = 0x100;

static STATE: AtomicU8 = AtomicU8::new(0);
/// A20 is off in the running program.
const OFF: u8 = 1;
/// Only until its first call, by the kernel's doing.
const FOR_NOW: u8 = 2;

/// Whether the caller of the current handler runs with A20 on.
#[inline]
pub fn is_on() -> bool {
    STATE.load(Relaxed) & OFF == 0
}

/// Chooses the state that the caller of the current handler goes on with.
#[inline]
pub fn set(on: bool) {
    STATE.store(if on { 0 } else { OFF }, Relaxed);
}

/// Turns A20 off for the caller until [`end_pause`].
#[inline]
pub fn pause() {
    STATE.store(OFF | FOR_NOW, Relaxed);
}

/// Leaves A20 on from now on if it was the kernel that turned it off.
#[inline]
pub fn end_pause() {
    if STATE.load(Relaxed) & FOR_NOW != 0 {
        STATE.store(0, Relaxed);
    }
}

/// Notes how real mode has come in.
#[inline(always)]
pub(crate) fn enter(number: u16) {
    let outer = STATE.load(Relaxed);
    STATE.store(if number & WAS_OFF == 0 { 0 } else { outer | OFF }, Relaxed);
}

/// Has real mode go on with A20 as it should be.
#[inline(always)]
pub(crate) fn leave(regs: &mut Regs) {
    // Code or a stack in the HMA would vanish.
    if !is_on() && regs.ss != HIGH.0 && regs.code().linear() < MIB {
        regs.enter_handler(&mut RealMemory, DOS.at(gate::offset!(low_a20_off)));
    }
}

/// Runs real mode on the core's behalf without losing track of A20 in the program that called.
#[inline(always)]
pub(crate) fn preserving(run: impl FnOnce()) {
    let state = STATE.load(Relaxed);
    run();
    STATE.store(state, Relaxed);
}
