//! Reading and writing real-mode memory from the core.

use abi::map::REAL_MODE_END;
use abi::{FarPtr, Memory};
use alloc::vec::Vec;
use core::arch::asm;

/// A pointer to a physical address. There is no paging, so the two are the same number.
pub fn physical<T>(address: u32) -> *mut T {
    core::ptr::with_exposed_provenance_mut(address as usize)
}

/// Copies upwards between physical addresses. Unlike Rust's own copies, it may touch address 0.
///
/// # Safety
/// Nothing that Rust has borrowed lies at `to`.
#[inline]
pub unsafe fn copy(from: u32, to: u32, length: usize) {
    // SAFETY: the caller vouches for the destination.
    unsafe {
        asm!(
            "push {length}", "push {from}", "push {to}", "call memcpy", "add esp, 12",
            length = in(reg) length, from = in(reg) from, to = in(reg) to,
            lateout("eax") _, lateout("ecx") _, lateout("edx") _,
        );
    }
}

/// The first 1 MiB and the HMA. No Rust variable lives there, so any access is sound.
#[derive(Clone, Copy)]
pub struct RealMemory;

/// Whether a transfer is short and plain enough for a few moves that the compiler can inline.
#[inline(always)]
fn is_small(address: u32, length: usize) -> bool {
    length <= 16 && address != 0
}

fn within_reach(address: u32, length: usize) -> usize {
    length.min((REAL_MODE_END - address) as usize)
}

impl Memory for RealMemory {
    #[inline(always)]
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        let (address, length) = (at.linear(), buffer.len());
        if is_small(address, length) {
            // SAFETY: a far pointer ends at least 16 bytes before the core starts.
            unsafe { buffer.as_mut_ptr().copy_from_nonoverlapping(physical(address), length) }
        } else {
            read_long(address, buffer);
        }
    }

    #[inline(always)]
    fn write(&mut self, at: FarPtr, data: &[u8]) {
        let (address, length) = (at.linear(), data.len());
        if is_small(address, length) {
            // SAFETY: as for reading.
            unsafe { data.as_ptr().copy_to_nonoverlapping(physical(address), length) }
        } else {
            write_long(address, data);
        }
    }
}

fn read_long(address: u32, buffer: &mut [u8]) {
    let (reached, beyond) = buffer.split_at_mut(within_reach(address, buffer.len()));
    // SAFETY: the destination is the caller's buffer.
    unsafe { copy(address, reached.as_mut_ptr().expose_provenance() as u32, reached.len()) }
    if !beyond.is_empty() {
        beyond.fill(0);
    }
}

fn write_long(address: u32, data: &[u8]) {
    let from = data.as_ptr().expose_provenance() as u32;
    // SAFETY: the copy ends before the core starts.
    unsafe { copy(from, address, within_reach(address, data.len())) }
}

/// Shows `use_it` real-mode memory as a slice. What Rust cannot borrow in place goes by a copy.
#[inline]
pub fn lend<R>(at: FarPtr, length: usize, use_it: impl FnOnce(&mut [u8]) -> R) -> R {
    let (address, mut copy) = (at.linear(), Vec::new());
    let is_in_place = address != 0 && within_reach(address, length) == length;
    let result = use_it(if is_in_place {
        // SAFETY: no Rust variable lives there. A driver may write to these bytes meanwhile, as it
        // may under any DOS, but any value is a valid byte.
        unsafe { core::slice::from_raw_parts_mut(physical(address), length) }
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
