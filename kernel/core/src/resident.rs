//! Puts the kernel's real-mode code in place: the stubs in low memory, and in the HMA the gate
//! and the resident half.

use crate::{entries, failure, memory};
use abi::map::{DOS, HIGH, HIGH_CODE, LOW_CODE, QUICK_CODE};
use abi::{FarPtr, Segment};
use core::arch::global_asm;
use gate::{Gate, offset};

pub const GATE: Gate = Gate { segment: HIGH, image_base: 0 };

const QUICK_CALLS: &[u8] = include_bytes!(concat!(env!("FERRODOS_REAL_MODE_DIR"), "/resident.bin"));

static_assertions::const_assert_eq!(HIGH.at(HIGH_CODE).linear() & 0xF_FFFF, LOW_CODE.linear());

global_asm!(
    include_str!("resident.S"),
    ENTRIES = const entries::COUNT,
    DOS = const DOS.0,
    HIGH = const HIGH.0,
    TO_QUICK_CODE = const QUICK_CODE - HIGH_CODE,
    RETURNED = const entries::RETURNED,
    A20_WAS_OFF = const entries::A20_WAS_OFF,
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
        (&raw const high_data_stored, HIGH.at(offset!(high_data)), offset!(high_data_size)),
        (QUICK_CALLS.as_ptr(), HIGH.at(QUICK_CODE), QUICK_CALLS.len() as u16),
    ];
    // SAFETY: the memory map sets these places aside, and the loader left interrupts off.
    unsafe {
        for (stored, place, size) in sections {
            memory::copy(stored as u32, place.linear(), size.into());
        }
        GATE.adopt(failure::exception_table());
    }
}

/// The first paragraph after the low stubs.
pub fn end_of_low_code() -> Segment {
    DOS.plus((LOW_CODE.offset + offset!(low_code_size)).div_ceil(16))
}

/// The address that programs call to reach an entry.
pub fn entry_stub(entry: usize) -> FarPtr {
    DOS.at(offset!(low_entries) + 5 * entry as u16)
}
