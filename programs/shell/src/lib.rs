//! COMMAND.COM, written against [`dos::Dos`] so that all of it runs in tests on the host.
//!
//! `session` reads lines from the user, and `batch` from files. `execute` runs one line, with the
//! help of `redirect`, `programs` and `commands`. `resident` serves the interrupts that reach the
//! shell while a program runs.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod batch;
mod commands;
pub mod critical;
mod editor;
mod environment;
mod execute;
mod options;
mod programs;
mod prompt;
mod redirect;
pub mod resident;
mod session;
mod shell;
mod sort;
mod syntax;
mod terminal;

pub use options::Options;
pub use session::run;
pub use shell::Signals;
