//! The disk drivers, and what DOS does when a disk fails or is swapped.

mod bochs;
mod contract;
mod errors;
mod layouts;
mod order;
mod swap;

use crate::harness::{Disk, Machine};

/// The CONFIG.SYS line for the native drivers, and the one for the BIOS.
const BOTH_WAYS: [&str; 2] = ["REM", "DISKS=BIOS"];

fn system(config: &str) -> Disk {
    let disk = Disk::floppy(1440).bootable();
    disk.lines("CONFIG.SYS", &[config]);
    disk
}

/// Adds a program made of the macros in `calls.inc`, which `;` separates.
fn add_program(disk: &Disk, name: &str, calls: &str) {
    let body = calls.replace(';', "\n");
    disk.asm(name, &format!("%include \"storage/calls.inc\"\n{body}\nint 20h"));
}

/// Bytes in which no two sectors are alike.
fn noise(length: usize) -> Vec<u8> {
    (0..length as u32).map(|index| (index.wrapping_mul(0x9E37_79B1) >> 24) as u8).collect()
}

/// Waits for the program's question with this number, changes the disk in B:, and answers.
fn change_b(pc: &Machine, question: usize, disk: &Disk) {
    pc.wait_until("a question", || pc.debug().matches('?').count() == question);
    let reply = pc.monitor(&format!("change floppy1 {} raw", disk.path().display())).unwrap();
    assert_eq!(reply, "");
    pc.press("ret");
}
