//! The compression of the kernel file and of the programs. `unpack.S` undoes it.
//!
//! The format is made for an emulator, where a branch costs more than the arithmetic that spares
//! it. LZ4 is a seventh larger, and Deflate and LZMA take longer than the sectors that they save.
//!
//! A stream has two 32-bit numbers, the unpacked size and the offset of the literal bytes; then
//! bits, lowest first; then those bytes. The bits are a list of steps, each with three numbers:
//!
//! | Number | Has at least | Before its bits |
//! |---|---|---|
//! | How many literals to copy, plus 1 | 1 bit | A 0 for each further bit, and a 1 |
//! | The length of the repeat that follows, less 1 | 2 bits | The same |
//! | Its distance, plus 12 | 5 bits | The count of further bits, in 4 bits |
//!
//! A number's highest bit is left out. The last step may go past the unpacked size.

#![forbid(unsafe_code)]

mod plan;
#[cfg(test)]
mod tests;

const HEADER_SIZE: usize = 8;

/// `unpack.S` sees 25 bits at a time, which bounds the three numbers.
const MOST_LITERALS: usize = 8190;
const SHORTEST: usize = 3;
/// A longer repeat is split, which keeps the search quick in runs of zeros.
const LONGEST: usize = 256;
/// `unpack.S` copies four bytes at a time.
const NEAREST: usize = 4;
const FURTHEST: usize = (1 << 20) - 13;

/// A number as it lies in the stream.
#[derive(Clone, Copy)]
struct Code {
    bits: usize,
    width: u32,
}

impl Code {
    fn literals(count: usize) -> Self {
        Self::with_unary_width(count + 1, 1)
    }

    fn length(length: usize) -> Self {
        Self::with_unary_width(length - 1, 2)
    }

    fn distance(distance: usize) -> Self {
        let number = distance + 12;
        Self { bits: number.ilog2() as usize - 4, width: 4 }.then(number)
    }

    fn with_unary_width(number: usize, least_bits: u32) -> Self {
        let further = number.ilog2() + 1 - least_bits;
        Self { bits: 1 << further, width: further + 1 }.then(number)
    }

    fn then(self, number: usize) -> Self {
        let width = number.ilog2();
        Self { bits: self.bits | (number ^ 1 << width) << self.width, width: self.width + width }
    }
}

/// Nothing if some 8 KiB of the data repeat no three bytes, as no program's do.
pub fn compress(data: &[u8]) -> Option<Vec<u8>> {
    let (mut bits, mut literals) = (Vec::new(), Vec::new());
    for step in plan::cheapest_steps(data)? {
        literals.extend(step.literals);
        let count = Code::literals(step.literals.len());
        for code in [count, Code::length(step.length), Code::distance(step.distance)] {
            bits.extend((0..code.width).map(|place| (code.bits >> place & 1) as u8));
        }
    }
    let bytes = bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit));
    let header = [data.len(), HEADER_SIZE + bytes.len()].map(|size| (size as u32).to_le_bytes());
    Some(header.into_iter().flatten().chain(bytes).chain(literals).collect())
}
