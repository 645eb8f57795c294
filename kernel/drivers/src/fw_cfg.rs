//! QEMU's firmware configuration: named files that the host hands to the machine.

use crate::virtio::{self, Kind};
use crate::{DmaArea, Hardware};
use alloc::vec::Vec;
use memory::Linear;
use zerocopy::big_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes};

const SELECTOR: u16 = 0x510;
const DATA: u16 = 0x511;
/// The low half of a [`Transfer`]'s address, with its high byte first. Writing it does the transfer.
const DMA: u16 = 0x518;
const SIGNATURE: u16 = 0x00;
const FEATURES: u16 = 0x01;
const HAS_DMA: u32 = 2;
const DIRECTORY: u16 = 0x19;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Entry {
    size: U32,
    selector: U16,
    _reserved: U16,
    name: [u8; 56],
}

fn next<T: FromBytes + IntoBytes>(hardware: &impl Hardware) -> T {
    let mut value = T::new_zeroed();
    value.as_mut_bytes().fill_with(|| hardware.in8(DATA));
    value
}

pub struct File<H> {
    hardware: H,
    entry: Entry,
}

impl<H: Hardware> File<H> {
    /// Finds nothing on a machine without a virtio serial device.
    pub fn find(hardware: H, name: &str) -> Option<Self> {
        // On a real PC the ports could be anything's.
        virtio::find(&hardware, Kind::Console).next()?;
        hardware.out16(SELECTOR, SIGNATURE);
        (next::<[u8; 4]>(&hardware) == *b"QEMU").then_some(())?;
        hardware.out16(SELECTOR, DIRECTORY);
        let is_it = |it: &Entry| it.name.split(|&byte| byte == 0).next() == Some(name.as_bytes());
        let entry = (0..next::<U32>(&hardware).get()).map(|_| next(&hardware)).find(is_it)?;
        Some(Self { hardware, entry })
    }

    /// Gives its bytes from the start, whatever its size has become, and then zeros.
    pub fn open(&self) -> impl FnMut() -> u8 {
        self.hardware.out16(SELECTOR, self.entry.selector.get());
        || self.hardware.in8(DATA)
    }

    pub fn read(&self) -> Vec<u8> {
        let mut next_byte = self.open();
        (0..self.entry.size.get()).map(|_| next_byte()).collect()
    }
}

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct Transfer {
    control: U32,
    bytes: U32,
    address: U64,
}

/// Has QEMU fill memory with zeros, which it does at the host's speed whatever it has translated
/// there. That is what reading a file that does not exist gives.
pub struct Eraser<H> {
    hardware: H,
    transfer: DmaArea,
}

impl<H: Hardware> Eraser<H> {
    /// Only for a machine that is known to be QEMU.
    pub fn find(hardware: H) -> Option<Self> {
        hardware.out16(SELECTOR, SIGNATURE);
        (next::<[u8; 4]>(&hardware) == *b"QEMU").then_some(())?;
        hardware.out16(SELECTOR, FEATURES);
        (next::<u32>(&hardware) & HAS_DMA != 0).then_some(())?;
        let transfer = hardware.allocate(size_of::<Transfer>(), align_of::<u64>());
        Some(Self { hardware, transfer })
    }

    pub fn erase(&self, start: Linear, bytes: usize) {
        const SELECT_NO_FILE: u32 = 0xFFFF << 16 | 0x08;
        const READ: u32 = 0x02;
        for run in self.hardware.runs(start, bytes) {
            let transfer = Transfer {
                control: (SELECT_NO_FILE | READ).into(),
                bytes: (run.bytes as u32).into(),
                address: u64::from(run.start.0).into(),
            };
            self.hardware.put(self.transfer.linear, transfer);
            self.hardware.out32(DMA, self.transfer.physical.0.swap_bytes());
        }
    }
}
