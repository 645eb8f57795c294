//! Reading and writing real-mode memory from the core.

use crate::builtins::copy;
use crate::paging::{address_of, pointer};
use abi::map::REAL_MODE_END;
use abi::{FarPtr, Memory};
use alloc::vec::Vec;
use memory::Linear;

/// The first 1 MiB and the HMA. No Rust variable lives there, so any access is sound.
#[derive(Clone, Copy)]
pub struct RealMemory;

/// Whether a transfer is short and plain enough for a few moves that the compiler can inline.
#[inline(always)]
fn is_small(address: Linear, length: usize) -> bool {
    length <= 16 && address.0 != 0
}

#[inline]
fn within_reach(address: Linear, length: usize) -> usize {
    length.min((REAL_MODE_END - address.0) as usize)
}

impl Memory for RealMemory {
    #[inline(always)]
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        let (address, length) = (Linear::of(at), buffer.len());
        if is_small(address, length) {
            // SAFETY: a far pointer ends at least 16 bytes before the core starts.
            unsafe { buffer.as_mut_ptr().copy_from_nonoverlapping(pointer(address), length) }
        } else {
            read_long(address, buffer);
        }
    }

    #[inline(always)]
    fn write(&mut self, at: FarPtr, data: &[u8]) {
        let (address, length) = (Linear::of(at), data.len());
        if is_small(address, length) {
            // SAFETY: as for reading.
            unsafe { data.as_ptr().copy_to_nonoverlapping(pointer(address), length) }
        } else {
            write_long(address, data);
        }
    }
}

fn read_long(address: Linear, buffer: &mut [u8]) {
    let (reached, beyond) = buffer.split_at_mut(within_reach(address, buffer.len()));
    // SAFETY: the destination is the caller's buffer.
    unsafe { copy(address, address_of(reached.as_mut_ptr()), reached.len()) }
    if !beyond.is_empty() {
        beyond.fill(0);
    }
}

fn write_long(address: Linear, data: &[u8]) {
    let from = address_of(data.as_ptr());
    // SAFETY: the copy ends before the core starts.
    unsafe { copy(from, address, within_reach(address, data.len())) }
}

impl RealMemory {
    /// Shows `use_it` real-mode memory as a slice. What Rust cannot borrow in place goes by a copy.
    #[inline]
    pub fn lend<R>(self, at: FarPtr, length: usize, use_it: impl FnOnce(&mut [u8]) -> R) -> R {
        let (address, mut copy) = (Linear::of(at), Vec::new());
        let is_in_place = address.0 != 0 && within_reach(address, length) == length;
        let result = use_it(if is_in_place {
            // SAFETY: no Rust variable lives there. A driver may write to these bytes meanwhile, as it
            // may under any DOS, but any value is a valid byte.
            unsafe { core::slice::from_raw_parts_mut(pointer(address), length) }
        } else {
            copy.resize(length, 0);
            read_long(address, &mut copy);
            &mut copy
        });
        if !is_in_place {
            write_long(address, &copy);
        }
        result
    }
}
