//! QEMU's firmware configuration: named files that the host hands to the machine.

use crate::storage::Pc;
use alloc::vec::Vec;
use drivers::Hardware;
use drivers::virtio::{self, Kind};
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

fn next<T: FromBytes + IntoBytes>() -> T {
    let mut value = T::new_zeroed();
    value.as_mut_bytes().fill_with(|| Pc.in8(DATA));
    value
}

pub fn read(name: &str) -> Option<Vec<u8>> {
    // On a real PC the ports could be anything's.
    virtio::find(&Pc, Kind::Console).next()?;
    Pc.out16(SELECTOR, SIGNATURE);
    (next::<[u8; 4]>() == *b"QEMU").then_some(())?;
    Pc.out16(SELECTOR, DIRECTORY);
    let is_it = |file: &File| file.name.split(|&byte| byte == 0).next() == Some(name.as_bytes());
    let file = (0..next::<U32>().get()).map(|_| next::<File>()).find(is_it)?;
    Pc.out16(SELECTOR, file.selector.get());
    Some((0..file.size.get()).map(|_| Pc.in8(DATA)).collect())
}
