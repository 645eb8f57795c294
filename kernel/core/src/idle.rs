//! Rests the processor under a program that waits by polling. [`Watcher`] decides when.

use crate::xms;
use abi::{Flags, Memory, Regs};
use arch::{Global, RealMemory, extended, pic, real};
use core::cell::RefCell;
use memory::{Address, Linear};
use services::bios::{TICKS, Video};
use services::idle::{Site, Watcher};

/// From the end of the BIOS's data to the end of conventional memory.
const CONVENTIONAL: (Address, usize) = (Address::Linear(Linear(0x500)), 0xA_0000 - 0x500);
/// Reading more extended memory than this in each tick would cost too much of what sleep saves.
const MOST_EXTENDED: usize = 2 << 20;

static WATCHER: Global<RefCell<Watcher>> = Global::new(RefCell::new(Watcher::NEW));

/// The current call only asks whether something has happened.
#[inline]
pub fn polled() {
    let is_waiting = WATCHER.borrow_mut().polled(RealMemory.get(TICKS), site, fingerprint);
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
    WATCHER.borrow().is_idling()
}

/// Whether further polls in this timer tick would make no difference.
pub fn has_seen_enough() -> bool {
    WATCHER.borrow().has_seen_enough(RealMemory.get(TICKS))
}

/// The current call asks for the mouse's position or buttons.
pub fn polled_mouse() {
    if Video::read(&RealMemory).text_segment().is_some() {
        WATCHER.borrow_mut().mark_event_loop();
    }
    polled();
}

/// The current call is something else than a poll.
#[inline]
pub fn worked() {
    WATCHER.borrow_mut().worked();
}

/// Sleeps until the next interrupt, unless the timer could not end the sleep.
pub fn rest() {
    if pic::timer_would_wake() {
        real::halt();
    }
}

fn site() -> Site {
    let regs = real::entry_regs();
    Site { regs, stack: RealMemory.get(regs.stack()) }
}

/// Sums up all the memory that a program can be working in.
fn fingerprint() -> Option<u32> {
    let locked = xms::locked_blocks();
    let is_small = locked.iter().map(|block| block.bytes).sum::<usize>() <= MOST_EXTENDED;
    let parts = locked.iter().map(|block| (Address::Physical(block.start), block.bytes));
    let mix = |sum, (start, bytes)| extended::mix(sum, start, bytes);
    is_small.then(|| parts.chain([CONVENTIONAL]).fold(0, mix))
}
