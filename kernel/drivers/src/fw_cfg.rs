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
struct File {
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

/// Finds nothing on a machine without a virtio serial device.
pub fn read(hardware: &impl Hardware, name: &str) -> Option<Vec<u8>> {
    // On a real PC the ports could be anything's.
    virtio::find(hardware, Kind::Console).next()?;
    hardware.out16(SELECTOR, SIGNATURE);
    (next::<[u8; 4]>(hardware) == *b"QEMU").then_some(())?;
    hardware.out16(SELECTOR, DIRECTORY);
    let is_it = |file: &File| file.name.split(|&byte| byte == 0).next() == Some(name.as_bytes());
    let file = (0..next::<U32>(hardware).get()).map(|_| next::<File>(hardware)).find(is_it)?;
    hardware.out16(SELECTOR, file.selector.get());
    Some((0..file.size.get()).map(|_| hardware.in8(DATA)).collect())
}
