//! The `ferrodos` command.
