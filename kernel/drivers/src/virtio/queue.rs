//! A split virtqueue in the legacy layout, with at most one request in it.

use crate::{DmaArea, Hardware};
use memory::{Linear, PAGE, Physical, Run};
use static_assertions::assert_eq_size;
use zerocopy::{FromBytes, Immutable, IntoBytes};

const HAS_NEXT: u16 = 1;
const NO_INTERRUPT: u16 = 1;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Descriptor {
    address: u64,
    length: u32,
    flags: u16,
    next: u16,
}

assert_eq_size!(Descriptor, [u8; 16]);

#[derive(Clone, Copy)]
pub enum Access {
    DeviceReads = 0,
    DeviceWrites = 2,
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
    descriptors: DmaArea,
    /// Its elements stay zero, since every request starts at descriptor 0.
    available: Linear,
    used: Linear,
    requests: u16,
    /// How many descriptors the request that is being put together has.
    chained: u16,
    /// The buffer that stays with the device, on a queue for input.
    pub inbox: Option<DmaArea>,
}

impl Queue {
    pub fn new(hardware: &impl Hardware, size: u16) -> Self {
        let elements = usize::from(size);
        // Each ring ends with a word for a feature that is not in use.
        let ring = |element: usize| size_of::<Ring>() + elements * element + size_of::<u16>();
        let available = elements * size_of::<Descriptor>();
        let used = (available + ring(size_of::<u16>())).next_multiple_of(PAGE);
        let start = hardware.allocate(used + ring(size_of::<Used>()), PAGE);
        let (available, used) = (start.linear.plus(available), start.linear.plus(used));
        Self { size, descriptors: start, available, used, requests: 0, chained: 0, inbox: None }
    }

    /// Makes the queue as a device expects it after a reset, and says where it is.
    pub fn empty(&mut self, hardware: &impl Hardware) -> Physical {
        self.requests = 0;
        hardware.put(self.last_answer(), Used { first_descriptor: 0, written: 0 });
        hardware.put(self.available, Ring { flags: NO_INTERRUPT, requests: 0 });
        hardware.put(self.used, Ring { flags: 0, requests: 0 });
        self.descriptors.physical
    }

    /// The most runs that a request can have.
    pub fn size(&self) -> usize {
        self.size.into()
    }

    /// Adds a run to the next request. If there is no room, that request is dropped.
    pub fn add(&mut self, hardware: &impl Hardware, run: Run, access: Access) -> Option<()> {
        let index = Some(core::mem::take(&mut self.chained)).filter(|&index| index < self.size)?;
        self.chained = index + 1;
        let (address, length) = (run.start.0.into(), run.bytes as u32);
        let flags = access as u16 | HAS_NEXT;
        hardware
            .put(self.descriptor(index), Descriptor { address, length, flags, next: index + 1 });
        Some(())
    }

    fn descriptor(&self, index: u16) -> Linear {
        self.descriptors.linear.plus(usize::from(index) * size_of::<Descriptor>())
    }

    /// Hands over the request, which has at least one run.
    pub fn offer(&mut self, hardware: &impl Hardware) {
        let last = core::mem::take(&mut self.chained).saturating_sub(1);
        let flags = self.descriptor(last).plus(core::mem::offset_of!(Descriptor, flags));
        hardware.put(flags, hardware.get::<u16>(flags) & !HAS_NEXT);
        self.requests = self.requests.wrapping_add(1);
        hardware.put(self.available, Ring { flags: NO_INTERRUPT, requests: self.requests });
    }

    /// How many bytes the device wrote, once it has answered the last request.
    pub fn finished(&self, hardware: &impl Hardware) -> Option<usize> {
        let answered = hardware.get::<Ring>(self.used).requests == self.requests;
        answered.then(|| hardware.get::<Used>(self.last_answer()).written as usize)
    }

    fn last_answer(&self) -> Linear {
        let element = usize::from(self.requests.wrapping_sub(1) & (self.size - 1));
        self.used.plus(size_of::<Ring>() + element * size_of::<Used>())
    }
}
