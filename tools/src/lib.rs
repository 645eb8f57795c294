//! The `ferrodos` command.

pub mod cli;
pub mod system;
