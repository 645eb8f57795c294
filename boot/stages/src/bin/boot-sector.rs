//! The code of a volume's first sector: it reads the loader, link by link, and starts it.

#![no_std]
#![no_main]

use boot_chain::{BootSector, LoaderSector};
use boot_stages::{DriveNumber, give_up};
use core::arch::asm;

boot_stages::entry!(
    "prepare",
    "start_rust {main}",
    "give_up:",
    "print",
    "boot_again";
    main = sym main
);

/// The calling convention is the one that takes its second argument from DL.
extern "fastcall" fn main(_: u8, drive: DriveNumber) -> ! {
    // SAFETY: this very sector is there.
    let boot = unsafe { &mut *(BootSector::ADDRESS as *mut BootSector) };
    // A floppy's shape is its own. A hard disk's is whatever this BIOS makes of it.
    if !drive.is_floppy() {
        let geometry = drive.geometry();
        boot.parameters.bpb.heads = geometry.heads;
        boot.parameters.bpb.sectors_per_track = geometry.sectors_per_track;
    }
    let (mut next, mut address) = (boot.loader.get(), LoaderSector::ADDRESS);
    loop {
        let place = next.wrapping_add(boot.parameters.bpb.hidden_sectors);
        // SAFETY: the memory from here up is free. Each sector overwrites the link of the last.
        let sector = unsafe {
            drive.read_sector(|| boot.parameters.geometry(), place, address);
            &*(address as *const LoaderSector)
        };
        if sector.mark != LoaderSector::MARK {
            give_up(c"No loader: run SYS");
        }
        (next, address) = (sector.next.get(), address + LoaderSector::CODE_SIZE);
        if next == 0 {
            // SAFETY: the loader is whole, and takes the drive in DL.
            unsafe {
                asm!(
                    "ljmpw $0, ${loader}",
                    loader = const LoaderSector::ADDRESS, in("dl") drive.0,
                    options(noreturn, att_syntax),
                )
            }
        }
    }
}
