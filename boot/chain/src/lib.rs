//! What the boot stages and their installer agree on, and the part of the loader that needs no PC.
//!
//! The BIOS starts the boot sector, by way of the master boot record on a hard disk. The boot
//! sector follows the links between the [`LoaderSector`]s. The loader finds the kernel file with a
//! [`Volume`], unpacks it and starts it. Only making that file needs a heap.

#![cfg_attr(not(any(test, feature = "pack")), no_std)]
#![forbid(unsafe_code)]

mod chs;
pub mod kernel_file;
mod sectors;
mod volume;

pub use chs::{Chs, Geometry};
pub use sectors::{BootSector, LoaderSector, Parameters};
pub use volume::{Disk, File, Run, Volume};

pub const SECTOR_SIZE: usize = 512;

/// The names of the two system files in the root directory, as the directory stores them.
pub const LOADER_NAME: [u8; 11] = *b"FERRODOSLDR";
pub const KERNEL_NAME: [u8; 11] = *b"FERRODOSSYS";

/// Why a system file could not be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Unreadable,
    /// The boot sector's parameters describe no FAT volume.
    NoVolume,
    Missing,
    /// Its chain of clusters or its contents are wrong.
    Damaged,
    /// The kernel file is in a format that this loader does not know.
    OtherVersion,
    /// Conventional memory cannot hold the kernel file.
    NoMemory,
}
