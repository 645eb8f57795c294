//! A folder of the host as a DOS drive: the kernel's end, and what it says to the `ferrodos` command.
//!
//! The command maps the PC's memory, so the two meet in a [`mailbox`] there, and the kernel rings a
//! bell when it wants an answer. [`message`] has the requests, which are those of
//! [`vfs::FileSystem`] and [`vfs::Remote`]. `folder` answers what it can from the last reply.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod contents;
mod folder;
mod link;
pub mod mailbox;
pub mod message;
mod searches;
pub mod wire;

pub use folder::Folder;
pub use link::{Bell, Link};
