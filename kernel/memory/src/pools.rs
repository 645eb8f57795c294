//! Real-mode memory for the kernel's own use, which is never given back.

use abi::map::{HIGH, HIGH_POOL};
use abi::{FarPtr, Segment};

pub struct Pools {
    low_next: Segment,
    high_next: u16,
}

impl Pools {
    /// Conventional memory is free from `low_start` on.
    pub const fn new(low_start: Segment) -> Self {
        Self { low_next: low_start, high_next: HIGH_POOL.start }
    }

    /// Takes conventional memory away from programs. Only for use before DOS lays out its arena.
    pub fn take_low(&mut self, bytes: u16) -> Segment {
        let start = self.low_next;
        self.low_next = start.plus(bytes.div_ceil(16));
        start
    }

    /// The first paragraph that the kernel has not taken.
    pub fn low_end(&self) -> Segment {
        self.low_next
    }

    /// Takes memory in the HMA. The BIOS cannot transfer sectors there.
    pub fn take_high(&mut self, bytes: u16) -> Option<FarPtr> {
        let (start, free) = self.high_free();
        self.high_next += bytes.checked_next_multiple_of(16).filter(|&size| size <= free)?;
        Some(start)
    }

    /// The start and the size of what is left of the HMA.
    pub fn high_free(&self) -> (FarPtr, u16) {
        (HIGH.at(self.high_next), HIGH_POOL.end - self.high_next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_goes_in_whole_paragraphs_until_it_is_used_up() {
        let mut pools = Pools::new(Segment(0x100));
        assert_eq!((pools.take_low(17), pools.low_end()), (Segment(0x100), Segment(0x102)));
        assert_eq!(pools.take_high(1), Some(HIGH.at(HIGH_POOL.start)));
        let (next, free) = pools.high_free();
        assert_eq!(next, HIGH.at(HIGH_POOL.start + 16));
        let taken = [u16::MAX, free + 1, free, 1].map(|bytes| pools.take_high(bytes));
        assert_eq!(taken, [None, None, Some(next), None]);
    }
}
