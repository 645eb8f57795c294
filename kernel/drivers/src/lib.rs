//! Drivers for the PC: disks, each a [`vfs::BlockDevice`], the serial chip, and QEMU's own devices.
//!
//! A [`BiosDrive`] starts out on the BIOS, and moves to a native driver once it is sure which device
//! the BIOS means. The drivers reach the machine only through [`Hardware`], so the tests run them
//! against models of the chips, which refuse what QEMU forgives.
//!
//! A caller's buffer may lie anywhere in physical memory, page by page. So a device never gets its
//! address, only [`Hardware::runs`] or a [`DmaArea`].

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod ata;
mod bell;
pub mod bios;
pub mod dma_watch;
mod drive;
mod floppy;
pub mod fw_cfg;
mod hardware;
pub mod pci;
mod ram_disk;
mod transfer;
mod uart;
pub mod virtio;
mod wait;

pub use bell::HostBell;
pub use drive::{BiosDrive, Preference};
pub use hardware::{DmaArea, Hardware};
pub use ram_disk::RamDisk;
pub use uart::Uart;

type Result<T> = core::result::Result<T, vfs::DeviceError>;
