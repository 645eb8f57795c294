//! What DOS calls mean, apart from any hardware.
//!
//! The kernel makes one [`System`] over its [`Machine`], gives it drives, and hands it the
//! registers of each interrupt. Each of these modules uses only those after it:
//!
//! | Module | Has |
//! |---|---|
//! | `calls` | The table of functions, and their handlers |
//! | `processes` | Loading, starting and ending programs |
//! | `files` | Handles, sharing, and the operations on paths |
//! | `drives` | Letters, current directories, paths, and the only way to a file system |
//! | `devices` | Character devices, and requests to installed drivers |

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod calls;
mod devices;
mod dos;
mod drives;
mod error;
mod files;
mod guest;
mod locale;
mod machine;
mod pool;
mod processes;
mod startup;
mod supervision;
mod system;

pub use calls::MULTIPLEX_CALLS;
pub use dos::Dos;
pub use drives::{DriveKind, Letter, NewDrive};
pub use error::Code;
pub use machine::{Activity, BuiltIn, Clock, Device, Input, Stubs};
pub use machine::{
    CharacterDevices, HighMemory, Machine, Power, Processor, Storage, Timekeeper, Tuning,
};
pub use startup::{Config, Ending, Program};
pub use supervision::{Incident, Supervisor};
pub use system::{Entry, System};
