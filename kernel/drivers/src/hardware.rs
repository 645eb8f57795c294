//! All that a driver needs of the machine: ports, memory that devices reach, time and the BIOS.

use abi::Regs;
use memory::{Linear, Physical, Run};
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// How far it is from an address to the next 64 KiB line, which no DMA transfer may cross.
pub const fn bytes_to_line(address: u32) -> usize {
    0x1_0000 - (address as usize & 0xFFFF)
}

/// A place in memory that a driver shares with its device: unbroken for both, and there for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DmaArea {
    pub linear: Linear,
    pub physical: Physical,
}

impl DmaArea {
    pub const fn plus(self, bytes: usize) -> Self {
        Self { linear: self.linear.plus(bytes), physical: self.physical.plus(bytes) }
    }

    /// Its first bytes, for the device.
    pub const fn run(self, bytes: usize) -> Run {
        Run { start: self.physical, bytes }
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

    /// Takes zeroed memory for good. `alignment` is a power of two, and holds for both addresses.
    fn allocate(&self, size: usize, alignment: usize) -> DmaArea;

    /// Lets a device read `data`, at its [`Self::runs`]. It must be done before the driver returns.
    fn lend(&self, data: &[u8]) -> Linear;

    /// The same, for a buffer that the device writes.
    fn lend_mut(&self, buffer: &mut [u8]) -> Linear;

    /// As many of these bytes as lie unbroken in physical memory: at least those in the first page.
    fn first_run(&self, start: Linear, bytes: usize) -> Run;

    /// Reads memory that a device may have written. Loads and stores happen in the order given.
    fn load(&self, at: Linear, buffer: &mut [u8]);
    fn store(&self, at: Linear, data: &[u8]);

    /// A value that changes once a second, whatever programs have done to the timer.
    fn second(&self) -> u8;

    /// Serves the interrupts that are due.
    fn breathe(&self);

    /// Rests until the next interrupt, which is a timer tick at the latest.
    fn sleep(&self);

    /// Does INT 13h.
    fn bios(&self, regs: &mut Regs);

    /// Where a device finds these bytes. No run is empty.
    #[inline(always)]
    fn runs(&self, mut start: Linear, mut bytes: usize) -> impl Iterator<Item = Run> {
        core::iter::from_fn(move || {
            let run = (bytes != 0).then(|| self.first_run(start, bytes))?;
            start = start.plus(run.bytes);
            bytes -= run.bytes;
            Some(run)
        })
    }

    #[inline(always)]
    fn get<T: FromBytes + IntoBytes>(&self, at: Linear) -> T {
        let mut value = T::new_zeroed();
        self.load(at, value.as_mut_bytes());
        value
    }

    #[inline(always)]
    fn put<T: IntoBytes + Immutable>(&self, at: Linear, value: T) {
        self.store(at, value.as_bytes());
    }
}
