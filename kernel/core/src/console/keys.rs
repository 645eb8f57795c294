//! The console's input, and the kernel's part in INT 16h and Ctrl-Break.

use super::{serial, vector};
use crate::memory::RealMemory;
use crate::{entries, real};
use abi::{FarPtr, Regs};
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
/// INT 16h before any program ran.
static UNHOOKED: Mutex<FarPtr> = Mutex::new(FarPtr::NULL);

pub fn install() {
    entries::hook(CTRL_BREAK, |_| AHEAD.lock().press_break());
    *UNHOOKED.lock() = vector(KEYBOARD);
}

pub fn peek() -> Option<u8> {
    serial::deliver_key();
    let waiting = AHEAD.lock().waiting();
    waiting.or_else(|| Keyboard::peek_key(&mut Bios))
}

pub fn take() -> Option<u8> {
    serial::deliver_key();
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
        if vector(KEYBOARD) == *UNHOOKED.lock() {
            return bios::first_key(&RealMemory);
        }
        let regs = Self::call(STATUS);
        (!regs.zero()).then(|| Key::from_word(regs.ax()))
    }

    fn remove(&mut self) {
        if vector(KEYBOARD) == *UNHOOKED.lock() {
            bios::remove_key(&mut RealMemory);
        } else {
            Self::call(READ);
        }
    }
}
