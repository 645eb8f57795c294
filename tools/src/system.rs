//! The system that `build.rs` has built, embedded.

/// The kernel as a flat Multiboot image.
pub const KERNEL: &[u8] = include_bytes!(concat!(env!("FERRODOS_FLAT_DIR"), "/kernel.bin"));

/// The kernel as the loader reads it from a volume of so many sectors. Floppies smaller than
/// 1.44 MB get the smallest file, and the rest the one that boots soonest.
pub fn kernel_file(sectors: u64) -> &'static [u8] {
    match sectors {
        ..2880 => include_bytes!(concat!(env!("OUT_DIR"), "/kernel-small.sys")),
        _ => include_bytes!(concat!(env!("OUT_DIR"), "/kernel.sys")),
    }
}

/// The boot code that makes a disk start [`kernel_file`].
pub const STAGES: boot_install::Stages<'static> = boot_install::built_stages!();

/// The shell and the utilities: each one's DOS name and contents.
pub const PROGRAMS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/programs.rs"));

/// Commented assembly programs for the directory EXAMPLES: each one's DOS name and source.
pub const EXAMPLES: &[(&str, &[u8])] = &[
    ("GREET.ASM", include_bytes!("../../programs/examples/greet.asm")),
    ("HELLO.ASM", include_bytes!("../../programs/examples/hello.asm")),
    ("LIST.ASM", include_bytes!("../../programs/examples/list.asm")),
    ("SHOW.ASM", include_bytes!("../../programs/examples/show.asm")),
];
