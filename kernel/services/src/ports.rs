//! The serial and parallel ports. An absent one fails at once, and a stuck one after a few seconds.

use crate::{RealMode, bios};
use abi::{FarPtr, Memory, Regs};
use core::cell::Cell;
use drivers::{Hardware, Uart};
use int21::{Device, Input};
use vfs::DeviceError;

/// The I/O address of a port in one of the BIOS's lists.
fn address(memory: &impl Memory, list: FarPtr, index: u8) -> Option<u16> {
    Some(memory.get(list.plus(2 * usize::from(index)))).filter(|&address| address != 0)
}

/// The I/O address of a serial port. COM1 to COM4 are 0 to 3.
pub fn serial_address(memory: &impl Memory, index: u8) -> Option<u16> {
    address(memory, bios::SERIAL_PORTS, index)
}

/// One of COM1 to COM4.
pub struct Serial<'a, H> {
    uart: Option<Uart<H>>,
    peeked: &'a Cell<Option<u8>>,
}

impl<'a, H: Hardware> Serial<'a, H> {
    /// `peeked` keeps, between calls, the byte that was taken from the chip to be looked at.
    pub fn new(hardware: H, address: Option<u16>, peeked: &'a Cell<Option<u8>>) -> Self {
        Self { uart: address.map(|ports| Uart::open(hardware, ports)), peeked }
    }
}

impl<H: Hardware> Device for Serial<'_, H> {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        self.uart.as_ref().ok_or(DeviceError::NotReady)?.send(data)
    }

    fn peek(&mut self) -> Input {
        let Some(uart) = &self.uart else { return Input::End };
        self.peeked.update(|peeked| peeked.or_else(|| uart.received().next()));
        self.peeked.get().map_or(Input::Nothing, Input::Byte)
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let Some(uart) = &self.uart else { return 0 };
        let bytes = core::iter::from_fn(|| self.peeked.take()).chain(uart.received());
        buffer.iter_mut().zip(bytes).map(|(place, byte)| *place = byte).count()
    }

    fn discard_input(&mut self) {
        self.peeked.set(None);
    }

    fn can_write(&mut self) -> bool {
        self.uart.as_ref().is_some_and(Uart::can_send)
    }
}

/// LPT1 to LPT3 are 0 to 2. They go through INT 17h, where spoolers and redirectors listen.
pub struct Printer<P> {
    pub pc: P,
    pub index: u8,
}

impl<P: RealMode> Printer<P> {
    const VECTOR: u8 = 0x17;
    const PRINT: u8 = 0x00;
    const INITIALIZE: u8 = 0x01;
    const STATUS: u8 = 0x02;
    const NOT_BUSY: u8 = 0x80;
    /// Out of paper, or an I/O error.
    const FAULTS: u8 = 0x28;
    const TIMED_OUT: u8 = 0x01;

    /// Resets each printer, as MS-DOS does. Until then QEMU's port shows a time-out.
    pub fn initialize_all(pc: P) {
        const PRINTERS: u8 = 3;
        for index in 0..PRINTERS {
            // One that is absent or off is reported when it is used.
            let _ = Self { pc, index }.call(Self::INITIALIZE, 0);
        }
    }

    /// The printer's status after the call.
    fn call(&self, function: u8, byte: u8) -> Result<u8, DeviceError> {
        const FIRST_ROM: u16 = 0xC000;
        let is_hooked = self.pc.vector(Self::VECTOR).segment < FIRST_ROM;
        if address(&self.pc, bios::PRINTER_PORTS, self.index).is_none() && !is_hooked {
            return Err(DeviceError::NotReady);
        }
        let mut regs = Regs::with_ax(u16::from_be_bytes([function, byte]));
        regs.set_dx(self.index.into());
        self.pc.interrupt(Self::VECTOR, &mut regs);
        Some(regs.ah()).filter(|status| status & Self::FAULTS == 0).ok_or(DeviceError::NotReady)
    }
}

impl<P: RealMode> Device for Printer<P> {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        for &byte in data {
            if self.call(Self::PRINT, byte)? & Self::TIMED_OUT != 0 {
                return Err(DeviceError::NotReady);
            }
        }
        Ok(())
    }

    fn peek(&mut self) -> Input {
        Input::End
    }

    fn read(&mut self, _: &mut [u8]) -> usize {
        0
    }

    fn can_write(&mut self) -> bool {
        self.call(Self::STATUS, 0).is_ok_and(|status| status & Self::NOT_BUSY != 0)
    }
}
