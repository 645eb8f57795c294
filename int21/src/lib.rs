//! What DOS calls mean, apart from any hardware.
//!
//! The kernel makes one [`System`] over its [`Machine`], gives it drives, and hands it the
//! registers of each interrupt. `dispatch` picks a handler in `calls`, one module a family; the
//! other modules are what the handlers share. `suspend` explains how a call waits.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod calls;
mod commit;
mod country;
mod devices;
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
mod system;
mod windows;

pub use calls::MULTIPLEX_CALLS;
pub use dos::Dos;
pub use drives::{Drive, Letter};
pub use error::Code;
pub use machine::{Activity, BuiltIn, Clock, Device, Input, Stubs};
pub use machine::{CharacterDevices, HighMemory, Machine, Power, Processor, Storage, Timekeeper};
pub use startup::{Config, Ending, Program};
pub use supervision::{Incident, Supervisor};
pub use system::{Entry, System};
