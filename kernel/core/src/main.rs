//! The core of the kernel: flat 32-bit code above 1 MiB, which real mode enters for one call at a
//! time. This crate is the machine; what DOS calls mean is in `int21`.

#![no_std]
#![no_main]

extern crate alloc;

mod boot;
mod clock;
mod console;
mod dos;
mod entries;
mod failure;
mod heap;
mod host;
mod idle;
mod mem;
mod memory;
mod mouse;
mod multiplex;
mod pools;
mod ports;
mod power;
mod real;
mod resident;
mod start;
mod storage;
mod xms;
