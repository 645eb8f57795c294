//! The boot chain, from the BIOS to the kernel's first instruction.

mod media;
mod messages;

use crate::harness::{Disk, Ending, PcSetup, assemble};
use boot_chain::kernel_file::{self, Packing};
use std::sync::LazyLock;

const KERNEL: &str = "FERRODOS.SYS";

/// A kernel file of about 200 KB that checks every byte of itself, and reports how it was entered.
fn probe() -> Vec<u8> {
    static FILE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        kernel_file::pack(&assemble(include_str!("probe.asm")), Packing::Plain).unwrap()
    });
    FILE.clone()
}

/// Makes the disk boot the probe.
fn with_probe(disk: Disk) -> Disk {
    disk.file(KERNEL, probe());
    disk.with_loader()
}

#[track_caller]
fn assert_probe_starts(pc: PcSetup, drive: u8, first_sector: u32) {
    let machine = pc.start();
    assert_eq!(machine.finish(), Ending::Finished);
    assert_eq!(machine.debug(), format!("whole {drive:08X} {first_sector:08X} "));
}

/// Lays `quirks.asm` over the BIOS, with these of its symbols defined.
fn with_quirks(pc: PcSetup, quirks: &[&str]) -> PcSetup {
    let defines: String = quirks.iter().map(|quirk| format!("%define {quirk}\n")).collect();
    let mut rom = assemble(&(defines + include_str!("quirks.asm")));
    rom.push(rom.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte)));
    pc.option_rom(&rom)
}
