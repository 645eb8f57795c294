//! The memory that real-mode programs see.

use crate::FarPtr;
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// Any pointer may be followed: a transfer runs on past the end of its segment, and bytes beyond
/// real mode's reach read as zeros and are not written.
pub trait Memory {
    fn read(&self, at: FarPtr, buffer: &mut [u8]);

    fn write(&mut self, at: FarPtr, data: &[u8]);

    #[inline(always)]
    fn get<T: FromBytes + IntoBytes>(&self, at: FarPtr) -> T {
        let mut value = T::new_zeroed();
        self.read(at, value.as_mut_bytes());
        value
    }

    #[inline(always)]
    fn put<T: IntoBytes + Immutable>(&mut self, at: FarPtr, value: T) {
        self.write(at, value.as_bytes());
    }

    /// Reads a value, lets `change` alter it and writes it back.
    #[inline(always)]
    fn update<T, R>(&mut self, at: FarPtr, change: impl FnOnce(&mut T) -> R) -> R
    where
        T: FromBytes + IntoBytes + Immutable,
    {
        let mut value = self.get(at);
        let result = change(&mut value);
        self.put(at, value);
        result
    }
}
