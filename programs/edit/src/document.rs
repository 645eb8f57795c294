//! A file being edited: its text, the selection, and the changes that can be undone.

use crate::buffer::{Buffer, try_join};
use alloc::vec::Vec;
use core::ops::Range;
use dos::{Error, Result};

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
const CTRL_Z: &[u8] = b"\x1A";

/// How a change relates to the one before it.
#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    New,
    /// The two are undone together.
    Continued,
}

/// What to do to take one change back.
struct Reversal {
    range: Range<usize>,
    text: Vec<u8>,
    step: Step,
}

#[derive(Default)]
pub struct Document {
    pub buffer: Buffer,
    /// Nothing until it has been saved.
    pub path: Option<Vec<u8>>,
    /// The end of the selection at which the cursor is not.
    pub anchor: Option<usize>,
    has_bare_line_feeds: bool,
    /// A byte-order mark and a final Ctrl-Z are kept out of sight, and saved again.
    prefix: &'static [u8],
    suffix: &'static [u8],
    undo: Vec<Reversal>,
    redo: Vec<Reversal>,
    /// How long `undo` was when the file was saved. Past its reach once that state is gone.
    saved_at: usize,
}

impl Document {
    pub fn new(path: Vec<u8>, mut bytes: Vec<u8>) -> Self {
        let prefix = if bytes.starts_with(UTF8_MARK) { UTF8_MARK } else { b"" };
        let suffix = if bytes.ends_with(CTRL_Z) { CTRL_Z } else { b"" };
        bytes.truncate(bytes.len() - suffix.len());
        bytes.drain(..prefix.len());
        let first_end = bytes.iter().position(|&byte| byte == b'\n');
        let has_bare_line_feeds = first_end.is_some_and(|end| !bytes[..end].ends_with(b"\r"));
        let (buffer, path) = (Buffer::new(bytes), Some(path));
        Self { buffer, path, has_bare_line_feeds, prefix, suffix, ..Self::default() }
    }

    /// The file's bytes.
    pub fn parts(&self) -> [&[u8]; 4] {
        let [before, after] = self.buffer.slices(0..self.buffer.len());
        [self.prefix, before, after, self.suffix]
    }

    /// That of the file's first line.
    pub fn line_end(&self) -> &'static [u8] {
        if self.has_bare_line_feeds { b"\n" } else { b"\r\n" }
    }

    pub fn is_modified(&self) -> bool {
        self.saved_at != self.undo.len()
    }

    pub fn mark_saved(&mut self) {
        self.saved_at = self.undo.len();
    }

    /// Empty, at the cursor, if nothing is selected.
    pub fn selection(&self) -> Range<usize> {
        let cursor = self.buffer.cursor();
        let anchor = self.anchor.unwrap_or(cursor);
        anchor.min(cursor)..anchor.max(cursor)
    }

    pub fn select(&mut self, range: Range<usize>) {
        self.anchor = Some(range.start);
        self.buffer.move_to(range.end);
    }

    pub fn copy(&self, range: Range<usize>) -> Result<Vec<u8>> {
        try_join(&self.buffer.slices(range))
    }

    /// If memory runs out, nothing changes.
    pub fn replace(&mut self, range: Range<usize>, text: &[u8], step: Step) -> Result<()> {
        if range.is_empty() && text.is_empty() {
            return Ok(());
        }
        self.undo.try_reserve(1).or(Err(Error::NO_MEMORY))?;
        let reversal = self.apply(range, text, step)?;
        if self.saved_at > self.undo.len() {
            self.saved_at = usize::MAX;
        }
        self.redo.clear();
        self.undo.push(reversal);
        Ok(())
    }

    fn apply(&mut self, range: Range<usize>, text: &[u8], step: Step) -> Result<Reversal> {
        let old = self.copy(range.clone())?;
        self.buffer.replace(range.clone(), text)?;
        self.anchor = None;
        Ok(Reversal { range: range.start..range.start + text.len(), text: old, step })
    }

    /// Takes back the latest step, and says whether there was one.
    pub fn undo(&mut self) -> Result<bool> {
        self.travel(|document| (&mut document.undo, &mut document.redo))
    }

    pub fn redo(&mut self) -> Result<bool> {
        self.travel(|document| (&mut document.redo, &mut document.undo))
    }

    /// Moves one step's changes from one stack to the other, which turns their order round.
    fn travel(
        &mut self,
        stacks: fn(&mut Self) -> (&mut Vec<Reversal>, &mut Vec<Reversal>),
    ) -> Result<bool> {
        let mut step = Step::New;
        while let Some(change) = stacks(self).0.pop() {
            let room = stacks(self).1.try_reserve(1).or(Err(Error::NO_MEMORY));
            match room.and_then(|()| self.apply(change.range.clone(), &change.text, step)) {
                Ok(reversal) => stacks(self).1.push(reversal),
                Err(error) => {
                    stacks(self).0.push(change);
                    return Err(error);
                }
            }
            step = Step::Continued;
            if change.step == Step::New {
                break;
            }
        }
        Ok(step == Step::Continued)
    }
}
