//! Conventional memory: the chain of memory control blocks.
//!
//! A block goes by the segment after its control block. Free neighbours are joined when somebody
//! looks for room, as in MS-DOS.

use crate::tables::{FIRST_MCB, Mcb};
use crate::{Memory, Segment};

pub const FREE: Segment = Segment(0);
/// Owns what DOS itself allocates.
pub const SYSTEM: Segment = Segment(8);

const MORE: u8 = b'M';
const LAST: u8 = b'Z';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Destroyed,
    /// There are only so many paragraphs.
    TooSmall(u16),
    NotABlock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    First,
    Best,
    Last,
}

impl Fit {
    /// From the value of 5801h, whose high bits only concern upper memory.
    #[inline(always)]
    pub fn from_strategy(strategy: u8) -> Self {
        match strategy & 0x3F {
            0 => Self::First,
            1 => Self::Best,
            _ => Self::Last,
        }
    }
}

/// A control block that has been read and found sound.
#[derive(Clone, Copy)]
struct Block {
    at: Segment,
    is_last: bool,
    owner: Segment,
    size: u16,
}

impl Block {
    #[inline(always)]
    fn read(memory: &impl Memory, at: Segment) -> Result<Self, Error> {
        let mcb = at.mcb();
        let (signature, size) = (mcb.signature().get(memory), mcb.paragraphs().get(memory));
        // Each step then leads upwards, so every walk ends.
        let fits = u32::from(at.0) + u32::from(size) < 0xFFFF;
        if !fits || signature != MORE && signature != LAST {
            return Err(Error::Destroyed);
        }
        Ok(Self { at, is_last: signature == LAST, owner: mcb.owner().get(memory), size })
    }

    #[inline(always)]
    fn write(self, memory: &mut impl Memory) {
        let mcb = self.at.mcb();
        mcb.signature().set(memory, if self.is_last { LAST } else { MORE });
        mcb.owner().set(memory, self.owner);
        mcb.paragraphs().set(memory, self.size);
    }

    #[inline(always)]
    fn next(self, memory: &impl Memory) -> Result<Option<Self>, Error> {
        if self.is_last {
            Ok(None)
        } else {
            Self::read(memory, self.at.plus(self.size + 1)).map(Some)
        }
    }

    /// The block with the free ones after it taken in. Nothing is written.
    #[inline(always)]
    fn widened(mut self, memory: &impl Memory) -> Result<Self, Error> {
        while let Some(next) = self.next(memory)?.filter(|next| next.owner == FREE) {
            (self.size, self.is_last) = (self.size + 1 + next.size, next.is_last);
        }
        Ok(self)
    }

    /// Writes the block as two: `size` paragraphs for `first`, and the rest, if any, for `second`.
    #[inline(always)]
    fn split(self, memory: &mut impl Memory, size: u16, first: Segment, second: Segment) {
        let is_whole = size == self.size;
        if !is_whole {
            let (at, size) = (self.at.plus(size + 1), self.size - size - 1);
            Self { at, size, owner: second, ..self }.write(memory);
        }
        Self { size, owner: first, is_last: self.is_last && is_whole, ..self }.write(memory);
    }
}

/// Makes the memory from `start` up to `end` one free block.
pub fn create(memory: &mut impl Memory, start: Segment, end: Segment) {
    FIRST_MCB.set(memory, start);
    start
        .mcb()
        .set(memory, Mcb { signature: LAST, paragraphs: end.0 - start.0 - 1, ..Mcb::default() });
}

#[inline(always)]
pub fn allocate(
    memory: &mut impl Memory,
    size: u16,
    fit: Fit,
    owner: Segment,
) -> Result<Segment, Error> {
    let (mut chosen, mut largest) = (None::<Block>, 0);
    let mut next = Some(Block::read(memory, FIRST_MCB.get(memory))?);
    while let Some(mut block) = next {
        if block.owner == FREE {
            let wide = block.widened(memory)?;
            if wide.size != block.size {
                block = wide;
                block.write(memory);
            }
            largest = largest.max(block.size);
            let is_better = fit != Fit::Best || chosen.is_none_or(|best| block.size < best.size);
            if block.size >= size && is_better {
                chosen = Some(block);
                if fit == Fit::First {
                    break;
                }
            }
        }
        next = block.next(memory)?;
    }
    let block = chosen.ok_or(Error::TooSmall(largest))?;
    let spare = block.size - size;
    if fit == Fit::Last && spare > 0 {
        block.split(memory, spare - 1, FREE, owner);
        Ok(block.at.plus(spare + 1))
    } else {
        block.split(memory, size, owner, FREE);
        Ok(block.at.plus(1))
    }
}

/// The size of the largest block that could be allocated.
pub fn largest(memory: &mut impl Memory) -> Result<u16, Error> {
    match allocate(memory, u16::MAX, Fit::First, FREE) {
        Err(Error::TooSmall(size)) => Ok(size),
        _ => Err(Error::Destroyed),
    }
}

#[inline(always)]
pub fn free(memory: &mut impl Memory, block: Segment) -> Result<(), Error> {
    let block = Block::read(memory, block.minus(1)).map_err(|_| Error::NotABlock)?;
    block.at.mcb().owner().set(memory, FREE);
    Ok(())
}

/// Grows or shrinks a block where it lies, and gives it to `owner`.
pub fn resize(
    memory: &mut impl Memory,
    block: Segment,
    size: u16,
    owner: Segment,
) -> Result<(), Error> {
    let block = Block::read(memory, block.minus(1))?.widened(memory)?;
    if size > block.size {
        return Err(Error::TooSmall(block.size));
    }
    block.split(memory, size, owner, FREE);
    Ok(())
}

/// Frees all that a process owns.
pub fn free_all(memory: &mut impl Memory, owner: Segment) -> Result<(), Error> {
    let mut next = Some(Block::read(memory, FIRST_MCB.get(memory))?);
    while let Some(block) = next {
        if block.owner == owner {
            block.at.mcb().owner().set(memory, FREE);
        }
        next = block.next(memory)?;
    }
    Ok(())
}
