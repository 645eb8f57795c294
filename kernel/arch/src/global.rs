//! The kernel's variables.

use core::ops::Deref;

/// Lets a `static` hold cells. They need no lock, but a call to real mode may enter the core again:
/// a `RefCell` that is borrowed across such a call must be taken with `try_borrow_mut`.
pub struct Global<T>(T);

// SAFETY: there is one processor, and nothing interrupts the core.
unsafe impl<T> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Self {
        Self(value)
    }
}

impl<T> Deref for Global<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}
