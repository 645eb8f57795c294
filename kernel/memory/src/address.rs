//! The two kinds of address. Only the page map leads from one to the other, though without paging
//! they are the same number.

use abi::FarPtr;

/// Bytes that are neighbours in a page of this size are neighbours in both kinds of address.
pub const PAGE: usize = 4096;

/// An address as the processor takes it, before paging.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Linear(pub u32);

impl Linear {
    pub const fn of(pointer: FarPtr) -> Self {
        Self(pointer.linear())
    }

    pub const fn plus(self, bytes: usize) -> Self {
        Self(self.0 + bytes as u32)
    }
}

/// An address as a device takes it, and as XMS gives it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Physical(pub u32);

impl Physical {
    pub const fn plus(self, bytes: usize) -> Self {
        Self(self.0 + bytes as u32)
    }
}

/// Either kind, for a copy whose ends a program chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    Linear(Linear),
    Physical(Physical),
}

/// Unbroken physical memory. A buffer is a list of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub start: Physical,
    pub bytes: usize,
}

impl Run {
    pub const EMPTY: Self = Self { start: Physical(0), bytes: 0 };

    pub const fn between(start: Physical, end: Physical) -> Self {
        Self { start, bytes: end.0.saturating_sub(start.0) as usize }
    }

    pub const fn end(self) -> Physical {
        self.start.plus(self.bytes)
    }

    /// Whether the two have a byte in common. Either may end at 4 GiB.
    pub fn overlaps(self, other: Self) -> bool {
        let (first, second) = if self.start <= other.start { (self, other) } else { (other, self) };
        second.bytes != 0 && ((second.start.0 - first.start.0) as usize) < first.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_overlap_only_if_they_share_a_byte() {
        let run = |start, bytes| Run { start: Physical(start), bytes };
        for (other, expected) in [
            (run(8, 2), false),
            (run(8, 3), true),
            (run(10, 0), false),
            (run(12, 0), false),
            (run(14, 9), true),
            (run(15, 1), false),
            (run(u32::MAX, 1), false),
        ] {
            assert_eq!([run(10, 5).overlaps(other), other.overlaps(run(10, 5))], [expected; 2]);
        }
    }
}
