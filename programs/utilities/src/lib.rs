//! The small commands that come with Ferrodos. Each module's `run` is one program's main function.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod attrib;
pub mod choice;
pub mod deltree;
pub mod drives;
pub mod fc;
pub mod find;
mod lines;
pub mod mem;
pub mod more;
pub mod move_files;
mod named;
mod overwrite;
mod pager;
pub mod setver;
pub mod shutdown;
pub mod sort;
#[cfg(test)]
mod testing;
pub mod tree;
pub mod xcopy;
