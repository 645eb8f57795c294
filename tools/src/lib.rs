//! The `ferrodos` command.

pub mod cli;
pub mod image;
pub mod system;
