//! The BIOS's keys: straight from its buffer, or through INT 16h if a program has hooked that.

use super::{KEYBOARD, Keys};
use crate::RealMode;
use crate::bios::keyboard::{ENHANCED, READ, STATUS};
use crate::bios::{self, Key};
use abi::{FarPtr, Regs};

pub struct BiosKeys<P> {
    pub pc: P,
    /// The kernel's own handler of INT 16h.
    pub own_handler: FarPtr,
}

impl<P: RealMode> BiosKeys<P> {
    #[inline(always)]
    fn is_hooked(&self) -> bool {
        self.pc.vector(KEYBOARD) != self.own_handler
    }

    fn call(&self, function: u8) -> Regs {
        let enhanced = if bios::has_enhanced_keyboard(&self.pc) { ENHANCED } else { 0 };
        let mut regs = Regs::default();
        regs.set_ah(function | enhanced);
        self.pc.interrupt(KEYBOARD, &mut regs);
        regs
    }
}

impl<P: RealMode> Keys for BiosKeys<P> {
    fn first(&mut self) -> Option<Key> {
        if !self.is_hooked() {
            return bios::first_key(&self.pc);
        }
        let regs = self.call(STATUS);
        (!regs.zero()).then(|| Key::from_word(regs.ax()))
    }

    fn remove(&mut self) {
        if self.is_hooked() {
            self.call(READ);
        } else {
            bios::remove_key(&mut self.pc);
        }
    }
}
