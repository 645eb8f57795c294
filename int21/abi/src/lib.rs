//! What Ferrodos shares with DOS programs: registers, real-mode addresses and DOS's tables.
//!
//! Both halves of the kernel and the programs' runtime use this crate, so it needs no heap.

#![no_std]
#![forbid(unsafe_code)]

mod address;
pub mod arena;
pub mod direct;
pub mod error;
pub mod extension;
pub mod map;
mod memory;
pub mod offers;
mod place;
pub mod quick;
mod regs;
pub mod tables;

pub use address::{FarPtr, Segment};
pub use memory::Memory;
pub use place::Place;
pub use regs::{Flags, Regs};
