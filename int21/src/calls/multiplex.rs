//! INT 2Fh: DOS's share of it. A call that nobody knows comes back untouched.

use super::internal_services::internal_service;
use crate::dos::Dos;
use crate::machine::{Activity, Machine};
use abi::{FarPtr, Regs};
use core::ops::RangeInclusive;

/// The values of AX that DOS answers.
pub const MULTIPLEX_CALLS: [RangeInclusive<u16>; 4] =
    [0x1000..=0x1000, 0x1200..=0x12FF, 0x1680..=0x1680, 0x4A01..=0x4A02];

const INSTALLED: u8 = 0xFF;

pub fn multiplex(dos: &mut Dos<impl Machine>, regs: &mut Regs) {
    match regs.ax() {
        // SHARE, and DOS itself.
        0x1000 | 0x1200 => regs.set_al(INSTALLED),
        0x1201..=0x12FF => internal_service(dos, regs),
        0x1680 => {
            dos.activity = Activity::Yielding;
            regs.set_al(0);
        }
        0x4A01 => {
            let (start, size) = dos.machine.free_high();
            regs.set_es_di(as_in_segment_ffff(start));
            regs.set_bx(size);
        }
        0x4A02 => {
            let block = dos.machine.take_high(regs.bx());
            regs.set_bx(block.map_or(0, |_| regs.bx().next_multiple_of(16)));
            regs.set_es_di(block.map_or(FarPtr::END, as_in_segment_ffff));
        }
        _ => {}
    }
}

fn as_in_segment_ffff(pointer: FarPtr) -> FarPtr {
    FarPtr::from_linear(pointer.linear())
}
