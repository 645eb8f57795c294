//! All that the `ferrodos` command asks of its host beyond the standard library's portable part.
//! This is for Unix: another system needs another version of this crate, and of nothing else.

mod errors;
mod file;
mod folder;
pub mod interrupt;
mod locks;
mod machine;
mod stat;

pub use file::HostFile;
pub use folder::{Listed, Root};
pub use machine::{Bell, SharedMemory};
pub use stat::{Capacity, Change, Identity, Kind, Stat};
