//! All that a driver needs of the machine: ports, memory that devices reach, time and the BIOS.

use abi::Regs;
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// A physical address.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address(pub u32);

impl Address {
    pub const fn plus(self, bytes: usize) -> Self {
        Self(self.0 + bytes as u32)
    }

    /// How far it is to the next 64 KiB line, which no DMA transfer may cross.
    pub const fn bytes_to_line(self) -> usize {
        0x1_0000 - (self.0 as usize & 0xFFFF)
    }
}

/// A handle on the machine. Drivers only pass it addresses that it gave out, or the BIOS's.
pub trait Hardware: Clone {
    fn in8(&self, port: u16) -> u8;
    fn in16(&self, port: u16) -> u16;
    fn in32(&self, port: u16) -> u32;
    fn out8(&self, port: u16, value: u8);
    fn out16(&self, port: u16, value: u16);
    fn out32(&self, port: u16, value: u32);

    /// Fills `buffer` from a 16-bit port.
    fn in_words(&self, port: u16, buffer: &mut [u8]);
    fn out_words(&self, port: u16, data: &[u8]);

    /// Takes zeroed memory for good. `alignment` is a power of two.
    fn allocate(&self, size: usize, alignment: usize) -> Address;

    /// Where a device finds `data`. The device must be done with it before the driver returns.
    fn lend(&self, data: &[u8]) -> Address;

    /// The same, for a buffer that the device writes.
    fn lend_mut(&self, buffer: &mut [u8]) -> Address;

    /// Reads memory that a device may have written. Loads and stores happen in the order given.
    fn load(&self, at: Address, buffer: &mut [u8]);
    fn store(&self, at: Address, data: &[u8]);

    /// A value that changes once a second, whatever programs have done to the timer.
    fn second(&self) -> u8;

    /// Serves the interrupts that are due.
    fn breathe(&self);

    /// Rests until the next interrupt, which is a timer tick at the latest.
    fn sleep(&self);

    /// Does INT 13h.
    fn bios(&self, regs: &mut Regs);

    #[inline(always)]
    fn get<T: FromBytes + IntoBytes>(&self, at: Address) -> T {
        let mut value = T::new_zeroed();
        self.load(at, value.as_mut_bytes());
        value
    }

    #[inline(always)]
    fn put<T: IntoBytes + Immutable>(&self, at: Address, value: T) {
        self.store(at, value.as_bytes());
    }
}
