//! What a program can ask of DOS, and the helpers that Ferrodos's programs share.
//!
//! A program's logic takes `dos: &impl Dos`. The `runtime` crate answers with INT 21h, and
//! [`fake::Fake`] answers from memory in tests. Being generic, not `dyn`, keeps the calls that a
//! program never makes out of its file. All text is bytes in the current code page.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod arguments;
pub mod batch;
mod calls;
pub mod command;
pub mod copies;
pub mod country;
pub mod environment;
mod error;
#[cfg(any(test, feature = "fake"))]
pub mod fake;
mod file;
mod output;
pub mod path;
pub mod prompt;
mod replace;
pub mod text;
mod types;
pub mod walk;

pub use abi::extension::{Identity, Namesake};
pub use abi::{FarPtr, Memory, Regs, Segment};
pub use calls::{Console, Directories, Dos, Files, Machine, Process, RealMemory, System};
pub use country::Country;
pub use error::{Error, Result};
pub use file::{File, create_temporary, unused_name, write_all};
pub use output::Output;
pub use replace::{copy_file, empty_for_copy, make_way, replace_file};
pub use types::{
    Clock, DeviceInfo, Drive, Ending, Entry, Exit, Handle, Key, Open, Seek, Space, Spelling,
    Version,
};
pub use vfs::{Attributes, CodePage, Date, Time, Timestamp};

/// The most bytes that a PSP's command tail holds.
pub const MAX_TAIL: usize = 126;
