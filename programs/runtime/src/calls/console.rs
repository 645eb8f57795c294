//! Keys, and the size of the screen.

use super::RealDos;
use crate::real::{self, Call};
use crate::stub::LowMemory;
use abi::{FarPtr, Memory, Regs};
use dos::{Console, Key, Machine, Result};

const BIOS_COLUMNS: FarPtr = FarPtr::new(0x40, 0x4A);
const BIOS_LAST_ROW: FarPtr = FarPtr::new(0x40, 0x84);

impl RealDos {
    /// For the oldest calls, which leave the carry flag alone but which Ctrl-C can end.
    fn console_call(self, ax: u16) -> Result<u8> {
        let mut regs = Regs::with_ax(ax);
        real::call(Call::Interrupt(0x21), &mut regs)?;
        Ok(regs.al())
    }

    fn raw_byte(self) -> u8 {
        self.ask(Regs::with_ax(0x0700)).al()
    }

    fn key_that_starts_with(self, byte: u8) -> Key {
        if byte == 0 { Key::Extended(self.raw_byte()) } else { Key::Char(byte) }
    }
}

impl Console for RealDos {
    fn read_key(&self) -> Result<Key> {
        Ok(self.key_that_starts_with(self.console_call(0x0800)?))
    }

    fn read_raw_key(&self) -> Key {
        self.key_that_starts_with(self.raw_byte())
    }

    fn key_ready(&self) -> Result<bool> {
        Ok(self.console_call(0x0B00)? != 0)
    }

    fn idle(&self) {
        self.interrupt(0x28, &mut Regs::default());
        let _ = real::call(Call::Halt, &mut Regs::default());
    }

    /// Adapters older than the EGA leave the rows at zero.
    fn screen_size(&self) -> (usize, usize) {
        let [columns, last_row] = [BIOS_COLUMNS, BIOS_LAST_ROW].map(|at| LowMemory.get::<u8>(at));
        let or = |value: u8, default| if value == 0 { default } else { usize::from(value) };
        (or(columns, 80), or(last_row, 24) + 1)
    }
}
