//! All that the `ferrodos` command asks of its host beyond the standard library's portable part.
//! This is for Unix: another system needs another version of this crate, and of nothing else.

pub mod cache;
mod child;
mod errors;
mod file;
mod folder;
mod handed;
pub mod image_lock;
pub mod interrupt;
mod locks;
mod machine;
pub mod names;
pub mod ownership;
mod signals;
mod socket;
pub mod sparse;
mod stat;
mod stream;
pub mod terminal;
mod zone;

pub use child::{Dependant, grow_heap_in_large_steps};
pub use file::HostFile;
pub use folder::{Listed, Root};
pub use handed::Handed;
pub use machine::{Bell, SharedMemory};
pub use signals::{Signal, Signals};
pub use socket::Socket;
pub use stat::{Capacity, Change, Identity, Kind, Stat};
pub use stream::Stream;
pub use zone::usual_time_zone;
