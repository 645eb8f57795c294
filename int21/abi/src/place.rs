//! Pointers that know what they point to, and tables whose fields can be reached one at a time.

use crate::{FarPtr, Memory};
use core::marker::PhantomData;
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// Where a `T` lies in real-mode memory. A table's place has a method for each of its fields.
pub struct Place<T>(FarPtr, PhantomData<T>);

impl<T> Clone for Place<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Place<T> {}

impl<T> PartialEq for Place<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Place<T> {
    pub const fn new(at: FarPtr) -> Self {
        Self(at, PhantomData)
    }

    pub const fn pointer(self) -> FarPtr {
        self.0
    }

    /// The place of a later element, in an array that starts here.
    #[inline(always)]
    pub const fn nth(self, index: usize) -> Self {
        Self::new(self.0.plus(index * size_of::<T>()))
    }

    /// The first byte past the `T`.
    pub const fn end(self) -> FarPtr {
        self.nth(1).0
    }
}

impl<T: FromBytes + IntoBytes + Immutable> Place<T> {
    #[inline(always)]
    pub fn get(self, memory: &impl Memory) -> T {
        memory.get(self.0)
    }

    #[inline(always)]
    pub fn set(self, memory: &mut impl Memory, value: T) {
        memory.put(self.0, value);
    }

    #[inline(always)]
    pub fn update<R>(self, memory: &mut impl Memory, change: impl FnOnce(&mut T) -> R) -> R {
        memory.update(self.0, change)
    }
}

/// Declares a packed layout of a known size, and the methods that find its fields from its place.
macro_rules! table {
    ($(#[$doc:meta])* $name:ident: $size:literal {
        $($(#[$field_doc:meta])* $field:ident: $type:ty,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, zerocopy::FromBytes, zerocopy::IntoBytes, zerocopy::Immutable)]
        #[repr(C, packed)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        static_assertions::assert_eq_size!($name, [u8; $size]);

        impl Default for $name {
            fn default() -> Self {
                zerocopy::FromZeros::new_zeroed()
            }
        }

        impl $crate::Place<$name> {$(
            #[inline(always)]
            pub const fn $field(self) -> $crate::Place<$type> {
                $crate::Place::new(self.pointer().plus(core::mem::offset_of!($name, $field)))
            }
        )*}
    };
}

pub(crate) use table;
