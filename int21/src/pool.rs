//! Room in real-mode memory for tables that stay for good.

use crate::devices::SCRATCH_SIZE;
use crate::error::{Code, Result};
use crate::machine::HighMemory;
use abi::map::DOS;
use abi::tables::LOW_POOL;
use abi::{FarPtr, Memory};
use alloc::rc::Rc;
use core::cell::Cell;

/// A copy hands out the same room.
#[derive(Clone)]
pub struct TablePool<M> {
    machine: M,
    /// Where the rest of the first page starts.
    next_low: Rc<Cell<u16>>,
}

impl<M: Memory + HighMemory> TablePool<M> {
    pub fn new(machine: M) -> Self {
        Self { machine, next_low: Rc::new(Cell::new(LOW_POOL.start + SCRATCH_SIZE)) }
    }

    /// Zeroed room in the first page, or else in the HMA.
    pub fn allocate(&mut self, bytes: usize) -> Result<FarPtr> {
        let next = self.next_low.get();
        let table = if bytes <= usize::from(LOW_POOL.end - next) {
            self.next_low.set(next + bytes as u16);
            DOS.at(next)
        } else {
            self.machine.take_high(bytes as u16).ok_or(Code::OutOfMemory)?
        };
        self.machine.write(table, &alloc::vec![0; bytes]);
        Ok(table)
    }
}
