//! The page map, which alone turns one kind of address into the other. Paging is off, so each
//! linear address is its physical one.

use memory::{Address, Linear, Physical, Run};

#[inline(always)]
pub fn pointer<T>(address: Linear) -> *mut T {
    core::ptr::with_exposed_provenance_mut(address.0 as usize)
}

#[inline(always)]
pub fn address_of<T>(pointer: *const T) -> Linear {
    Linear(pointer.expose_provenance() as u32)
}

/// Where the core sees physical memory.
#[inline(always)]
pub fn linear(address: Physical) -> Linear {
    Linear(address.0)
}

#[inline(always)]
pub fn resolve(address: Address) -> Linear {
    match address {
        Address::Linear(address) => address,
        Address::Physical(address) => linear(address),
    }
}

/// As many of these bytes as lie unbroken in physical memory.
#[inline(always)]
pub fn first_run(start: Linear, bytes: usize) -> Run {
    Run { start: Physical(start.0), bytes }
}
