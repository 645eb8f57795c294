//! The code of a hard disk's first sector: it starts the boot sector of the active partition,
//! whichever system that belongs to. If it cannot, the BIOS goes on to its next boot device.

#![no_std]
#![no_main]

use boot_chain::BootSector;
use boot_stages::{DriveNumber, give_up};
use core::arch::asm;

/// Where the entry moves this sector, to make way for the next.
const ADDRESS: usize = 0x600;
const TABLE: usize = ADDRESS + 446;
const ACTIVE: u8 = 0x80;

#[repr(C, packed)]
struct Partition {
    status: u8,
    _kind_and_chs: [u8; 7],
    first_sector: u32,
    _sectors: u32,
}

boot_stages::entry!(
    "prepare",
    "movw ${loaded}, %si",
    "movw ${moved}, %di",
    "movw $256, %cx",
    "rep movsw",
    "start_rust {main}",
    "give_up:",
    "print",
    "end_line",
    "int $0x18";
    loaded = const BootSector::ADDRESS, moved = const ADDRESS, main = sym main
);

/// The calling convention is the one that takes its second argument from DL.
extern "fastcall" fn main(_: u8, drive: DriveNumber) -> ! {
    // SAFETY: the table was moved with the code.
    let table = unsafe { &*(TABLE as *const [Partition; 4]) };
    let Some(active) = table.iter().find(|partition| partition.status & ACTIVE != 0) else {
        give_up(c"No active partition");
    };
    // SAFETY: this code has moved out of the way.
    let boot = unsafe {
        drive.read_sector(|| drive.geometry(), active.first_sector, BootSector::ADDRESS);
        &*(BootSector::ADDRESS as *const BootSector)
    };
    if boot.signature != BootSector::SIGNATURE {
        give_up(c"Missing operating system");
    }
    // SAFETY: a boot sector expects its drive in DL and its partition's entry at DS:SI.
    unsafe {
        asm!(
            "xchgw %ax, %si", "ljmpw $0, ${boot}",
            boot = const BootSector::ADDRESS, in("dl") drive.0, in("eax") active,
            options(noreturn, att_syntax),
        )
    }
}
