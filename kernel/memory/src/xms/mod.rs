//! The calls of the eXtended Memory Specification 3.0, answered as HIMEM.SYS does with DOS in the HMA.

mod blocks;
mod guard;
pub mod int15;
#[cfg(test)]
mod tests;

use crate::{Address, Linear, Physical, Run};
use abi::map::{CORE, REAL_MODE_END};
use abi::{FarPtr, Memory, Regs, Segment};
use blocks::{Blocks, Handle};
use zerocopy::{FromBytes, Immutable, IntoBytes};

const VERSION: u16 = 0x0300;
/// Programs compare this with the HIMEM.SYS versions that had bugs.
const DRIVER_REVISION: u16 = 0x0310;

/// All of memory.
pub trait Extended: Memory {
    /// The two places may overlap.
    fn copy(&mut self, from: Address, to: Address, length: u32);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Error {
    NotImplemented = 0x80,
    A20 = 0x82,
    HmaInUse = 0x91,
    HmaNotAllocated = 0x93,
    OutOfMemory = 0xA0,
    OutOfHandles = 0xA1,
    InvalidHandle = 0xA2,
    SourceHandle = 0xA3,
    SourceOffset = 0xA4,
    DestinationHandle = 0xA5,
    DestinationOffset = 0xA6,
    Length = 0xA7,
    NotLocked = 0xAA,
    Locked = 0xAB,
    LockOverflow = 0xAC,
}

type Result<T> = core::result::Result<T, Error>;

/// One end of a move. With handle 0, the offset is a real-mode pointer.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
struct Place {
    handle: u16,
    offset: u32,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
struct Move {
    length: u32,
    source: Place,
    destination: Place,
}

static_assertions::assert_eq_size!(Move, [u8; 16]);

pub struct Xms {
    blocks: Blocks,
    /// The end of the memory that the kernel has divided.
    end: Physical,
    /// How many want A20 on. DOS is the first.
    a20_users: u16,
    a20_is_global: bool,
}

impl Xms {
    /// All of extended memory up to `end` that is not in the pool is the kernel's.
    pub const fn new(pool: Run, end: Physical) -> Self {
        Self { blocks: Blocks::new(pool), end, a20_users: 1, a20_is_global: false }
    }

    /// The end of the memory that the kernel and XMS have between them.
    pub fn end(&self) -> Physical {
        self.end
    }

    /// Whether a program may have this memory overwritten.
    fn may_write(&self, memory: &impl Memory, target: Run) -> bool {
        let pool = self.blocks.pool();
        let core_and_heap = Run::between(Physical(CORE), pool.start);
        let kernel = [guard::RESIDENT_HALF, core_and_heap, Run::between(pool.end(), self.end)];
        let mut touched = self.blocks.iter().filter(|block| block.run().overlaps(target));
        !kernel.iter().any(|part| part.overlaps(target))
            && !touched.any(|block| guard::is_lived_in(block, memory))
    }

    /// The handle that a program means by a number. What it may not touch becomes an invalid one.
    fn handle(&mut self, memory: &impl Memory, number: u16) -> Handle {
        match self.blocks.get(Handle(number)) {
            Ok(block) if guard::is_lived_in(block, memory) => Handle::INVALID,
            _ => Handle(number),
        }
    }

    /// The blocks whose addresses programs know, and so may run in.
    pub fn locked(&self) -> impl Iterator<Item = Run> {
        self.blocks.iter().filter(|block| block.locks > 0).map(|block| block.run())
    }

    /// The memory that a call is about to give back, if it is one that does.
    pub fn freed_by(&mut self, regs: &Regs) -> Option<Run> {
        let block = self.blocks.get(Handle(regs.dx())).ok()?;
        (regs.ah() == 0x0A && block.locks == 0).then(|| block.run())
    }

    /// Serves a call. `regs` are as after its return, and `a20` is that line's state in the caller.
    pub fn call(&mut self, regs: &mut Regs, memory: &mut impl Extended, a20: &mut bool) {
        let handle = self.handle(memory, regs.dx());
        let outcome = match regs.ah() {
            0x00 => return version(regs),
            0x01 => Err(Error::HmaInUse),
            0x02 => Err(Error::HmaNotAllocated),
            0x03 => self.want_a20_globally(true, a20),
            0x04 => self.want_a20_globally(false, a20),
            0x05 => self.want_a20(true, a20),
            0x06 => self.want_a20(false, a20),
            0x07 => return answer(regs, u16::from(*a20), 0),
            0x08 | 0x88 => return self.report_free_space(regs),
            0x09 => self.allocate(regs, regs.dx().into()),
            0x89 => self.allocate(regs, regs.edx),
            0x0A => self.blocks.free(handle).map(drop),
            0x0B => {
                // Turbo Pascal's overlays in XMS keep half of an offset in BX across a move.
                let moved = self.move_memory(memory, regs.ds_si());
                return finish_with_bx(moved.map(|()| regs.bx()), regs);
            }
            0x0C => return finish_with_bx(self.lock(handle, regs), regs),
            0x0D => self.unlock(handle),
            0x0E | 0x8E => return finish_with_bx(self.describe(handle, regs), regs),
            0x0F => self.blocks.resize(memory, handle, regs.bx().into()),
            0x8F => self.blocks.resize(memory, handle, regs.ebx),
            _ => Err(Error::NotImplemented),
        };
        finish_with_bx(outcome.map(|()| regs.bx() & 0xFF00), regs);
    }

    fn want_a20(&mut self, on: bool, a20: &mut bool) -> Result<()> {
        let change = if on { 1 } else { -1 };
        self.a20_users = self.a20_users.checked_add_signed(change).ok_or(Error::A20)?;
        *a20 = self.a20_users > 0;
        Ok(())
    }

    fn want_a20_globally(&mut self, on: bool, a20: &mut bool) -> Result<()> {
        if self.a20_is_global != on {
            self.want_a20(on, a20)?;
            self.a20_is_global = on;
        }
        *a20 |= on;
        Ok(())
    }

    fn report_free_space(&self, regs: &mut Regs) {
        let (largest, total) = self.blocks.free_space();
        if is_32_bit(regs) {
            (regs.eax, regs.edx, regs.ecx) =
                (largest, total, self.blocks.pool().end().0.wrapping_sub(1));
        } else {
            regs.set_ax(at_most_16_bits(largest));
            regs.set_dx(at_most_16_bits(total));
        }
        regs.set_bl(if total == 0 { Error::OutOfMemory as u8 } else { 0 });
    }

    fn allocate(&mut self, regs: &mut Regs, size: u32) -> Result<()> {
        let handle = self.blocks.allocate(Segment(regs.cs), size);
        regs.set_dx(handle.map_or(0, |handle| handle.0));
        handle.map(drop)
    }

    fn lock(&mut self, handle: Handle, regs: &mut Regs) -> Result<u16> {
        let block = self.blocks.get(handle)?;
        block.locks = block.locks.checked_add(1).ok_or(Error::LockOverflow)?;
        let Physical(address) = block.run().start;
        regs.set_dx((address >> 16) as u16);
        Ok(address as u16)
    }

    fn unlock(&mut self, handle: Handle) -> Result<()> {
        let block = self.blocks.get(handle)?;
        block.locks = block.locks.checked_sub(1).ok_or(Error::NotLocked)?;
        Ok(())
    }

    fn describe(&mut self, handle: Handle, regs: &mut Regs) -> Result<u16> {
        let block = *self.blocks.get(handle)?;
        let free_handles = self.blocks.free_handles();
        if is_32_bit(regs) {
            regs.set_cx(free_handles);
            regs.edx = block.size;
        } else {
            regs.set_dx(at_most_16_bits(block.size));
        }
        Ok(u16::from(block.locks) << 8 | free_handles)
    }

    fn move_memory(&mut self, memory: &mut impl Extended, request: FarPtr) -> Result<()> {
        let Move { length, source, destination } = memory.get(request);
        let (from, readable) =
            self.reach(memory, source, Error::SourceHandle, Error::SourceOffset)?;
        let (to, writable) =
            self.reach(memory, destination, Error::DestinationHandle, Error::DestinationOffset)?;
        if length % 2 != 0 || length as usize > readable.min(writable) {
            return Err(Error::Length);
        }
        if let Address::Linear(Linear(start)) = to
            && guard::RESIDENT_HALF.overlaps(Run { start: Physical(start), bytes: length as usize })
        {
            return Err(Error::DestinationOffset);
        }
        memory.copy(from, to, length);
        Ok(())
    }

    /// The address of a place, and the bytes from there to the end of its block.
    fn reach(
        &mut self,
        memory: &impl Memory,
        place: Place,
        bad_handle: Error,
        bad_offset: Error,
    ) -> Result<(Address, usize)> {
        if place.handle == 0 {
            let start = Linear::of(zerocopy::transmute!(place.offset));
            return Ok((Address::Linear(start), (REAL_MODE_END - start.0) as usize));
        }
        let handle = self.handle(memory, place.handle);
        let block = self.blocks.get(handle).map_err(|_| bad_handle)?.run();
        let rest = block.bytes.checked_sub(place.offset as usize).ok_or(bad_offset)?;
        Ok((Address::Physical(block.start.plus(place.offset as usize)), rest))
    }
}

fn version(regs: &mut Regs) {
    const HMA_EXISTS: u16 = 1;
    regs.set_ax(VERSION);
    regs.set_bx(DRIVER_REVISION);
    regs.set_dx(HMA_EXISTS);
}

fn is_32_bit(regs: &Regs) -> bool {
    regs.ah() & 0x80 != 0
}

fn at_most_16_bits(size: u32) -> u16 {
    size.try_into().unwrap_or(u16::MAX)
}

fn answer(regs: &mut Regs, ax: u16, bl: u8) {
    regs.set_ax(ax);
    regs.set_bl(bl);
}

fn finish_with_bx(outcome: Result<u16>, regs: &mut Regs) {
    match outcome {
        Ok(bx) => {
            regs.set_ax(1);
            regs.set_bx(bx);
        }
        Err(error) => answer(regs, 0, error as u8),
    }
}
