//! FAT12, FAT16 and FAT32 over a [`vfs::BlockDevice`].

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod bpb;
pub mod check;
pub mod cluster;
pub mod direct;
pub mod dirent;
pub mod format;
pub mod long_name;
pub mod partition;
pub mod regions;
pub mod test_disk;
mod transfer;
mod vectors;
mod volume;

pub use cluster::{Cluster, Link};
pub use regions::Regions;
pub use volume::Volume;
