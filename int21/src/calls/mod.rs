//! The calls: what a program's registers ask for, and what goes back into them.
//!
//! `table` has a row for each INT 21h function, and `dispatch` runs its handler. There is a module
//! of handlers for each family. A handler reads its arguments from the call and puts its results
//! there. It never reports an error itself, and it may be run again from the start after a wait or
//! a critical error, as `suspend` explains.

mod call;
mod dispatch;
mod function;
mod paths;
mod standard_io;
mod suspend;
mod table;
mod trace;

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
mod sectors;
mod system;
mod transfer;

pub use call::{Call, Progress};
pub use dispatch::dispatch;
pub use exit::abort_with;
pub use fcb::parse::parse_into_fcb;
pub use multiplex::{MULTIPLEX_CALLS, multiplex};
pub use sectors::absolute_transfer;
pub use suspend::{SuspendedCalls, after_break, after_critical_error, after_wait};
pub use table::row;
