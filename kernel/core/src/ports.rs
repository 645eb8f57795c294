//! The serial and parallel ports. An absent one fails at once, and a stuck one after a few seconds.

use crate::memory::RealMemory;
use crate::real;
use abi::{FarPtr, Memory, Regs};
use int21::{Device, Input};
use services::bios;
use spin::Mutex;
use vfs::DeviceError;
use x86::io::{inb, outb};

/// The I/O address of a port in one of the BIOS's lists.
fn address(list: FarPtr, index: u8) -> Option<u16> {
    Some(RealMemory.get(list.plus(2 * usize::from(index)))).filter(|&address| address != 0)
}

/// A serial chip of the 8250 family.
#[derive(Clone, Copy)]
pub struct Uart(u16);

impl Uart {
    const DATA: u16 = 0;
    const INTERRUPTS: u16 = 1;
    const FORMAT: u16 = 3;
    const MODEM: u16 = 4;
    const STATUS: u16 = 5;

    const ON_RECEIVING: u8 = 0x01;
    const EIGHT_BITS: u8 = 0x03;
    const DIVISOR_ACCESS: u8 = 0x80;
    const DTR_AND_RTS: u8 = 0x03;
    const IRQ_CONNECTED: u8 = 0x08;
    const HAS_RECEIVED: u8 = 0x01;
    const CAN_SEND: u8 = 0x20;

    /// A port that nobody has set up since the reset gets 9600 bits a second.
    fn open(index: u8) -> Option<Self> {
        let uart = Self(address(bios::SERIAL_PORTS, index)?);
        if uart.get(Self::FORMAT) == 0 {
            uart.set_up(9600);
        }
        Some(uart)
    }

    /// COM1 at 115200 bits a second. A byte that arrives raises IRQ 4, only to wake the processor:
    /// the BIOS's handler does nothing with it.
    pub fn console() -> Option<Self> {
        const IRQ_MASK: u16 = 0x21;
        let uart = Self(address(bios::SERIAL_PORTS, 0)?);
        uart.set_up(115_200);
        uart.set(Self::MODEM, Self::DTR_AND_RTS | Self::IRQ_CONNECTED);
        uart.set(Self::INTERRUPTS, Self::ON_RECEIVING);
        // SAFETY: this lets one more interrupt through to real mode.
        unsafe { outb(IRQ_MASK, inb(IRQ_MASK) & !(1 << 4)) }
        Some(uart)
    }

    fn set_up(self, bits_per_second: u32) {
        let [low, high] = ((115_200 / bits_per_second) as u16).to_le_bytes();
        self.set(Self::FORMAT, Self::DIVISOR_ACCESS);
        self.set(0, low);
        self.set(1, high);
        self.set(Self::FORMAT, Self::EIGHT_BITS);
        self.set(Self::MODEM, Self::DTR_AND_RTS);
    }

    fn get(self, register: u16) -> u8 {
        // SAFETY: the BIOS found a serial chip here, which cannot touch memory.
        unsafe { inb(self.0.wrapping_add(register)) }
    }

    fn set(self, register: u16, value: u8) {
        // SAFETY: as for reading.
        unsafe { outb(self.0.wrapping_add(register), value) }
    }

    fn can_send(self) -> bool {
        self.get(Self::STATUS) & Self::CAN_SEND != 0
    }

    /// Looks closely for as long as a byte takes on a slow line, and then once a timer tick.
    fn await_room(self) -> bool {
        const CLOSE_LOOKS: u32 = 4000;
        const TICKS: u32 = 91;
        (0..CLOSE_LOOKS + TICKS).any(|look| {
            match look {
                CLOSE_LOOKS.. => real::halt(),
                _ if look % 64 == 63 => real::breathe(),
                _ => {}
            }
            self.can_send()
        })
    }

    pub fn send(self, data: &[u8]) -> Result<(), DeviceError> {
        const BYTES_PER_BREATH: usize = 256;
        for (count, &byte) in (1usize..).zip(data) {
            if !self.await_room() {
                return Err(DeviceError::NotReady);
            }
            self.set(Self::DATA, byte);
            if count.is_multiple_of(BYTES_PER_BREATH) {
                real::breathe();
            }
        }
        Ok(())
    }

    /// The bytes that have arrived, up to a chip's buffer of them.
    pub fn received(self) -> impl Iterator<Item = u8> {
        let next = move |_| {
            (self.get(Self::STATUS) & Self::HAS_RECEIVED != 0).then(|| self.get(Self::DATA))
        };
        (0..16).map_while(next)
    }
}

/// COM1 to COM4 are 0 to 3.
pub struct Serial(pub u8);

/// For each port, the byte that was taken from the chip to be looked at.
static PEEKED: Mutex<[Option<u8>; 4]> = Mutex::new([None; 4]);

impl Device for Serial {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        Uart::open(self.0).ok_or(DeviceError::NotReady)?.send(data)
    }

    fn peek(&mut self) -> Input {
        let Some(uart) = Uart::open(self.0) else { return Input::End };
        let peeked = &mut PEEKED.lock()[usize::from(self.0)];
        *peeked = peeked.or_else(|| uart.received().next());
        peeked.map_or(Input::Nothing, Input::Byte)
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let Some(uart) = Uart::open(self.0) else { return 0 };
        let peeked = &mut PEEKED.lock()[usize::from(self.0)];
        let bytes = core::iter::from_fn(|| peeked.take()).chain(uart.received());
        buffer.iter_mut().zip(bytes).map(|(place, byte)| *place = byte).count()
    }

    fn discard_input(&mut self) {
        PEEKED.lock()[usize::from(self.0)] = None;
    }

    fn can_write(&mut self) -> bool {
        Uart::open(self.0).is_some_and(Uart::can_send)
    }
}

/// LPT1 to LPT3 are 0 to 2. They go through INT 17h, where spoolers and redirectors listen.
pub struct Printer(pub u8);

impl Printer {
    const VECTOR: u8 = 0x17;
    const PRINT: u8 = 0x00;
    const INITIALIZE: u8 = 0x01;
    const STATUS: u8 = 0x02;
    const NOT_BUSY: u8 = 0x80;
    /// Out of paper, or an I/O error.
    const FAULTS: u8 = 0x28;
    const TIMED_OUT: u8 = 0x01;

    /// Resets each printer, as MS-DOS does. Until then QEMU's port shows a time-out.
    pub fn initialize_all() {
        const PRINTERS: u8 = 3;
        for index in 0..PRINTERS {
            // One that is absent or off is reported when it is used.
            let _ = Self(index).call(Self::INITIALIZE, 0);
        }
    }

    /// The printer's status after the call.
    fn call(&self, function: u8, byte: u8) -> Result<u8, DeviceError> {
        const FIRST_ROM: u16 = 0xC000;
        let is_hooked = RealMemory.get::<FarPtr>(FarPtr::vector(Self::VECTOR)).segment < FIRST_ROM;
        if address(bios::PRINTER_PORTS, self.0).is_none() && !is_hooked {
            return Err(DeviceError::NotReady);
        }
        let mut regs = Regs::with_ax(u16::from_be_bytes([function, byte]));
        regs.set_dx(self.0.into());
        real::interrupt(Self::VECTOR, &mut regs);
        Some(regs.ah()).filter(|status| status & Self::FAULTS == 0).ok_or(DeviceError::NotReady)
    }
}

impl Device for Printer {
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
