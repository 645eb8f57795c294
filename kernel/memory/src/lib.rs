//! Who has which part of the PC's memory. This crate only keeps the books, so it tests on the host.
//!
//! The fixed addresses are in [`abi::map`]. What depends on the machine is here: the [`Division`] of
//! extended memory, the blocks of [`xms`], and the kernel's [`Pools`] within real mode's reach.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod address;
mod division;
mod pools;
#[cfg(test)]
mod testing;
pub mod xms;

pub use address::{Address, Linear, PAGE, Physical, Run};
pub use division::{Division, Undivided};
pub use pools::Pools;
