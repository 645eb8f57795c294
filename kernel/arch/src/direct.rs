//! The kernel's end of `abi::direct`, by which the shell and the utilities call DOS.

use crate::entries::{self, Fixed};
use crate::paging::address_of;
use crate::{RealMemory, pic, real};
use abi::direct::{DirectEntry, ENTRY, SIGNATURE};
use abi::map::HIGH;
use abi::{FarPtr, Regs};
use core::arch::global_asm;

global_asm!(
    include_str!("direct.S"),
    CODE_32 = const gate::CODE_32,
    DATA_32 = const gate::DATA_32,
    HIGH_BASE = const HIGH.at(0).linear(),
    serve = sym serve,
    options(att_syntax),
);

/// Lets programs find the way in, for as long as INT 21h leads to this handler.
pub fn publish(int_21: FarPtr) {
    unsafe extern "C" {
        static direct_entry: u8;
    }
    let gdt = HIGH.at(gate::offset!(gate_gdt_pointer)).linear();
    let code = address_of(&raw const direct_entry).0;
    ENTRY.set(&mut RealMemory, DirectEntry { signature: SIGNATURE, int_21, gdt, code });
}

extern "C" fn serve(regs: &mut Regs) {
    // The caller counts on its calls to let the timer and the keyboard in.
    if pic::has_request() {
        real::breathe();
    }
    entries::serve_in_place(Fixed::Int21, regs);
}
