//! Disk drivers for the PC, each a [`vfs::BlockDevice`].
//!
//! A [`Drive`] starts out on the BIOS, and moves to a native driver once it is sure which device
//! the BIOS means. The drivers reach the machine only through [`Hardware`], so the tests run them
//! against models of the chips, which refuse what QEMU forgives.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod ata;
pub mod bios;
mod drive;
mod floppy;
mod hardware;
pub mod pci;
mod transfer;
pub mod virtio;
mod wait;

pub use drive::{Drive, Preference};
pub use hardware::{Address, Hardware};
pub use wait::TimedOut;

type Result<T> = core::result::Result<T, vfs::DeviceError>;
