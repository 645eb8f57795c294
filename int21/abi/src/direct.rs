//! The way into INT 21h for 32-bit code in ring 0, which saves it four mode switches.
//!
//! The caller has interrupts and paging off and A20 on. It loads the kernel's GDT and jumps to
//! [`DirectEntry::code`] in selector 8, with these registers:
//!
//! | Register | Holds |
//! |---|---|
//! | ESI | The linear address of a [`crate::Regs`], as they would be after the return from INT 21h |
//! | EDI | The linear address of the operand of LGDT for the caller's own table |
//! | EBX | Where to go on, in selector 8 of that table |
//!
//! It gets EBP back, and loads its own IDT, data segments and stack. If the call has changed CS:IP
//! or SS:SP, as EXEC and Ctrl-C do, the caller has real mode go on from those registers.

use crate::map::{DIRECT, HIGH, OFFERS};
use crate::place::table;
use crate::{FarPtr, Place};

pub const ENTRY: Place<DirectEntry> = Place::new(HIGH.at(DIRECT));
/// Another way of calling would have another signature.
pub const SIGNATURE: [u32; 2] = [u32::from_le_bytes(*b"FERR"), u32::from_le_bytes(*b"IN32")];

const _: () = assert!(ENTRY.end().offset <= OFFERS);

table! {
    DirectEntry: 20 {
        signature: [u32; 2],
        /// The kernel's handler. While the vector points elsewhere, calls must go by the vector.
        int_21: FarPtr,
        /// The linear address of the operand of LGDT.
        gdt: u32,
        code: u32,
    }
}
