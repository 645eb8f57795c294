//! Finds the pages that have both translated code and writes, and has their code forgotten.
//!
//! QEMU tells neither, so a sum shows that a page has been written, and the time of a write shows
//! how much code it has.

use alloc::vec::Vec;
use core::ops::Range;
use memory::{Linear, PAGE};

/// A time in cycles of the host. No other clock is both fine enough and out of programs' hands.
pub type Cycles = u64;

/// The wait between two sweeps starts at the first with each program, and doubles up to the second.
/// A sweep of conventional memory takes about half a million.
const WAITS: Range<Cycles> = 6_000_000..100_000_000;
/// Translating a page's code again takes about 600 times its [`Pages::delay`]. It is left alone for
/// longer than that, and twice as long each time, since what keeps coming back is alive.
const RESTS_PER_DELAY: Range<Cycles> = 2048..65536;
/// A greater delay is the host's doing.
const LONGEST_DELAY: Cycles = 100_000;

/// Memory under TCG. Ranges lie within one page.
pub trait Pages {
    fn now(&self) -> Cycles;

    /// A number that changes when the page does.
    fn sum(&self, page: Linear) -> u32;

    fn holds(&self, start: Linear, bytes: &[u8]) -> bool;

    fn write(&mut self, start: Linear, bytes: &[u8]);

    /// How much longer a few writes to a byte take because its page has translated code, if it has.
    /// The byte stays as it is.
    fn delay(&mut self, at: Linear) -> Option<Cycles>;

    /// Has the code in these bytes forgotten. They stay as they are.
    fn forget(&mut self, start: Linear, bytes: usize);

    /// Whether a device may be using the page, and so would meet [`Self::delay`] or
    /// [`Self::forget`] halfway.
    fn is_in_transfer(&mut self, page: Linear) -> bool;
}

#[derive(Clone, Copy, Default)]
struct Page {
    /// At the last sweep, unless the kernel has filled the page since.
    sum: Option<u32>,
    /// How often its code was forgotten since it was filled.
    strikes: u8,
    rests_until: Cycles,
}

pub struct Sweeper {
    first: Linear,
    pages: Vec<Page>,
    wait: Cycles,
    due: Cycles,
}

impl Sweeper {
    /// Watches these whole pages.
    pub fn new(memory: Range<Linear>) -> Self {
        let pages = alloc::vec![Page::default(); (memory.end.0 - memory.start.0) as usize / PAGE];
        Self { first: memory.start, pages, wait: WAITS.end, due: 0 }
    }

    /// When [`Self::sweep`] should next be called.
    #[inline]
    pub fn due(&self) -> Cycles {
        self.due
    }

    fn postpone(&mut self, now: Cycles) {
        self.due = now + self.wait;
    }

    /// Writes a program's image, which has the memory up to `end`. A page that is already as it
    /// should be keeps its code, so a program that is run again is not translated again.
    pub fn load(&mut self, memory: &mut impl Pages, start: Linear, image: &[u8], end: Linear) {
        let mut written = 0;
        for (at, bytes) in pieces(start, image.len()) {
            let piece = &image[(at.0 - start.0) as usize..][..bytes];
            if !memory.holds(at, piece) {
                self.clear(memory, at, bytes);
                self.start_afresh(at);
                memory.write(at, piece);
                written += bytes;
            }
        }
        // Another program ran here, whose code lies where this one will have its heap and stack.
        if written > image.len() / 2 {
            let rest = start.plus(image.len());
            self.clear(memory, rest, end.0.saturating_sub(rest.0) as usize);
        }
        // It will soon be done with its unpacker and its start-up code.
        self.wait = WAITS.start;
        self.postpone(memory.now());
    }

    pub fn sweep(&mut self, memory: &mut impl Pages) {
        let now = memory.now();
        for (index, page) in self.pages.iter_mut().enumerate() {
            if now < page.rests_until {
                continue;
            }
            let start = self.first.plus(index * PAGE);
            let sum = memory.sum(start);
            let is_written = page.sum.replace(sum).is_some_and(|old| old != sum);
            if !is_written || memory.is_in_transfer(start) {
                continue;
            }
            if let Some(delay) = memory.delay(start) {
                memory.forget(start, PAGE);
                let rest = (RESTS_PER_DELAY.start << page.strikes).min(RESTS_PER_DELAY.end);
                page.strikes += u8::from(rest < RESTS_PER_DELAY.end);
                page.rests_until = now + delay.min(LONGEST_DELAY) * rest;
            }
        }
        self.wait = (2 * self.wait).min(WAITS.end);
        self.postpone(memory.now());
    }

    /// Has the code forgotten in memory that is about to get new contents, so no device is using
    /// it. It need not be among the watched pages.
    pub fn clear(&mut self, memory: &mut impl Pages, start: Linear, bytes: usize) {
        for (at, bytes) in pieces(start, bytes) {
            if memory.delay(at).is_some() {
                memory.forget(at, bytes);
            }
            if bytes == PAGE {
                self.start_afresh(at);
            }
        }
    }

    /// The page has a new use, so the next sweep does not take its changes for a program's writes.
    fn start_afresh(&mut self, within: Linear) {
        if let Some(page) = self.pages.get_mut(within.0.wrapping_sub(self.first.0) as usize / PAGE)
        {
            *page = Page::default();
        }
    }
}

/// Cuts memory where its pages end.
fn pieces(mut start: Linear, mut bytes: usize) -> impl Iterator<Item = (Linear, usize)> {
    core::iter::from_fn(move || {
        let piece = (start, bytes.min(PAGE - start.0 as usize % PAGE));
        start = start.plus(piece.1);
        bytes -= piece.1;
        (piece.1 > 0).then_some(piece)
    })
}
