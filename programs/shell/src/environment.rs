//! Changes the master environment.
//!
//! Its only copy is the DOS memory block that the shell's PSP points to, where programs may patch
//! it. The block starts small, since programs pay for it, and grows as needed.

use alloc::vec::Vec;
use dos::environment::{MAX_SIZE, get, strings};
use dos::{Dos, Error, Memory, Regs, Result, Segment};

const PSP_ENVIRONMENT: u16 = 0x2C;
const MCB_SIZE: u16 = 3;
const PARAGRAPH: usize = 16;
const RESIZE_BLOCK: u16 = 0x4A00;
/// MS-DOS's default.
const SMALLEST: usize = 256;
/// Room for programs that add a variable, and so that not every SET moves the block.
const SPARE: usize = 64;
/// An empty string, and a count of no further strings.
const END: [u8; 3] = [0; 3];

/// Makes the block hold at least `bytes`.
pub fn reserve(dos: &impl Dos, bytes: usize) -> Result<()> {
    let block = without(dos, b"");
    store(dos, block, bytes.max(SMALLEST))
}

/// The variable moves to the end, as in MS-DOS. An empty value removes it.
pub fn set(dos: &impl Dos, name: &[u8], value: &[u8]) -> Result<()> {
    let mut block = without(dos, name);
    if !value.is_empty() {
        block.extend([&name.to_ascii_uppercase()[..], b"=", value, b"\0"].concat());
    }
    store(dos, block, 0)
}

fn without(dos: &impl Dos, name: &[u8]) -> Vec<u8> {
    let mut block = Vec::new();
    for string in strings(&dos.environment()).filter(|string| get(string, name).is_none()) {
        block.extend_from_slice(string);
        block.push(0);
    }
    block
}

fn store(dos: &impl Dos, mut block: Vec<u8>, at_least: usize) -> Result<()> {
    block.extend(END);
    if block.len() > MAX_SIZE {
        return Err(Error::NO_MEMORY);
    }
    let needed = block.len().max(at_least);
    let mut segment = Segment(dos.memory().get(dos.psp().at(PSP_ENVIRONMENT)));
    if capacity(dos, segment) < needed {
        segment = grow(dos, segment, needed.max(block.len() + SPARE).min(MAX_SIZE))?;
        dos.memory().put(dos.psp().at(PSP_ENVIRONMENT), segment.0);
    }
    dos.write_memory(segment.at(0), &block);
    Ok(())
}

fn capacity(dos: &impl Dos, block: Segment) -> usize {
    if block.0 == 0 {
        return 0;
    }
    usize::from(dos.memory().get::<u16>(block.minus(1).at(MCB_SIZE))) * PARAGRAPH
}

/// The contents are lost, unless it fails.
fn grow(dos: &impl Dos, old: Segment, bytes: usize) -> Result<Segment> {
    let paragraphs = bytes.div_ceil(PARAGRAPH) as u16;
    if old.0 == 0 {
        return dos.allocate(paragraphs);
    }
    let mut regs = Regs { ebx: paragraphs.into(), es: old.0, ..Regs::with_ax(RESIZE_BLOCK) };
    if dos.int21(&mut regs).is_ok() {
        return Ok(old);
    }
    let new = dos.allocate(paragraphs)?;
    // A block that DOS does not know as ours is only wasted.
    let _ = dos.free(old);
    Ok(new)
}
