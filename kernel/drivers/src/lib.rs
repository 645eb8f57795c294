//! Disk drivers for the PC, each a [`vfs::BlockDevice`].
//!
//! They reach the machine only through [`Hardware`], so the tests run them against models of the
//! chips, which refuse what QEMU forgives.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;

mod hardware;
pub mod pci;
pub mod virtio;
mod wait;

pub use hardware::{Address, Hardware, Irq, Pause};
pub use wait::TimedOut;
