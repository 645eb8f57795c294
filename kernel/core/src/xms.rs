//! The XMS driver's ways in: its entry point, INT 2Fh, and the memory calls of INT 15h.

use crate::entries::{self, Kind};
use crate::memory::{RealMemory, copy};
use crate::multiplex;
use crate::real;
use abi::map::DOS;
use abi::{FarPtr, Memory, Regs};
use alloc::vec::Vec;
use core::arch::global_asm;
use core::ops::Range;
use gate::offset;
use memory::xms::{Extended, Xms, int15};
use memory::{Address, Linear, Physical, Run};
use spin::Mutex;

global_asm!(include_str!("xms.S"), options(att_syntax));

/// Never held while real mode runs.
static XMS: Mutex<Xms> = Mutex::new(Xms::new(Run::EMPTY, Physical(0)));

pub fn install(pool: Run, end: Physical) {
    const SYSTEM_SERVICES: FarPtr = FarPtr::vector(0x15);
    *XMS.lock() = Xms::new(pool, end);
    RealMemory.put(DOS.at(offset!(xms_core)), entries::add(Kind::FarCall, call));
    RealMemory.put(DOS.at(offset!(xms_int15_core)), entries::add(Kind::Interrupt, bios_call));
    RealMemory.put(DOS.at(offset!(xms_int15_bios)), RealMemory.get::<FarPtr>(SYSTEM_SERVICES));
    RealMemory.put(SYSTEM_SERVICES, DOS.at(offset!(xms_int15)));
    // With these two, programs find the driver.
    multiplex::register(0x4300..=0x4300, |regs| regs.set_al(0x80));
    multiplex::register(0x4310..=0x4310, |regs| regs.set_es_bx(DOS.at(offset!(xms_entry))));
}

/// The blocks that programs may be running in.
pub fn locked_blocks() -> Vec<Range<u32>> {
    XMS.lock().locked().map(|run| run.start.0..run.end().0).collect()
}

fn call(regs: &mut Regs) {
    let mut a20 = entries::caller_has_a20();
    XMS.lock().call(regs, &mut RealMemory, &mut a20);
    if a20 != entries::caller_has_a20() {
        entries::set_caller_a20(a20);
    }
}

fn bios_call(regs: &mut Regs) {
    let bios = RealMemory.get(DOS.at(offset!(xms_int15_bios)));
    match (regs.ah(), regs.al()) {
        (0x87, _) => int15::copy(regs, &mut RealMemory, &XMS.lock()),
        (0x88, _) | (0xE8, 0x01) => int15::report_none(regs),
        (0x8A | 0xC7, _) | (0xDA, 0x88) | (0xE8, 0x81) => int15::deny(regs),
        (0xE8, 0x20) => {
            real::forward(bios, regs);
            if !regs.carry() {
                int15::hide_region(regs, &mut RealMemory, &XMS.lock());
            }
        }
        _ => regs.enter_handler(&mut RealMemory, bios),
    }
}

impl Extended for RealMemory {
    fn copy(&mut self, from: Address, to: Address, length: u32) {
        let [from, to] = [from, to].map(|address| match address {
            Address::Linear(Linear(number)) | Address::Physical(Physical(number)) => number,
        });
        let distance = to.wrapping_sub(from);
        // An upward copy would overrun its own source, so it goes in pieces from the end.
        let piece = if (1..length).contains(&distance) { distance } else { length.max(1) };
        for start in (0..length).step_by(piece as usize).rev() {
            // SAFETY: XMS and the BIOS's copy keep their destinations out of the core.
            unsafe { copy(from + start, to + start, piece.min(length - start) as usize) }
        }
    }
}
