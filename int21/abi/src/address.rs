//! Real-mode addresses.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// The number of a 16-byte paragraph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(transparent)]
pub struct Segment(pub u16);

impl Segment {
    pub const fn at(self, offset: u16) -> FarPtr {
        FarPtr { offset, segment: self.0 }
    }

    pub const fn plus(self, paragraphs: u16) -> Segment {
        Segment(self.0.wrapping_add(paragraphs))
    }

    pub const fn minus(self, paragraphs: u16) -> Segment {
        Segment(self.0.wrapping_sub(paragraphs))
    }
}

/// A segment and an offset, as they lie in memory. Only [`crate::Memory`] can follow one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C, packed)]
pub struct FarPtr {
    pub offset: u16,
    pub segment: u16,
}

impl FarPtr {
    pub const NULL: FarPtr = FarPtr::new(0, 0);
    /// Ends DOS's linked lists. Only its offset counts.
    pub const END: FarPtr = FarPtr::new(0xFFFF, 0xFFFF);

    pub const fn new(segment: u16, offset: u16) -> Self {
        Self { offset, segment }
    }

    /// Where the interrupt vector table keeps a handler.
    pub const fn vector(number: u8) -> Self {
        Self::new(0, number as u16 * 4)
    }

    /// Some pointer to a linear address, or the last that real mode reaches.
    pub const fn from_linear(address: u32) -> Self {
        match address {
            ..0xF_FFF0 => Self::new((address >> 4) as u16, address as u16 & 15),
            0xF_FFF0..0x10_FFF0 => Self::new(0xFFFF, (address - 0xF_FFF0) as u16),
            _ => Self::END,
        }
    }

    pub const fn linear(self) -> u32 {
        self.segment as u32 * 16 + self.offset as u32
    }

    pub const fn is_end(self) -> bool {
        self.offset == 0xFFFF
    }

    /// Further on in the same segment, wrapping as the processor does.
    pub const fn plus(self, bytes: usize) -> Self {
        Self::new(self.segment, self.offset.wrapping_add(bytes as u16))
    }

    /// Further on in memory, past the end of the segment if need be.
    pub const fn advanced(self, bytes: usize) -> Self {
        Self::from_linear(self.linear() + bytes as u32)
    }
}

impl core::fmt::Debug for FarPtr {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{:04X}:{:04X}", { self.segment }, { self.offset })
    }
}
