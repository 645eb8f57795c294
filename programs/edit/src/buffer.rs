//! The text, as the file's own bytes with a gap at the cursor.
//!
//! An edit costs only its own length, and a move only its distance.

use alloc::vec::Vec;
use core::ops::Range;
use dos::{Error, Result};

const SMALLEST_GAP: usize = 4096;

#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    gap: Range<usize>,
    /// The line feeds before the gap.
    line: usize,
}

fn line_feeds(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// A copy of something that may be too large to copy.
pub fn try_join(parts: &[&[u8]]) -> Result<Vec<u8>> {
    let mut joined = Vec::new();
    let length = parts.iter().map(|part| part.len()).sum();
    joined.try_reserve_exact(length).or(Err(Error::NO_MEMORY))?;
    parts.iter().for_each(|part| joined.extend_from_slice(part));
    Ok(joined)
}

impl Buffer {
    /// The cursor is at the start, and the vector's spare room becomes the gap.
    pub fn new(mut bytes: Vec<u8>) -> Self {
        let (length, spare) = (bytes.len(), bytes.capacity() - bytes.len());
        bytes.resize(length + spare, 0);
        bytes.copy_within(..length, spare);
        Self { bytes, gap: 0..spare, line: 0 }
    }

    pub fn len(&self) -> usize {
        self.bytes.len() - self.gap.len()
    }

    pub fn cursor(&self) -> usize {
        self.gap.start
    }

    /// The cursor's, counted from 0.
    pub fn line(&self) -> usize {
        self.line
    }

    pub fn get(&self, at: usize) -> Option<u8> {
        self.bytes.get(if at < self.gap.start { at } else { at + self.gap.len() }).copied()
    }

    /// A range, as its parts before and after the gap.
    pub fn slices(&self, range: Range<usize>) -> [&[u8]; 2] {
        let (cursor, after) = (self.cursor(), &self.bytes[self.gap.end..]);
        [
            &self.bytes[range.start.min(cursor)..range.end.min(cursor)],
            &after[range.start.saturating_sub(cursor)..range.end.saturating_sub(cursor)],
        ]
    }

    pub fn move_to(&mut self, at: usize) {
        let (Range { start, end }, width) = (self.gap.clone(), self.gap.len());
        if at < start {
            self.line -= line_feeds(&self.bytes[at..start]);
            self.bytes.copy_within(at..start, at + width);
        } else {
            self.line += line_feeds(&self.bytes[end..at + width]);
            self.bytes.copy_within(end..at + width, start);
        }
        self.gap = at..at + width;
    }

    /// Leaves the cursor after the new text. If memory runs out, nothing changes.
    pub fn replace(&mut self, range: Range<usize>, text: &[u8]) -> Result<()> {
        if self.gap.len() + range.len() < text.len() {
            self.widen(text.len() + SMALLEST_GAP.max(self.len() / 8))?;
        }
        self.move_to(range.start);
        self.gap.end += range.len();
        self.bytes[range.start..][..text.len()].copy_from_slice(text);
        self.gap.start += text.len();
        self.line += line_feeds(text);
        Ok(())
    }

    fn widen(&mut self, extra: usize) -> Result<()> {
        let size = self.bytes.len();
        self.bytes.try_reserve_exact(extra).or(Err(Error::NO_MEMORY))?;
        self.bytes.resize(size + extra, 0);
        self.bytes.copy_within(self.gap.end..size, self.gap.end + extra);
        self.gap.end += extra;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn it_acts_as_a_plain_vector(edits in prop::collection::vec((0..40usize, 0..9usize, "[a\n]{0,9}"), 0..20)) {
            let mut model = b"one\ntwo\n".to_vec();
            let mut buffer = Buffer::new(model.clone());
            for (at, length, text) in edits {
                let range = at.min(model.len())..(at + length).min(model.len());
                buffer.replace(range.clone(), text.as_bytes()).unwrap();
                model.splice(range, text.bytes());
                prop_assert_eq!(&buffer.slices(0..buffer.len()).concat(), &model);
                prop_assert_eq!(buffer.line(), line_feeds(&model[..buffer.cursor()]));
            }
        }
    }
}
