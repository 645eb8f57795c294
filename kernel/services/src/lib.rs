//! What the kernel offers besides DOS itself: the console, the clock, the mouse
//! and resting while a program waits. The kernel supplies the hardware, so all of this tests on
//! the host.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod bios;
pub mod clock;
pub mod console;
pub mod idle;
pub mod mouse;
#[cfg(test)]
mod testing;
