//! The `ferrodos` command.

#![forbid(unsafe_code)]

mod boot;
pub mod cli;
mod failure;
pub mod image;
mod qemu;
mod run;
pub mod system;
