//! The XMS driver's ways in: its entry point, INT 2Fh, and the memory calls of INT 15h.

use crate::{multiplex, tuning};
use abi::{FarPtr, Memory, Regs};
use alloc::vec::Vec;
use arch::entries::{self, Kind};
use arch::{Global, RealMemory, a20, real, stubs};
use core::cell::RefCell;
use memory::xms::{Xms, int15};
use memory::{Division, Physical, Run};

static XMS: Global<RefCell<Xms>> = Global::new(RefCell::new(Xms::new(Run::EMPTY, Physical(0))));

pub fn install(memory: &Division) {
    const SYSTEM_SERVICES: FarPtr = FarPtr::vector(0x15);
    XMS.replace(Xms::new(memory.xms, memory.reserve.end()));
    RealMemory.put(stubs::xms_target(), entries::add(Kind::FarCall, call));
    RealMemory.put(stubs::int15_memory_target(), entries::add(Kind::Interrupt, bios_call));
    RealMemory.put(stubs::int15_bios_target(), RealMemory.get::<FarPtr>(SYSTEM_SERVICES));
    RealMemory.put(SYSTEM_SERVICES, stubs::int15());
    // With these two, programs find the driver.
    multiplex::register(0x4300..=0x4300, |regs| regs.set_al(0x80));
    multiplex::register(0x4310..=0x4310, |regs| regs.set_es_bx(stubs::xms()));
}

/// The blocks that programs may be running in.
pub fn locked_blocks() -> Vec<Run> {
    XMS.borrow().locked().collect()
}

fn call(regs: &mut Regs) {
    let mut is_on = a20::is_on();
    if let Some(block) = XMS.borrow_mut().freed_by(regs) {
        tuning::discard(block);
    }
    XMS.borrow_mut().call(regs, &mut RealMemory, &mut is_on);
    if is_on != a20::is_on() {
        a20::set(is_on);
    }
}

fn bios_call(regs: &mut Regs) {
    let bios = RealMemory.get(stubs::int15_bios_target());
    match (regs.ah(), regs.al()) {
        (0x87, _) => int15::copy(regs, &mut RealMemory, &XMS.borrow()),
        (0x88, _) | (0xE8, 0x01) => int15::report_none(regs),
        (0x8A | 0xC7, _) | (0xDA, 0x88) | (0xE8, 0x81) => int15::deny(regs),
        (0xE8, 0x20) => {
            real::forward(bios, regs);
            if !regs.carry() {
                int15::hide_region(regs, &mut RealMemory, &XMS.borrow());
            }
        }
        _ => regs.enter_handler(&mut RealMemory, bios),
    }
}
