//! Who has which part of extended memory.

use super::{Error, Extended, Result};
use crate::{Address, Physical, Run};
use abi::Segment;
use alloc::vec::Vec;
use core::ops::Range;

/// As many as the older call for a handle's details can count.
const HANDLES: u16 = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle(pub u16);

impl Handle {
    pub const INVALID: Self = Self(0);
}

/// Its start and size are in KiB.
#[derive(Clone, Copy)]
pub struct Block {
    pub handle: Handle,
    /// The segment of the code that allocated it.
    pub taker: Segment,
    start: u32,
    pub size: u32,
    pub locks: u8,
}

impl Block {
    pub fn run(&self) -> Run {
        in_bytes(self.start..self.start + self.size)
    }
}

fn in_bytes(kib: Range<u32>) -> Run {
    Run::between(Physical(kib.start * 1024), Physical(kib.end * 1024))
}

pub struct Blocks {
    /// In KiB.
    pool: Range<u32>,
    /// In the order of their addresses.
    taken: Vec<Block>,
}

impl Blocks {
    pub const fn new(pool: Run) -> Self {
        Self { pool: pool.start.0.div_ceil(1024)..pool.end().0 / 1024, taken: Vec::new() }
    }

    pub fn pool(&self) -> Run {
        in_bytes(self.pool.clone())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Block> {
        self.taken.iter()
    }

    /// The free space before each block, and then after the last.
    fn gaps(&self) -> impl Iterator<Item = Range<u32>> {
        let starts = self.iter().map(|block| block.start + block.size);
        let ends = self.iter().map(|block| block.start).chain([self.pool.end]);
        [self.pool.start].into_iter().chain(starts).zip(ends).map(|(start, end)| start..end)
    }

    /// The largest free block and all that is free, in KiB.
    pub fn free_space(&self) -> (u32, u32) {
        let sizes = self.gaps().map(|gap| gap.len() as u32);
        sizes.fold((0, 0), |(largest, total), size| (largest.max(size), total + size))
    }

    pub fn free_handles(&self) -> u16 {
        HANDLES - self.taken.len() as u16
    }

    fn index(&self, handle: Handle) -> Result<usize> {
        self.iter().position(|block| block.handle == handle).ok_or(Error::InvalidHandle)
    }

    pub fn get(&mut self, handle: Handle) -> Result<&mut Block> {
        let index = self.index(handle)?;
        Ok(&mut self.taken[index])
    }

    /// Puts a block in the first gap that holds it. An empty one goes first, where it splits none.
    fn place(&mut self, handle: Handle, taker: Segment, size: u32) -> Result<Block> {
        let found = self.gaps().enumerate().find(|(_, gap)| gap.len() as u32 >= size);
        let (index, gap) = found.ok_or(Error::OutOfMemory)?;
        let block = Block { handle, taker, start: gap.start, size, locks: 0 };
        self.taken.insert(index, block);
        Ok(block)
    }

    pub fn allocate(&mut self, taker: Segment, size: u32) -> Result<Handle> {
        let unused = (1..=HANDLES).map(Handle).find(|&handle| self.index(handle).is_err());
        Ok(self.place(unused.ok_or(Error::OutOfHandles)?, taker, size)?.handle)
    }

    /// Returns the block, and its place in the list.
    pub fn free(&mut self, handle: Handle) -> Result<(usize, Block)> {
        let index = self.index(handle)?;
        if self.taken[index].locks > 0 {
            return Err(Error::Locked);
        }
        Ok((index, self.taken.remove(index)))
    }

    /// Moves the block and its contents if it cannot grow where it is.
    pub fn resize(&mut self, memory: &mut impl Extended, handle: Handle, size: u32) -> Result<()> {
        let (index, old) = self.free(handle)?;
        let room = self.taken.get(index).map_or(self.pool.end, |next| next.start) - old.start;
        if (1..=room).contains(&size) {
            self.taken.insert(index, Block { size, ..old });
            return Ok(());
        }
        let new =
            self.place(handle, old.taker, size).inspect_err(|_| self.taken.insert(index, old))?;
        let [from, to] = [old, new].map(|block| Address::Physical(block.run().start));
        memory.copy(from, to, old.size.min(size) * 1024);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Ram;

    const TAKER: Segment = Segment(0x1000);
    const START: usize = 0x20_0000;

    fn hundred_kib() -> Blocks {
        Blocks::new(Run { start: Physical(START as u32), bytes: 100 * 1024 })
    }

    #[test]
    fn freed_neighbours_merge() {
        let mut blocks = hundred_kib();
        let [a, b, c] = [10, 20, 60].map(|size| blocks.allocate(TAKER, size).unwrap());
        blocks.free(a).unwrap();
        assert_eq!(blocks.free_space(), (10, 20));
        assert_eq!(blocks.allocate(TAKER, 11), Err(Error::OutOfMemory));
        blocks.free(b).unwrap();
        assert_eq!(blocks.free_space(), (30, 40));
        blocks.free(c).unwrap();
        assert_eq!(blocks.free_space(), (100, 100));
    }

    #[test]
    fn empty_blocks_take_handles_but_no_room() {
        let mut blocks = hundred_kib();
        let first = blocks.allocate(TAKER, 50).unwrap();
        (1..HANDLES).for_each(|_| assert!(blocks.allocate(TAKER, 0).is_ok()));
        assert_eq!(blocks.allocate(TAKER, 0), Err(Error::OutOfHandles));
        blocks.free(first).unwrap();
        assert_eq!((blocks.free_space(), blocks.free_handles()), ((100, 100), 1));
    }

    #[test]
    fn a_growing_block_takes_its_contents_along() {
        let (mut blocks, mut ram) = (hundred_kib(), Ram::new());
        let [a, b, _] = [10, 20, 60].map(|size| blocks.allocate(TAKER, size).unwrap());
        ram.0[START + 30 * 1024 - 1] = 0xAB;
        blocks.free(a).unwrap();
        blocks.resize(&mut ram, b, 30).unwrap();
        assert_eq!(blocks.get(b).unwrap().run().start, Physical(START as u32));
        assert_eq!(ram.0[START + 20 * 1024 - 1], 0xAB);
    }

    #[test]
    fn a_resize_that_fails_changes_nothing() {
        let mut blocks = hundred_kib();
        let [a, _] = [10, 20].map(|size| blocks.allocate(TAKER, size).unwrap());
        let before = blocks.get(a).unwrap().run();
        for size in [71, u32::MAX] {
            assert_eq!(blocks.resize(&mut Ram::new(), a, size), Err(Error::OutOfMemory));
        }
        assert_eq!((blocks.get(a).unwrap().run(), blocks.free_space()), (before, (70, 70)));
    }
}
