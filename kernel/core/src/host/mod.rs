//! Running under the `ferrodos` command.
