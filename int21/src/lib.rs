//! What DOS calls mean, apart from any hardware.
//!
//! The kernel makes one [`System`] over its [`Machine`], gives it drives, and hands it the
//! registers of each interrupt. `dispatch` picks a handler in `calls`, one module a family; the
//! other modules are what the handlers share. `suspend` explains how a call waits.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod call;
mod calls;
pub mod catalog;
mod commit;
mod country;
mod devices;
mod dispatch;
mod dos;
mod drives;
mod error;
mod line_editor;
mod loader;
mod machine;
mod open_files;
mod path;
mod scratch_drive;
mod search;
mod sharing;
mod standard_io;
mod startup;
mod supervision;
mod suspend;
mod system;
mod trace;
mod windows;

pub use dos::Dos;
pub use drives::{Drive, Letter};
pub use error::Code;
pub use machine::{Activity, BuiltIn, Clock, Device, Input, Machine, Stubs};
pub use startup::{Config, Ending, Program};
pub use supervision::{Incident, Supervisor};
pub use system::{Entry, System};
