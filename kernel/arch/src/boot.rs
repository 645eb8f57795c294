//! The kernel's first instructions, and what its loader tells it.
//!
//! Two loaders start it, both in flat 32-bit mode with A20 on and the BIOS intact: Ferrodos's own,
//! from a disk, and a Multiboot one, which is how QEMU starts it without a disk.

use crate::resident;
use abi::map;
use core::arch::global_asm;

/// In EAX from Ferrodos's loader, with the BIOS drive in EDX and the volume's first sector in ECX.
const DISK_LOADER: u32 = u32::from_le_bytes(*b"FER1");
const STACK_SIZE: usize = 96 * 1024;

global_asm!(
    include_str!("boot.S"),
    CORE = const map::CORE,
    LOW_CODE = const map::LOW_CODE.offset,
    HIGH_CODE = const map::HIGH_CODE,
    QUICK_CODE = const map::QUICK_CODE,
    HIGH_DATA = const map::HIGH_DATA,
    STACK_SIZE = const STACK_SIZE,
    main = sym main,
    options(att_syntax),
);

#[derive(Clone, Copy)]
pub enum Origin {
    Disk { bios_drive: u8, first_sector: u32 },
    Multiboot,
}

/// Names the kernel's first function, a `fn(Origin) -> !`. The gate is open when it starts.
#[macro_export]
macro_rules! main {
    ($start:expr) => {
        #[unsafe(no_mangle)]
        fn kernel_main(origin: $crate::boot::Origin) -> ! {
            $start(origin)
        }
    };
}

extern "C" fn main(magic: u32, _information: u32, first_sector: u32, bios_drive: u32) -> ! {
    unsafe extern "Rust" {
        safe fn kernel_main(origin: Origin) -> !;
    }
    resident::install();
    kernel_main(match magic {
        DISK_LOADER => Origin::Disk { bios_drive: bios_drive as u8, first_sector },
        _ => Origin::Multiboot,
    })
}
