//! Puts the kernel's real-mode code in place: the stubs in low memory, and in the HMA the gate
//! and the resident half.

use crate::paging::address_of;
use crate::{a20, builtins, entries, failure};
use abi::map::{DOS, HIGH, HIGH_CODE, HIGH_DATA, LOW_CODE, QUICK_CODE, QUICK_ENTRY};
use core::arch::global_asm;
use gate::{Gate, offset};
use memory::Linear;

pub const GATE: Gate = Gate { segment: HIGH, image_base: 0 };

const QUICK_CALLS: &[u8] = include_bytes!(concat!(env!("FERRODOS_REAL_MODE_DIR"), "/resident.bin"));

global_asm!(
    include_str!("resident.S"),
    ENTRIES = const entries::COUNT,
    DOS = const DOS.0,
    HIGH = const HIGH.0,
    TO_QUICK_CODE = const QUICK_ENTRY - HIGH_CODE,
    RETURNED = const entries::RETURNED,
    A20_WAS_OFF = const a20::WAS_OFF,
    options(att_syntax),
);

/// Copies the real-mode sections to their segments and opens the gate.
pub fn install() {
    unsafe extern "C" {
        static low_code_stored: u8;
        static high_code_stored: u8;
        static high_data_stored: u8;
    }
    let sections = [
        (&raw const low_code_stored, LOW_CODE, offset!(low_code_size)),
        (&raw const high_code_stored, HIGH.at(HIGH_CODE), offset!(high_code_size)),
        (&raw const high_data_stored, HIGH.at(HIGH_DATA), offset!(high_data_size)),
        (QUICK_CALLS.as_ptr(), HIGH.at(QUICK_CODE), QUICK_CALLS.len() as u16),
    ];
    // SAFETY: the memory map sets these places aside, and the loader left interrupts off.
    unsafe {
        for (stored, place, size) in sections {
            builtins::copy(address_of(stored), Linear::of(place), size.into());
        }
        GATE.adopt(failure::exception_table());
    }
}
