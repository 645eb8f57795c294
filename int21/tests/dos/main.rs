//! DOS on a machine that is only memory, with a floppy disk in it.

mod config;
mod critical_errors;
mod machine;
mod manual;
mod random;
mod windows;
