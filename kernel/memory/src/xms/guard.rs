//! What a program may not overwrite or take: the kernel, and the blocks that the shell and the
//! utilities run in.
//!
//! MS-DOS's own shell holds no XMS block, so programs get away with freeing handles that they never
//! got. To them, such a block's handle does not exist.

use super::blocks::Block;
use crate::{Physical, Run};
use abi::Memory;
use abi::map::runtime_stub::{ENTRIES, ENTRY_COUNT, XMS_BLOCKS, XMS_HANDLES, has_entries};
use abi::map::{HIGH, HIGH_CODE, HIGH_POOL};

/// The kernel's code and stacks in the HMA, which no page map moves.
pub const RESIDENT_HALF: Run = Run::between(
    Physical(HIGH.at(HIGH_CODE).linear()),
    Physical(HIGH.at(HIGH_POOL.start).linear()),
);

/// Whether a program built on `runtime` lives in the block. Its stub lists a handle before it locks
/// it, and strikes it off before it unlocks it, so that its own calls pass.
pub fn is_lived_in(block: &Block, memory: &impl Memory) -> bool {
    let is_stub = || has_entries(&memory.get::<[u8; 4 * ENTRY_COUNT]>(block.taker.at(ENTRIES)));
    let handles = || memory.get::<[u16; XMS_BLOCKS]>(block.taker.at(XMS_HANDLES));
    block.locks > 0 && is_stub() && handles().contains(&block.handle.0)
}
