//! Serves folders of the host to the kernel, whose end is the `hostfs` crate.
//!
//! `server` takes requests from the PC's memory, and trusts nothing in them. `requests` and `attempt`
//! turn each into calls on a [`Folder`]. Nothing about a file is
//! remembered while it is closed, so the folder may be of any size and may change while it is in use.

#![forbid(unsafe_code)]

mod aliases;
mod attempt;
mod changes;
mod files;
mod folder;
mod links;
mod listing;
mod lookup;
mod metadata;
mod names;
mod places;
mod replace;
mod requests;
mod scans;
mod server;
mod sharing;
mod spellings;

pub use folder::{Folder, Options};
pub use server::{Memory, Server};
