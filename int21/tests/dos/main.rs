//! DOS on a machine that is only memory, with one disk in it.

mod both_halves;
mod buffers;
mod config;
mod critical_errors;
mod large_files;
mod limits;
mod machine;
mod manual;
mod offers;
mod padding;
mod random;
mod scratch_drive;
