//! The `ferrodos` command.

pub mod system;
