//! Points the interrupt vectors that are DOS's at their handlers.

use crate::dos::serve;
use crate::multiplex;
use abi::map::CALL_5_HIGH;
use abi::{FarPtr, Memory};
use arch::entries::{self, Fixed, Kind};
use arch::{RealMemory, stubs};
use int21::{Entry, Stubs};

const _: () = assert!(stubs::DEVICES == Stubs::DEVICES);

/// CALL 5 leads to the place of vector 30h or, while A20 is on, to 1 MiB above it.
const CALL_5_JUMPS: [FarPtr; 2] = [FarPtr::vector(0x30), CALL_5_HIGH];

pub fn install() -> Stubs {
    const JUMP_FAR: u8 = 0xEA;
    let point = |vector: u8, handler: FarPtr| RealMemory.put(FarPtr::vector(vector), handler);
    for unused in [0x22, 0x28].into_iter().chain(0x2A..=0x2E).chain(0x34..=0x3F) {
        point(unused, stubs::interrupt_return());
    }
    let int_21 = entries::set(Fixed::Int21, Kind::Interrupt, |regs| serve(Entry::Int21, regs));
    point(0x21, int_21);
    arch::direct::publish(int_21);
    point(0x23, stubs::break_ends_program());
    point(0x24, stubs::critical_error_fails());
    entries::take(0x00, |regs| serve(Entry::DivideError, regs));
    entries::take(0x06, |regs| serve(Entry::InvalidOpcode, regs));
    entries::take(0x20, |regs| serve(Entry::Int20, regs));
    entries::take(0x25, |regs| serve(Entry::Int25, regs));
    entries::take(0x26, |regs| serve(Entry::Int26, regs));
    entries::take(0x27, |regs| serve(Entry::Int27, regs));
    multiplex::install();
    for calls in int21::MULTIPLEX_CALLS {
        multiplex::register(calls, |regs| serve(Entry::Int2F, regs));
    }
    let call_5 = entries::add(Kind::FarCall, |regs| serve(Entry::Call5, regs));
    for jump in CALL_5_JUMPS {
        RealMemory.put(jump, JUMP_FAR);
        RealMemory.put(jump.plus(1), call_5);
    }
    entries::set(Fixed::AfterWait, Kind::Jump, |regs| serve(Entry::AfterWait, regs));
    entries::set(Fixed::DeviceRequest, Kind::Jump, |regs| serve(Entry::DeviceRequest, regs));
    Stubs {
        wait: stubs::wait(),
        after_break: entries::add(Kind::Jump, |regs| serve(Entry::AfterBreak, regs)),
        after_critical_error: entries::add(Kind::Jump, |regs| {
            serve(Entry::AfterCriticalError, regs)
        }),
        case_map: entries::add(Kind::FarCall, |regs| serve(Entry::CaseMap, regs)),
        device_strategies: stubs::device_strategies().offset,
        far_return: stubs::far_return().offset,
    }
}
