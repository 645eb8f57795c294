//! Real-mode memory for the kernel's own use, which is never given back.

use crate::resident;
use abi::map::{HIGH, HIGH_POOL};
use abi::{FarPtr, Segment};
use core::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// In paragraphs.
static LOW_TAKEN: AtomicU16 = AtomicU16::new(0);
static HIGH_NEXT: AtomicU16 = AtomicU16::new(HIGH_POOL.start);

/// Takes conventional memory away from programs. Only for use before DOS lays out its arena.
pub fn take_low(bytes: u16) -> Segment {
    let start = low_end();
    LOW_TAKEN.fetch_add(bytes.div_ceil(16), Relaxed);
    start
}

/// The first paragraph that the kernel has not taken.
pub fn low_end() -> Segment {
    resident::end_of_low_code().plus(LOW_TAKEN.load(Relaxed))
}

/// Takes memory in the HMA. The BIOS cannot transfer sectors there.
pub fn take_high(bytes: u16) -> Option<FarPtr> {
    let (start, free) = high_free();
    let size = bytes.checked_next_multiple_of(16).filter(|&size| size <= free)?;
    HIGH_NEXT.fetch_add(size, Relaxed);
    Some(start)
}

/// The start and the size of what is left of the HMA.
pub fn high_free() -> (FarPtr, u16) {
    let next = HIGH_NEXT.load(Relaxed);
    (HIGH.at(next), HIGH_POOL.end - next)
}
