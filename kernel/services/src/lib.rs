//! What the kernel offers besides DOS itself: the console, the ports, the clock, the mouse, resting
//! while a program waits, and the session with the `ferrodos` command. Each reaches the machine
//! through [`RealMode`] or a trait that extends it, so all of this tests on the host.
//!
//! Real-mode code can come back into a service, or never return. So methods take `&self`, and keep
//! no `RefCell` borrowed while it runs.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod bios;
mod calendar;
mod clock;
pub mod console;
pub mod idle;
pub mod mouse;
pub mod ports;
mod real_mode;
pub mod session;
#[cfg(test)]
mod testing;

pub use calendar::Calendar;
pub use real_mode::RealMode;
