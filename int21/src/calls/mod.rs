//! The handlers, one module for each family of calls.
//!
//! A handler reads its arguments from the call and puts its results there. It never reports an
//! error itself, and it may be run again from the start after a wait or a critical error.

mod call;
mod clock;
mod console;
mod copying;
mod country;
mod directories;
mod disk_parameters;
mod dispatch;
mod drives;
mod exec;
mod exit;
mod extension;
mod fcb;
mod function;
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
mod suspend;
mod system;
mod table;
mod trace;
mod transfer;

pub use call::{Call, Progress};
pub use exec::Launch;
pub use exit::How;
pub use fcb::{FcbFiles, parse_into_fcb};
pub use function::Traits;
pub use long::LongSearch;
pub use multiplex::MULTIPLEX_CALLS;
pub use psp::VERSION;
pub use suspend::Suspended;
pub use table::row;
