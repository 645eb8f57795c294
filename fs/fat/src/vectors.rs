//! Vectors for a small kernel: a full heap is an error, and sorting takes little code.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use vfs::{Error, Result};

/// A vector of `length` copies of `value`.
pub fn try_vec<T: Clone>(value: T, length: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(length).map_err(|_| Error::OutOfMemory)?;
    vector.resize(length, value);
    Ok(vector)
}

pub fn try_push<T>(vector: &mut Vec<T>, value: T) -> Result<()> {
    vector.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    vector.push(value);
    Ok(())
}

/// A heapsort, in place. The standard library's sorts add about 4 KiB for each type.
pub fn sort<T: Ord>(vector: &mut Vec<T>) {
    *vector = BinaryHeap::from(core::mem::take(vector)).into_sorted_vec();
}
