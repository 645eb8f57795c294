//! QEMU's firmware configuration: named files that the host hands to the machine.

use crate::Hardware;
use crate::virtio::{self, Kind};
use alloc::vec::Vec;
use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

const SELECTOR: u16 = 0x510;
const DATA: u16 = 0x511;
const SIGNATURE: u16 = 0x00;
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
