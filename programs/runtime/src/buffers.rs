//! The conventional memory through which data passes to and from DOS.
//!
//! Paths and small transfers use the stub's scratch area. For large ones a block is taken from the
//! top of free memory when first needed, and given back before a child runs.

use crate::RealDos;
use crate::stub::{self, LowMemory, SCRATCH_SIZE};
use abi::{FarPtr, Memory, Regs, Segment};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use dos::{Error, Process, Result};

/// The longest path that DOS takes, with its zero.
pub const PATH_SIZE: usize = 261;
const FULL_PARAGRAPHS: u16 = 0x0FFF;
const ANNEX_PARAGRAPHS: u16 = SCRATCH_SIZE.div_ceil(16) as u16;

/// The block's paragraphs and segment, as the high and low word. Zero while there is none.
static BLOCK: AtomicU32 = AtomicU32::new(0);

/// The scratch area past the first path: room for a second, or for a call's answer.
pub fn second() -> FarPtr {
    stub::scratch().plus(PATH_SIZE)
}

pub const SECOND_SIZE: usize = SCRATCH_SIZE - PATH_SIZE;

/// Puts a path at the start of the scratch area.
pub fn path(path: &[u8]) -> Result<FarPtr> {
    path_at(stub::scratch(), path)
}

pub fn path_at(at: FarPtr, path: &[u8]) -> Result<FarPtr> {
    if path.len() >= PATH_SIZE {
        return Err(Error::NAME_TOO_LONG);
    }
    // The scratch area shares a page with the stub's code, where QEMU makes each write slow. One
    // path is most often much like the last.
    for (index, &byte) in path.iter().chain(&[0]).enumerate() {
        LowMemory.change(at.plus(index), byte);
    }
    Ok(at)
}

/// A buffer for moving so many bytes, and how many of them to move at a time.
pub fn for_transfer(bytes: usize) -> (FarPtr, usize) {
    const SECTOR_SIZE: usize = 512;
    match (bytes > SCRATCH_SIZE).then(block) {
        Some((block, size)) if size > SCRATCH_SIZE => (block, size - size % SECTOR_SIZE),
        _ => (annex().unwrap_or(stub::scratch()), SCRATCH_SIZE),
    }
}

/// Room for a small transfer behind the large block, where no code makes writes slow.
fn annex() -> Option<FarPtr> {
    let block = BLOCK.load(Relaxed);
    let is_there = (block >> 16) as u16 == FULL_PARAGRAPHS + ANNEX_PARAGRAPHS;
    is_there.then(|| Segment(block as u16).plus(FULL_PARAGRAPHS).at(0))
}

/// The large block and its size, which is zero if DOS has no memory left.
pub fn block() -> (FarPtr, usize) {
    if BLOCK.load(Relaxed) == 0
        && let Ok((segment, paragraphs)) = allocate_at_top()
    {
        BLOCK.store(u32::from(paragraphs) << 16 | u32::from(segment.0), Relaxed);
    }
    let block = BLOCK.load(Relaxed);
    (Segment(block as u16).at(0), usize::from(FULL_PARAGRAPHS.min((block >> 16) as u16)) * 16)
}

/// Holds the rest of the largest free block for a moment. Unlike a change of DOS's strategy, that
/// leaves nothing behind if Ctrl-C ends the program half way.
fn allocate_at_top() -> Result<(Segment, u16)> {
    let mut regs = Regs { ebx: 0xFFFF, ..Regs::with_ax(0x4800) };
    let largest = RealDos.insist(&mut regs).err().map_or(0, |_| regs.bx());
    let paragraphs = largest.min(FULL_PARAGRAPHS + ANNEX_PARAGRAPHS);
    let filler = (largest - paragraphs).checked_sub(1).map(|rest| RealDos.allocate(rest));
    let block = if largest == 0 { Err(Error::NO_MEMORY) } else { RealDos.allocate(paragraphs) };
    if let Some(Ok(filler)) = filler {
        RealDos.free(filler)?;
    }
    Ok((block?, paragraphs))
}

pub fn release() {
    let block = BLOCK.swap(0, Relaxed);
    if block != 0 {
        // This fails only if DOS's memory is ruined, which the next EXEC reports.
        let _ = RealDos.free(Segment(block as u16));
    }
}

/// Runs a handler without harm to the buffers of the call that it interrupts, which DOS may retry.
pub fn set_aside<T>(handler: impl FnOnce() -> T) -> T {
    let scratch: [u8; SCRATCH_SIZE] = LowMemory.get(stub::scratch());
    let block = BLOCK.swap(0, Relaxed);
    let result = handler();
    release();
    BLOCK.store(block, Relaxed);
    LowMemory.write(stub::scratch(), &scratch);
    result
}
