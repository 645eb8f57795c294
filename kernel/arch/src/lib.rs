//! The kernel's hardware edge: all of its `unsafe` and its assembly, behind safe functions. What
//! can be said in safe Rust belongs in the crates beside this one, which test on the host.
//!
//! There is one processor, and interrupts are off while 32-bit code runs. Other code runs only
//! inside a call of [`real`], and comes back in through [`entries`].
//!
//! Two things are taken on trust: that the drivers name only their own ports and memory to the
//! [`Board`], and that XMS keeps its copies out of the kernel. The host's tests check both.

#![no_std]
#![cfg(target_os = "none")]

extern crate alloc;

pub mod a20;
mod board;
pub mod boot;
mod builtins;
pub mod direct;
pub mod entries;
pub mod extended;
pub mod failure;
mod global;
pub mod heap;
mod paging;
pub mod pic;
pub mod power;
pub mod real;
mod real_memory;
mod resident;
pub mod stubs;
mod text_cells;
pub mod translation;
pub mod vga;

pub use board::Board;
pub use global::Global;
pub use real_memory::RealMemory;
pub use text_cells::TextCells;
