//! A folder of the host as a DOS drive: a 9P2000.L client that implements [`vfs::FileSystem`].
//!
//! Nothing is read ahead of need, and nothing about a file is remembered while it is closed, so the
//! folder may be of any size and may change while it is in use.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod aliases;
mod changes;
mod client;
mod files;
mod folder;
mod links;
mod listing;
mod lookup;
mod metadata;
mod names;
mod places;
mod replace;
mod scans;
mod spellings;
mod windows;
mod wire;
mod zone;

pub use client::Transport;
pub use folder::{Folder, Options};
pub use zone::{Shift, Zone};
