//! Loading a program a little higher than need be, where the machine runs it faster there.
//!
//! The room below it goes to its environment if that lies there, and is otherwise a block of its
//! own. Either way the program owns it, so what it allocates comes from where it would without.

use super::Processes;
use crate::error::Result;
use crate::machine::Machine;
use abi::Segment;
use abi::arena::{self, Error};
use abi::tables::{ProgramFile, ROOT_PROCESS};

/// For all running programs together, in paragraphs: 8 KiB. MS-DOS takes more than that beyond what
/// Ferrodos does, so no program can be counting on it.
const MOST_PADDING: u16 = 0x200;
/// Once memory is as tight as this, 256 KiB, none is given up.
const LEAST_LEFT: u16 = 0x4000;

/// The memory of a program that has yet to be loaded.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub psp: Segment,
    pub size: u16,
    /// How much lower it would lie without.
    pub padding: u16,
}

impl<M: Machine> Processes<M> {
    /// Says whether what the root process starts will stay for good, and so gets no padding.
    pub fn set_root_children_stay(&mut self, stay: bool) {
        self.root_children_stay = stay;
    }

    /// Moves a new block up if that is better. The program can do with `least` paragraphs.
    pub(super) fn pad(&mut self, block: Block, least: u16, file: &ProgramFile) -> Result<Block> {
        let Block { psp, size, .. } = block;
        let owner = self.current();
        if self.root_children_stay && owner == ROOT_PROCESS {
            return Ok(block);
        }
        let Err(Error::TooSmall(room)) = arena::resize(&mut self.machine, psp, u16::MAX, owner)
        else {
            return Ok(block);
        };
        let used = self.launches.iter().fold(0u16, |sum, it| sum.saturating_add(it.padding));
        let spare = room - least.max(size.min(LEAST_LEFT));
        let padding = self.machine.padding(file, psp, spare.min(MOST_PADDING.saturating_sub(used)));
        if padding == 0 {
            return Ok(block);
        }
        let moved = Block { psp: psp.plus(padding), size: size.min(room - padding), padding };
        arena::resize(&mut self.machine, psp, room, owner)?;
        arena::resize(&mut self.machine, psp, padding - 1, owner)?;
        arena::resize(&mut self.machine, moved.psp, moved.size, owner)?;
        Ok(moved)
    }

    /// Gives the room below a program to it.
    pub(super) fn assign_padding(&mut self, block: Block, environment: Segment) {
        if block.padding == 0 {
            return;
        }
        let start = block.psp.minus(block.padding);
        let size = environment.minus(1).mcb().paragraphs().get(&self.machine);
        if environment.plus(size).plus(1) == start {
            environment.minus(1).mcb().paragraphs().set(&mut self.machine, size + block.padding);
        } else {
            start.minus(1).mcb().owner().set(&mut self.machine, block.psp);
        }
    }
}
