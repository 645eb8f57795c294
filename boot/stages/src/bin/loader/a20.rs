//! Turns on address line 20, without which every other megabyte mirrors the one before.

use crate::machine::system_service;
use crate::modes::{far, with_all_memory};
use boot_chain::BootSector;
use core::arch::global_asm;

/// How often to look whether the line has followed.
const PATIENCE: u32 = 5000;

global_asm!(
    include_str!("../../../../../kernel/arch/src/a20/switch.S"),
    ".global ask_keyboard_controller, use_fast_gate",
    "ask_keyboard_controller: a20_by_keyboard_controller $2",
    "retl",
    "use_fast_gate: a20_by_port_92 $2",
    "retl",
    options(att_syntax),
);

unsafe extern "C" {
    safe fn ask_keyboard_controller();
    safe fn use_fast_gate();
}

/// Tries each way that PCs have, from the safest on.
pub fn enable() -> bool {
    let ways: [extern "C" fn(); 3] = [ask_bios, ask_keyboard_controller, use_fast_gate];
    is_on()
        || ways.iter().any(|way| {
            way();
            (0..PATIENCE).any(|_| is_on())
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

extern "C" fn ask_bios() {
    system_service(0x2401);
}
