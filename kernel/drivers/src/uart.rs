//! A serial chip of the 8250 family. One that takes nothing is given up after a few seconds.

use crate::{Hardware, Result};
use vfs::DeviceError;

/// Offsets from the first port.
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

pub struct Uart<H> {
    hardware: H,
    ports: u16,
}

impl<H: Hardware> Uart<H> {
    /// A chip that nobody has set up since the reset gets 9600 bits a second.
    pub fn open(hardware: H, ports: u16) -> Self {
        let uart = Self { hardware, ports };
        if uart.get(FORMAT) == 0 {
            uart.set_up(9600);
        }
        uart
    }

    /// Sets the chip to 115200 bits a second, and has it interrupt when a byte arrives.
    pub fn for_terminal(hardware: H, ports: u16) -> Self {
        let uart = Self { hardware, ports };
        uart.set_up(115_200);
        uart.set(MODEM, DTR_AND_RTS | IRQ_CONNECTED);
        uart.set(INTERRUPTS, ON_RECEIVING);
        uart
    }

    fn set_up(&self, bits_per_second: u32) {
        let [low, high] = ((115_200 / bits_per_second) as u16).to_le_bytes();
        self.set(FORMAT, DIVISOR_ACCESS);
        self.set(0, low);
        self.set(1, high);
        self.set(FORMAT, EIGHT_BITS);
        self.set(MODEM, DTR_AND_RTS);
    }

    fn get(&self, register: u16) -> u8 {
        self.hardware.in8(self.ports.wrapping_add(register))
    }

    fn set(&self, register: u16, value: u8) {
        self.hardware.out8(self.ports.wrapping_add(register), value);
    }

    pub fn can_send(&self) -> bool {
        self.get(STATUS) & CAN_SEND != 0
    }

    /// Looks closely for as long as a byte takes on a slow line, and then once a timer tick.
    fn await_room(&self) -> bool {
        const CLOSE_LOOKS: u32 = 4000;
        const TICKS: u32 = 91;
        (0..CLOSE_LOOKS + TICKS).any(|look| {
            match look {
                CLOSE_LOOKS.. => self.hardware.sleep(),
                _ if look % 64 == 63 => self.hardware.breathe(),
                _ => {}
            }
            self.can_send()
        })
    }

    pub fn send(&self, data: &[u8]) -> Result<()> {
        const BYTES_PER_BREATH: usize = 256;
        for (count, &byte) in (1usize..).zip(data) {
            if !self.await_room() {
                return Err(DeviceError::NotReady);
            }
            self.set(DATA, byte);
            if count.is_multiple_of(BYTES_PER_BREATH) {
                self.hardware.breathe();
            }
        }
        Ok(())
    }

    /// The bytes that have arrived, up to a chip's buffer of them.
    pub fn received(&self) -> impl Iterator<Item = u8> {
        (0..16).map_while(|_| (self.get(STATUS) & HAS_RECEIVED != 0).then(|| self.get(DATA)))
    }
}
