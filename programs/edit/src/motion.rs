//! Finding places in the text. A line ends with LF or CR LF, and the cursor never splits the two.

use crate::buffer::Buffer;

const TAB_WIDTH: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Left,
    Right,
    WordLeft,
    WordRight,
    Home,
    End,
    Up,
    Down,
    PageUp,
    PageDown,
    Top,
    Bottom,
}

/// The column after a byte that stands in `column`.
pub fn advance(column: usize, byte: u8) -> usize {
    if byte == b'\t' { (column + 1).next_multiple_of(TAB_WIDTH) } else { column + 1 }
}

impl Buffer {
    fn is_pair(&self, at: usize) -> bool {
        self.get(at) == Some(b'\r') && self.get(at + 1) == Some(b'\n')
    }

    /// The byte at a place, unless a line ends there.
    pub fn in_line(&self, at: usize) -> Option<u8> {
        self.get(at).filter(|&byte| byte != b'\n' && !self.is_pair(at))
    }

    pub fn before(&self, at: usize) -> usize {
        at.saturating_sub(if at >= 2 && self.is_pair(at - 2) { 2 } else { 1 })
    }

    pub fn after(&self, at: usize) -> usize {
        self.len().min(at + if self.is_pair(at) { 2 } else { 1 })
    }

    pub fn line_start(&self, at: usize) -> usize {
        (0..at).rfind(|&at| self.get(at) == Some(b'\n')).map_or(0, |end| end + 1)
    }

    /// Nothing in the last line.
    pub fn next_line(&self, at: usize) -> Option<usize> {
        (at..self.len()).find(|&at| self.get(at) == Some(b'\n')).map(|end| end + 1)
    }

    pub fn line_end(&self, at: usize) -> usize {
        self.next_line(at).map_or(self.len(), |next| self.before(next))
    }

    /// The start of a line, counted from 0, or of the last one.
    pub fn start_of(&self, line: usize) -> usize {
        let here = self.line_start(self.cursor());
        match line.checked_sub(self.line()) {
            None => (line..self.line()).fold(here, |start, _| self.line_start(start - 1)),
            Some(count) => {
                let starts = core::iter::successors(Some(here), |&start| self.next_line(start));
                starts.take(count.saturating_add(1)).last().unwrap_or(here)
            }
        }
    }

    /// The cursor's, counted from 0.
    pub fn column(&self) -> usize {
        let [line, _] = self.slices(self.line_start(self.cursor())..self.cursor());
        line.iter().copied().fold(0, advance)
    }

    /// The place in a line that is shown in a column, or the line's end.
    pub fn place_at(&self, line: usize, wanted: usize) -> usize {
        let (mut at, mut column) = (self.start_of(line), 0);
        while let Some(byte) = self.in_line(at) {
            column = advance(column, byte);
            if column > wanted {
                break;
            }
            at += 1;
        }
        at
    }

    fn starts_word(&self, at: usize) -> bool {
        let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
        self.get(at).is_some_and(is_letter) && !(at > 0 && self.get(at - 1).is_some_and(is_letter))
    }

    /// Where a motion leads. Those that change lines aim for the column `goal`.
    pub fn destination(&self, motion: Motion, goal: usize, page: usize) -> usize {
        let (at, line) = (self.cursor(), self.line());
        match motion {
            Motion::Left => self.before(at),
            Motion::Right => self.after(at),
            Motion::WordLeft => (0..at).rfind(|&at| self.starts_word(at)).unwrap_or(0),
            Motion::WordRight => {
                (at + 1..self.len()).find(|&at| self.starts_word(at)).unwrap_or(self.len())
            }
            Motion::Home => self.line_start(at),
            Motion::End => self.line_end(at),
            Motion::Up => self.place_at(line.saturating_sub(1), goal),
            Motion::Down => self.place_at(line + 1, goal),
            Motion::PageUp => self.place_at(line.saturating_sub(page), goal),
            Motion::PageDown => self.place_at(line + page, goal),
            Motion::Top => 0,
            Motion::Bottom => self.len(),
        }
    }
}
