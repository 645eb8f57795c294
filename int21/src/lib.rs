//! What DOS calls mean, apart from any hardware.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod machine;

pub use machine::{Clock, Device, Input};
