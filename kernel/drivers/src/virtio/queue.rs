//! A split virtqueue in the legacy layout, with at most one request in it.

use crate::{Address, Hardware};
use static_assertions::assert_eq_size;
use zerocopy::{FromBytes, Immutable, IntoBytes};

pub const PAGE: usize = 4096;

const HAS_NEXT: u16 = 1;
const DEVICE_WRITES: u16 = 2;
const NO_INTERRUPT: u16 = 1;

/// A descriptor.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Buffer {
    pub address: u64,
    pub length: u32,
    pub flags: u16,
    pub next: u16,
}

assert_eq_size!(Buffer, [u8; 16]);

impl Buffer {
    pub fn readable(address: Address, length: usize) -> Self {
        Self { address: address.0.into(), length: length as u32, flags: 0, next: 0 }
    }

    pub fn writable(address: Address, length: usize) -> Self {
        Self { flags: DEVICE_WRITES, ..Self::readable(address, length) }
    }
}

/// The start of either ring.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Ring {
    flags: u16,
    requests: u16,
}

/// An element of the used ring.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Used {
    first_descriptor: u32,
    written: u32,
}

pub struct Queue {
    size: u16,
    descriptors: Address,
    /// Its elements stay zero, since every request starts at descriptor 0.
    available: Address,
    used: Address,
    requests: u16,
    /// The buffer that stays with the device, on a queue for input.
    pub inbox: Option<Address>,
}

impl Queue {
    pub fn new(hardware: &impl Hardware, size: u16) -> Self {
        let elements = usize::from(size);
        // Each ring ends with a word for a feature that is not in use.
        let ring = |element: usize| size_of::<Ring>() + elements * element + size_of::<u16>();
        let available = elements * size_of::<Buffer>();
        let used = (available + ring(size_of::<u16>())).next_multiple_of(PAGE);
        let start = hardware.allocate(used + ring(size_of::<Used>()), PAGE);
        let (available, used) = (start.plus(available), start.plus(used));
        Self { size, descriptors: start, available, used, requests: 0, inbox: None }
    }

    /// Makes the queue as a device expects it after a reset, and says where it is.
    pub fn empty(&mut self, hardware: &impl Hardware) -> Address {
        self.requests = 0;
        hardware.put(self.last_answer(), Used { first_descriptor: 0, written: 0 });
        hardware.put(self.available, Ring { flags: NO_INTERRUPT, requests: 0 });
        hardware.put(self.used, Ring { flags: 0, requests: 0 });
        self.descriptors
    }

    pub fn offer(&mut self, hardware: &impl Hardware, buffers: impl Iterator<Item = Buffer>) {
        let mut buffers = buffers.filter(|buffer| buffer.length != 0).peekable();
        let mut place = self.descriptors;
        for next in 1..=self.size {
            let Some(buffer) = buffers.next() else { break };
            let flags = buffer.flags | if buffers.peek().is_some() { HAS_NEXT } else { 0 };
            hardware.put(place, Buffer { flags, next, ..buffer });
            place = place.plus(size_of::<Buffer>());
        }
        self.requests = self.requests.wrapping_add(1);
        hardware.put(self.available, Ring { flags: NO_INTERRUPT, requests: self.requests });
    }

    /// How many bytes the device wrote, once it has answered the last request.
    pub fn finished(&self, hardware: &impl Hardware) -> Option<usize> {
        let answered = hardware.get::<Ring>(self.used).requests == self.requests;
        answered.then(|| hardware.get::<Used>(self.last_answer()).written as usize)
    }

    fn last_answer(&self) -> Address {
        let element = usize::from(self.requests.wrapping_sub(1) & (self.size - 1));
        self.used.plus(size_of::<Ring>() + element * size_of::<Used>())
    }
}
