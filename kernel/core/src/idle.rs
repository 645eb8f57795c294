//! Rests the processor under a program that waits by polling. [`Watcher`] decides when.

use crate::memory::{RealMemory, physical};
use crate::resident::GATE;
use crate::{real, xms};
use abi::{Flags, Memory, Regs};
use core::ops::Range;
use services::bios::{TICKS, Video};
use services::idle::{Site, Watcher};
use spin::Mutex;

/// From the end of the BIOS's data to the end of conventional memory.
const CONVENTIONAL: Range<u32> = 0x500..0xA_0000;
/// Reading more extended memory than this in each tick would cost too much of what sleep saves.
const MOST_EXTENDED: usize = 2 << 20;

static WATCHER: Mutex<Watcher> = Mutex::new(Watcher::NEW);

/// The current call only asks whether something has happened.
#[inline]
pub fn polled() {
    let is_waiting = WATCHER.lock().polled(RealMemory.get(TICKS), site, fingerprint);
    if is_waiting {
        rest();
    }
}

/// A poll that the core answers in the BIOS's place. The BIOS would let interrupts in.
pub fn polled_bios(regs: &Regs) {
    if !regs.flags.contains(Flags::INTERRUPTS) {
        real::breathe();
    }
    polled();
}

/// Whether the program has done nothing but poll for a while.
pub fn is_idling() -> bool {
    WATCHER.lock().is_idling()
}

/// The current call asks for the mouse's position or buttons.
pub fn polled_mouse() {
    if Video::read(&RealMemory).text_segment().is_some() {
        WATCHER.lock().mark_event_loop();
    }
    polled();
}

/// The current call is something else than a poll.
#[inline]
pub fn worked() {
    WATCHER.lock().worked();
}

/// Sleeps until the next interrupt, unless the timer could not end the sleep.
pub fn rest() {
    if real::timer_would_wake() {
        real::halt();
    }
}

fn site() -> Site {
    // SAFETY: a program is running, so the gate is set up.
    let regs = unsafe { GATE.entry_regs() };
    Site { regs, stack: RealMemory.get(regs.stack()) }
}

/// Sums up all the memory that a program can be working in.
fn fingerprint() -> Option<u32> {
    let locked = xms::locked_blocks();
    let is_small = locked.iter().map(Range::len).sum::<usize>() <= MOST_EXTENDED;
    is_small.then(|| locked.into_iter().chain([CONVENTIONAL]).fold(0, mix))
}

/// The range is made of whole paragraphs.
fn mix(sum: u32, range: Range<u32>) -> u32 {
    const ODD: u32 = 0x9E37_79B1;
    range.step_by(16).fold(sum, |sum, address| {
        // SAFETY: this is RAM, and real mode is not running.
        let [a, b, c, d] = unsafe { physical::<[u32; 4]>(address).read() };
        let words = a ^ b.rotate_left(7) ^ c.rotate_left(14) ^ d.rotate_left(21);
        (sum ^ words).wrapping_mul(ODD).rotate_left(13)
    })
}
