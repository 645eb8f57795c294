//! The console's input, and the kernel's part in INT 16h and Ctrl-Break.

use super::{serial, vector};
use crate::host::{self, keys::Demand};
use crate::memory::RealMemory;
use crate::{entries, idle, real};
use abi::map::DOS;
use abi::{FarPtr, Regs};
use core::arch::global_asm;
use services::bios::{self, Key, Position};
use services::console::{Keyboard, Keys};
use spin::Mutex;

const KEYBOARD: u8 = 0x16;
const CTRL_BREAK: u8 = 0x1B;
const READ: u8 = 0x00;
const STATUS: u8 = 0x01;
/// Added to those two for the keys that a keyboard with 84 lacks.
const ENHANCED: u8 = 0x10;

static AHEAD: Mutex<Keyboard> = Mutex::new(Keyboard::NEW);
/// Our handler of INT 16h, and the BIOS's.
static OURS: Mutex<FarPtr> = Mutex::new(FarPtr::NULL);
static ORIGINAL: Mutex<FarPtr> = Mutex::new(FarPtr::NULL);

global_asm!(
    ".section .low.text.keys, \"ax\"",
    ".global await_interrupt",
    ".code16",
    "await_interrupt: sti; hlt; iretw",
    ".code32",
    ".text",
    options(att_syntax),
);

pub fn install() {
    entries::hook(CTRL_BREAK, |_| AHEAD.lock().press_break());
    *ORIGINAL.lock() = entries::hook(KEYBOARD, keyboard_services);
    *OURS.lock() = vector(KEYBOARD);
}

/// INT 16h. While there is no key, this answers and waits in the BIOS's place, so that the
/// processor rests and the serial terminal is heard.
fn keyboard_services(regs: &mut Regs) {
    let function = regs.ah() & !ENHANCED;
    if function == STATUS {
        idle::polled_bios(regs);
    }
    deliver_key(match function {
        STATUS if idle::is_idling() => Demand::Idle,
        STATUS => Demand::Look,
        READ => Demand::Wait,
        _ => Demand::Break,
    });
    match (function, bios::first_key(&RealMemory)) {
        (STATUS, None) => return regs.set_zero(true),
        (READ, None) => {
            // The wait is outside the core, since Ctrl-Break may end the program during it.
            regs.enter_handler(&mut RealMemory, *OURS.lock());
            return regs.enter_handler(&mut RealMemory, DOS.at(gate::offset!(await_interrupt)));
        }
        (READ, Some(_)) => idle::worked(),
        _ => {}
    }
    regs.enter_handler(&mut RealMemory, *ORIGINAL.lock());
}

/// Lets the keyboards that have no interrupt put a key into the BIOS's buffer.
fn deliver_key(demand: Demand) {
    serial::deliver_key();
    host::keys::deliver(demand);
}

pub fn peek() -> Option<u8> {
    deliver_key(Demand::Break);
    let waiting = AHEAD.lock().waiting();
    waiting.or_else(|| Keyboard::peek_key(&mut Bios))
}

pub fn take() -> Option<u8> {
    deliver_key(Demand::Read);
    take_typed()
}

/// What a serial terminal has not delivered yet stays, so that a script can type ahead.
pub fn discard() {
    // A hook may never run out of keys.
    const MOST: usize = 1024;
    core::iter::from_fn(take_typed).take(MOST).for_each(drop);
}

pub fn type_report(cursor: Position) {
    AHEAD.lock().type_report(cursor);
}

fn take_typed() -> Option<u8> {
    let waiting = AHEAD.lock().take_waiting();
    waiting.or_else(|| Keyboard::take_key(&mut Bios).map(|key| AHEAD.lock().accept(key)))
}

struct Bios;

impl Bios {
    fn call(function: u8) -> Regs {
        let enhanced = if bios::has_enhanced_keyboard(&RealMemory) { ENHANCED } else { 0 };
        let mut regs = Regs::default();
        regs.set_ah(function | enhanced);
        real::interrupt(KEYBOARD, &mut regs);
        regs
    }
}

impl Keys for Bios {
    fn first(&mut self) -> Option<Key> {
        if vector(KEYBOARD) == *OURS.lock() {
            return bios::first_key(&RealMemory);
        }
        let regs = Self::call(STATUS);
        (!regs.zero()).then(|| Key::from_word(regs.ax()))
    }

    fn remove(&mut self) {
        if vector(KEYBOARD) == *OURS.lock() {
            bios::remove_key(&mut RealMemory);
        } else {
            Self::call(READ);
        }
    }
}
