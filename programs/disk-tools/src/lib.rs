//! The utilities that prepare and check disks. Each module with a `run` is one program.
//!
//! They use only public calls: INT 13h for whole disks, and INT 21h for volumes.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod bios_disk;
pub mod chkdsk;
mod drive_sectors;
pub mod fdisk;
mod figures;
pub mod format;
pub mod label;
pub mod sys;
mod system_files;
mod target;
