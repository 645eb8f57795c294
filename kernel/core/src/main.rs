//! The core of the kernel: flat 32-bit code above 1 MiB, which real mode enters for one call at a
//! time. This crate starts the parts and wires them together: `int21` for what DOS calls mean,
//! `services`, `drivers` and `memory` beside it, and `arch` under them all.
//!
//! `start` runs once. From then on every call arrives at a handler that one of these modules has
//! given to `arch::entries`. The modules depend one way, which `tests/layers.rs` checks.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod clock;
mod config;
mod console;
mod disks;
mod dos;
mod host_drives;
mod idle;
mod int13;
mod machine;
mod mouse;
mod multiplex;
mod platform;
mod pools;
mod power;
mod session;
mod shared_drive;
mod start;
mod timer;
mod tuning;
mod vectors;
mod xms;

arch::main!(start::start);
