//! The handlers, one module for each family of calls.
//!
//! A handler reads its arguments from the call and puts its results there. It never reports an
//! error itself, and it may be run again from the start after a wait or a critical error.

mod clock;
mod console;
mod copying;
mod country;
mod directories;
mod disk_parameters;
mod drives;
mod exec;
mod exit;
mod extension;
mod fcb;
mod handles;
mod internal_services;
mod ioctl;
mod long;
mod memory;
mod multiplex;
mod names;
mod open;
mod psp;
mod sectors;
mod system;
mod transfer;

pub use exec::Launch;
pub use exit::How;
pub use fcb::{FcbFiles, parse_into_fcb};
pub use long::LongSearch;
pub use psp::VERSION;
