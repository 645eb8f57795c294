//! A set of small numbers, one bit for each.

use crate::vectors::try_vec;
use alloc::vec::Vec;
use vfs::Result;

pub(super) struct Bitmap(Vec<u32>);

impl Bitmap {
    /// An empty set for the numbers below `limit`.
    pub fn new(limit: u32) -> Result<Self> {
        try_vec(0, limit.div_ceil(u32::BITS) as usize).map(Self)
    }

    pub fn contains(&self, number: u32) -> bool {
        self.0[(number / u32::BITS) as usize] & 1 << (number % u32::BITS) != 0
    }

    pub fn insert(&mut self, number: u32) {
        self.0[(number / u32::BITS) as usize] |= 1 << (number % u32::BITS);
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }
}
