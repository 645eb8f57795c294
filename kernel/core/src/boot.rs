//! The kernel's first instructions, and what its loader tells it.
//!
//! Two loaders start it, both in flat 32-bit mode with A20 on and the BIOS intact: Ferrodos's own,
//! from a disk, and a Multiboot one, which is how QEMU starts it without a disk.

use core::arch::global_asm;

/// In EAX from Ferrodos's loader, with the BIOS drive in EDX and the volume's first sector in ECX.
const DISK_LOADER: u32 = u32::from_le_bytes(*b"FER1");
const STACK_SIZE: usize = 96 * 1024;

global_asm!(include_str!("boot.S"), STACK_SIZE = const STACK_SIZE, main = sym main, options(att_syntax));

#[derive(Clone, Copy)]
pub enum Origin {
    Disk { bios_drive: u8, first_sector: u32 },
    Multiboot,
}

/// Where the memory after the kernel starts.
pub fn image_end() -> u32 {
    unsafe extern "C" {
        static bss_end: u8;
    }
    &raw const bss_end as u32
}

extern "C" fn main(magic: u32, _information: u32, first_sector: u32, bios_drive: u32) -> ! {
    crate::start::start(match magic {
        DISK_LOADER => Origin::Disk { bios_drive: bios_drive as u8, first_sector },
        _ => Origin::Multiboot,
    })
}
