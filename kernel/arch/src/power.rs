//! Turning the machine off and restarting it. The disks have been written by then.

use crate::real;
use crate::real_memory::RealMemory;
use abi::{FarPtr, Memory, Regs};
use x86::io::outb;

/// Asks the BIOS's power management, which QEMU's BIOS passes on to ACPI. Returns if that fails.
pub fn try_to_turn_off() {
    const CONNECT: u16 = 0x5301;
    const USE_VERSION: u16 = 0x530E;
    const SET_STATE: u16 = 0x5307;
    const ALL_DEVICES: u32 = 1;
    const OFF: u32 = 3;
    let steps = [(CONNECT, 0, 0), (USE_VERSION, 0, 0x0102), (SET_STATE, ALL_DEVICES, OFF)];
    for (function, ebx, ecx) in steps {
        real::interrupt(0x15, &mut Regs { ebx, ecx, ..Regs::with_ax(function) });
    }
}

/// Pulls the reset line, through the keyboard controller or the chipset, or else jumps to the BIOS.
pub fn restart() -> ! {
    const RESET_FLAG: FarPtr = FarPtr::new(0x40, 0x72);
    const WARM: u16 = 0x1234;
    const RESET_COMMANDS: [(u16, u8); 2] = [(0x64, 0xFE), (0xCF9, 0x06)];
    const POWER_ON_ENTRY: FarPtr = FarPtr::new(0xFFFF, 0);
    RealMemory.put(RESET_FLAG, WARM);
    for (port, command) in RESET_COMMANDS {
        // SAFETY: nothing is meant to survive this.
        unsafe { outb(port, command) }
        (0..2).for_each(|_| real::halt());
    }
    loop {
        real::call_far(POWER_ON_ENTRY, &mut Regs::default());
    }
}
