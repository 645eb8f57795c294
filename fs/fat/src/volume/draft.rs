//! Small writes to a file, gathered in memory until they are worth a request.

use alloc::vec::Vec;

/// The newest contents of one stretch of a file. It starts at a sector boundary.
#[derive(Default)]
pub struct Draft {
    pub offset: u32,
    pub bytes: Vec<u8>,
}

impl Draft {
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Whether it holds memory, used or not.
    pub fn is_allocated(&self) -> bool {
        self.bytes.capacity() > 0
    }

    /// What it holds from an offset in the file on, if anything.
    #[inline]
    pub fn contents_from(&self, offset: u32) -> Option<&[u8]> {
        self.bytes.get(offset.checked_sub(self.offset)? as usize..).filter(|rest| !rest.is_empty())
    }

    /// How many bytes lie between an offset and the draft, if that is ahead.
    pub fn distance_from(&self, offset: u32) -> Option<u32> {
        self.offset.checked_sub(offset).filter(|_| !self.is_empty())
    }

    /// Takes a write that starts inside it or right after it, and that fits.
    #[inline]
    pub fn accept(&mut self, offset: u32, data: &[u8]) -> bool {
        let Some(at) = offset.checked_sub(self.offset).map(|at| at as usize) else { return false };
        if at > self.bytes.len() || data.len() > self.bytes.capacity() - at {
            return false;
        }
        let (inside, after) = data.split_at(data.len().min(self.bytes.len() - at));
        if !inside.is_empty() {
            self.bytes[at..at + inside.len()].copy_from_slice(inside);
        }
        self.bytes.extend_from_slice(after);
        true
    }

    /// Drops what lies past the end of a file of this size.
    pub fn cut(&mut self, size: u32) {
        self.bytes.truncate(size.saturating_sub(self.offset) as usize);
    }
}
