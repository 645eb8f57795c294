//! What a file system and a disk look like to the rest of Ferrodos.
//!
//! DOS is written against [`FileSystem`]; FAT volumes and host folders implement it. A FAT volume
//! in turn sits on a [`BlockDevice`], which every disk driver and the host's image files implement.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod block;
mod case;
mod code_page;
mod entry;
mod error;
mod file_system;
mod name;
mod pattern;
mod raw;
mod remote;
mod time;

pub use abi::extension::CheckReport;
pub use block::{BlockDevice, DeviceError, Geometry, Lba, SECTOR_SIZE};
pub use case::fold_case;
pub use code_page::CodePage;
pub use entry::{Attributes, DirId, Entry, Metadata};
pub use error::{Area, BROKEN, Damage, Doubt, Error, Fault, Invalid, Result};
pub use file_system::{FileId, FileSystem, HostFile, Media, Space, VolumeInfo};
pub use name::{MAX_LONG_NAME, Name, ShortName, is_valid_long_name, same_long_name};
pub use pattern::{Pattern, fill_wildcards};
pub use raw::{FatType, Layout, RawVolume};
pub use remote::{Achieved, Deed, Gathering, Modes, Remote};
pub use time::{Date, Time, Timestamp};
