//! Reaching all of memory, on behalf of programs.

use crate::builtins;
use crate::paging::{self, pointer};
use crate::real_memory::RealMemory;
use memory::xms::Extended;
use memory::{Address, Linear};

impl Extended for RealMemory {
    fn copy(&mut self, from: Address, to: Address, length: u32) {
        let (from, to, length) = (paging::resolve(from), paging::resolve(to), length as usize);
        let distance = to.0.wrapping_sub(from.0) as usize;
        // An upward copy would overrun its own source, so it goes in pieces from the end.
        let piece = if (1..length).contains(&distance) { distance } else { length.max(1) };
        for start in (0..length).step_by(piece).rev() {
            // SAFETY: XMS and the BIOS's copy keep their destinations out of the core.
            unsafe { builtins::copy(from.plus(start), to.plus(start), piece.min(length - start)) }
        }
    }
}

/// Folds whole paragraphs of memory into a sum, which changes when they do.
pub fn mix(sum: u32, start: Address, bytes: usize) -> u32 {
    const ODD: u32 = 0x9E37_79B1;
    let start = paging::resolve(start);
    (start.0..start.plus(bytes).0).step_by(16).fold(sum, |sum, address| {
        // SAFETY: reading changes nothing, and real mode is not running.
        let [a, b, c, d] = unsafe { pointer::<[u32; 4]>(Linear(address)).read() };
        let words = a ^ b.rotate_left(7) ^ c.rotate_left(14) ^ d.rotate_left(21);
        (sum ^ words).wrapping_mul(ODD).rotate_left(13)
    })
}
