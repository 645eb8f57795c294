//! The `ferrodos` command.

mod boot;
pub mod cli;
mod failure;
pub mod image;
mod pc;
mod run;
pub mod system;
