//! `ferrodos run` and `ferrodos boot`, tried from outside.

#[path = "../qemu/harness/tools.rs"]
mod tools;

mod drives;
mod endings;
mod folder;
mod harm;
mod lifetime;
mod memory;
mod options;
mod programs;
mod saved;
mod sessions;
mod sharing;
mod signal;
mod streams;
mod terminal;
mod tuning;
