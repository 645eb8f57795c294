//! The system that `build.rs` has built, embedded.

/// The kernel as a flat Multiboot image.
pub const KERNEL: &[u8] = include_bytes!(concat!(env!("FERRODOS_FLAT_DIR"), "/kernel.bin"));

/// The shell and the utilities: each one's DOS name and contents.
pub const PROGRAMS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));
