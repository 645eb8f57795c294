//! The kernel's first instructions, and what its loader tells it.
//!
//! Two loaders start it, both in flat 32-bit mode with A20 on and the BIOS intact: Ferrodos's own,
//! from a disk, and a Multiboot one, which is how QEMU starts it without a disk.

use crate::memory::physical;
use core::arch::global_asm;
use core::ops::Range;

/// In EAX from Ferrodos's loader, with the BIOS drive in EDX and the volume's first sector in ECX.
const DISK_LOADER: u32 = u32::from_le_bytes(*b"FER1");
const STACK_SIZE: usize = 96 * 1024;

global_asm!(include_str!("boot.S"), STACK_SIZE = const STACK_SIZE, main = sym main, options(att_syntax));

#[derive(Clone, Copy)]
pub enum Origin {
    Disk {
        bios_drive: u8,
        first_sector: u32,
    },
    /// The first Multiboot module, which stays in memory for good.
    Multiboot {
        module_start: u32,
        module_end: u32,
    },
}

impl Origin {
    /// The memory that the kernel's image and what came with it take up.
    pub fn loaded(self) -> Range<u32> {
        unsafe extern "C" {
            static bss_end: u8;
        }
        let image_end = &raw const bss_end as u32;
        let end = match self {
            Self::Disk { .. } => image_end,
            Self::Multiboot { module_end, .. } => image_end.max(module_end),
        };
        abi::map::REAL_MODE_END..end.next_multiple_of(4096)
    }
}

/// The start of the Multiboot information.
#[derive(Clone, Copy)]
#[repr(C)]
struct Multiboot {
    flags: u32,
    _memory_device_and_command: [u32; 4],
    module_count: u32,
    modules: u32,
}

extern "C" fn main(magic: u32, information: u32, first_sector: u32, bios_drive: u32) -> ! {
    const HAS_MODULES: u32 = 1 << 3;
    if magic == DISK_LOADER {
        crate::start::start(Origin::Disk { bios_drive: bios_drive as u8, first_sector });
    }
    // SAFETY: a Multiboot loader passes this structure, and the list that it points to.
    let [module_start, module_end] = unsafe {
        let information = *physical::<Multiboot>(information);
        let has_module = information.flags & HAS_MODULES != 0 && information.module_count > 0;
        if has_module { *physical(information.modules) } else { [0, 0] }
    };
    crate::start::start(Origin::Multiboot { module_start, module_end })
}
