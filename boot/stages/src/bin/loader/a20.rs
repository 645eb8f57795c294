//! Turns on address line 20, without which every other megabyte mirrors the one before.

use crate::machine::system_service;
use crate::modes::{far, with_all_memory};
use boot_chain::BootSector;
use x86::io::{inb, outb};

/// A port access takes a microsecond, so this many bound a wait at about 50 ms.
const PATIENCE: u32 = 50_000;
const KEYBOARD_DATA: u16 = 0x60;
const KEYBOARD_COMMAND: u16 = 0x64;
const SYSTEM_CONTROL: u16 = 0x92;

/// Tries each way that PCs have, from the safest on.
pub fn enable() -> bool {
    let ways: [fn(); 3] = [ask_bios, ask_keyboard_controller, use_fast_gate];
    is_on()
        || ways.iter().any(|way| {
            way();
            (0..PATIENCE / 10).any(|_| is_on())
        })
}

fn is_on() -> bool {
    let low = BootSector::ADDRESS as *mut u8;
    let high = far(BootSector::ADDRESS + (1 << 20));
    // SAFETY: the byte above 1 MiB is free, and the one that it may mirror has had its use.
    with_all_memory(|| unsafe {
        high.write_volatile(!low.read_volatile());
        high.read_volatile() != low.read_volatile()
    })
}

fn ask_bios() {
    system_service(0x2401);
}

fn ask_keyboard_controller() {
    const BUSY: u8 = 0x02;
    const WRITE_OUTPUT_PORT: u8 = 0xD1;
    const A20_ON: u8 = 0xDF;
    const NO_OPERATION: u8 = 0xFF;
    // USB's imitation of the controller wants the last command to end the sequence.
    for (port, byte) in [
        (KEYBOARD_COMMAND, WRITE_OUTPUT_PORT),
        (KEYBOARD_DATA, A20_ON),
        (KEYBOARD_COMMAND, NO_OPERATION),
    ] {
        // SAFETY: the AT's documented sequence, each byte sent once the controller has room.
        unsafe {
            if !(0..PATIENCE).any(|_| inb(KEYBOARD_COMMAND) & BUSY == 0) {
                return;
            }
            outb(port, byte);
        }
    }
}

fn use_fast_gate() {
    const RESET: u8 = 0x01;
    const A20: u8 = 0x02;
    // SAFETY: the PS/2's documented port, with the bit that would reset the machine clear.
    unsafe { outb(SYSTEM_CONTROL, inb(SYSTEM_CONTROL) & !RESET | A20) }
}
