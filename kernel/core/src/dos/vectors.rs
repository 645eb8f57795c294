//! Points the interrupt vectors that are DOS's at their handlers.

use super::serve;
use crate::entries::{self, Kind};
use crate::memory::RealMemory;
use crate::multiplex;
use abi::map::{DOS, HIGH};
use abi::{FarPtr, Memory, Regs};
use core::arch::global_asm;
use gate::offset;
use int21::{Entry, Stubs};

global_asm!(
    include_str!("stubs.S"),
    AFTER_WAIT = const entries::AFTER_WAIT,
    DEVICE_REQUEST = const entries::DEVICE_REQUEST,
    DEVICES = const Stubs::DEVICES,
    options(att_syntax),
);

/// CALL 5 leads to the place of vector 30h or, while A20 is on, to 1 MiB above it.
const CALL_5_JUMPS: [FarPtr; 2] = [FarPtr::vector(0x30), HIGH.at(0x10C0)];

pub fn install() -> Stubs {
    const JUMP_FAR: u8 = 0xEA;
    let point = |vector: u8, handler: FarPtr| RealMemory.put(FarPtr::vector(vector), handler);
    for unused in [0x22, 0x28].into_iter().chain(0x2A..=0x2E).chain(0x34..=0x3F) {
        point(unused, DOS.at(offset!(low_iret)));
    }
    point(0x21, entries::set(entries::INT_21, Kind::Interrupt, |regs| serve(Entry::Int21, regs)));
    point(0x23, DOS.at(offset!(dos_break_ends_program)));
    point(0x24, DOS.at(offset!(dos_critical_error_fails)));
    entries::hook(0x00, |regs| serve(Entry::DivideError, regs));
    entries::hook(0x06, |regs| serve(Entry::InvalidOpcode, regs));
    entries::hook(0x20, |regs| serve(Entry::Int20, regs));
    entries::hook(0x25, |regs| serve(Entry::Int25, regs));
    entries::hook(0x26, |regs| serve(Entry::Int26, regs));
    entries::hook(0x27, |regs| serve(Entry::Int27, regs));
    multiplex::install();
    for calls in int21::MULTIPLEX_CALLS {
        multiplex::register(calls, |regs| serve(Entry::Int2F, regs));
    }
    let call_5 = entries::add(Kind::FarCall, |regs| serve(Entry::Call5, regs));
    for jump in CALL_5_JUMPS {
        RealMemory.put(jump, JUMP_FAR);
        RealMemory.put(jump.plus(1), call_5);
    }
    entries::set(entries::AFTER_WAIT, Kind::Jump, |regs| serve(Entry::AfterWait, regs));
    entries::set(entries::DEVICE_REQUEST, Kind::Jump, |regs| serve(Entry::DeviceRequest, regs));
    Stubs {
        wait: DOS.at(offset!(dos_wait)),
        after_break: entries::add(Kind::Jump, |regs| serve(Entry::AfterBreak, regs)),
        after_critical_error: entries::add(Kind::Jump, |regs| {
            serve(Entry::AfterCriticalError, regs)
        }),
        case_map: entries::add(Kind::FarCall, |regs| serve(Entry::CaseMap, regs)),
        device_strategies: offset!(dos_strategies),
        far_return: offset!(dos_far_return),
    }
}
