//! The line editor of the prompt: cursor keys, history and Tab, on any [`Terminal`].

mod completion;
mod history;
mod keys;
#[cfg(test)]
mod tests;
mod view;

use alloc::vec::Vec;
pub use completion::{Wanted, Word};
use core::ops::Range;
use history::History;

use keys::{CTRL_C, Key, Keyboard};
use view::View;

/// A typed line must fit the screen, or the cursor could not go back to its start.
pub const MAX_TYPED: usize = 1023;
const BELL: u8 = 0x07;

pub trait Terminal {
    /// Waits for a byte. A PC's special key is a zero and its scan code.
    fn read(&mut self) -> u8;
    /// Whether the Escape just read may be the start of a terminal's key sequence.
    fn sequence_follows(&mut self) -> bool;
    fn write(&mut self, bytes: &[u8]);
    fn columns(&mut self) -> usize;
    /// Names that may complete the word; those that do not fit its prefix do no harm.
    fn names(&mut self, word: &Word) -> Vec<Vec<u8>>;
}

/// Why the editor gave no line.
#[derive(Debug, PartialEq, Eq)]
pub enum NoLine {
    Cancelled,
    /// Keys were lost at the end of a full line, and Enter followed them: a paste, most likely.
    TooLong,
}

/// What lasts from one line to the next.
#[derive(Default)]
pub struct Editor {
    history: History,
    keyboard: Keyboard,
}

impl Editor {
    pub fn read_line(
        &mut self,
        terminal: &mut dyn Terminal,
        prompt: &[u8],
    ) -> Result<Vec<u8>, NoLine> {
        let columns = terminal.columns();
        let mut output = Vec::new();
        let mut view = View::new(prompt, columns, &mut output);
        let mut line = Line::default();
        self.history.rewind();
        let last_key = loop {
            view.show(&line.text, line.cursor, &mut output);
            terminal.write(&core::mem::take(&mut output));
            let key = self.keyboard.read(terminal);
            if matches!(key, Key::Enter | Key::Cancel) {
                break key;
            }
            line.overflowed = false;
            let choices = if key == Key::Tab { line.complete(terminal) } else { Vec::new() };
            line.edit(key, &mut self.history);
            if !choices.is_empty() {
                view.leave(&mut output);
                output.extend(completion::table(&choices, columns));
                view = View::new(prompt, columns, &mut output);
            }
            output.extend(line.overflowed.then_some(BELL));
        };
        if last_key == Key::Cancel {
            view.show(&[&line.text[..], &[CTRL_C]].concat(), line.text.len() + 1, &mut output);
        }
        view.leave(&mut output);
        terminal.write(&output);
        if last_key == Key::Cancel {
            return Err(NoLine::Cancelled);
        }
        self.history.add(&line.text);
        if line.overflowed { Err(NoLine::TooLong) } else { Ok(line.text) }
    }
}

#[derive(Default)]
struct Line {
    text: Vec<u8>,
    cursor: usize,
    overwrite: bool,
    /// The last key found no room.
    overflowed: bool,
}

impl Line {
    fn edit(&mut self, key: Key, history: &mut History) {
        let (cursor, end) = (self.cursor, self.text.len());
        let (before, after) = (cursor.saturating_sub(1), end.min(cursor + 1));
        let template = history.last().get(cursor..).unwrap_or_default();
        match key {
            Key::Character(byte) if self.overwrite => self.replace(cursor..after, &[byte]),
            Key::Character(byte) => self.replace(cursor..cursor, &[byte]),
            Key::Backspace => self.replace(before..cursor, &[]),
            Key::Delete => self.replace(cursor..after, &[]),
            Key::EraseLine => self.replace(0..end, &[]),
            Key::EraseToStart => self.replace(0..cursor, &[]),
            Key::EraseToEnd => self.replace(cursor..end, &[]),
            Key::Insert => self.overwrite = !self.overwrite,
            Key::Left => self.cursor = before,
            Key::Right if cursor < end => self.cursor = after,
            Key::Right => self.replace(end..end, template.get(..1).unwrap_or_default()),
            Key::Repeat => self.replace(cursor..end, template),
            Key::Home => self.cursor = 0,
            Key::End => self.cursor = end,
            Key::WordLeft => {
                self.cursor = (0..cursor).rfind(|&at| self.starts_word(at)).unwrap_or(0)
            }
            Key::WordRight => {
                self.cursor = (after..end).find(|&at| self.starts_word(at)).unwrap_or(end)
            }
            Key::Older => self.recall(history.older(&[], &self.text)),
            Key::Newer => self.recall(history.newer()),
            Key::Search => {
                self.recall(history.older(&self.text[..cursor], &self.text));
                self.cursor = cursor;
            }
            Key::Enter | Key::Cancel | Key::Tab | Key::Unknown => {}
        }
    }

    /// Leaves the cursor after the new text.
    fn replace(&mut self, range: Range<usize>, new: &[u8]) {
        self.overflowed = self.text.len() - range.len() + new.len() > MAX_TYPED;
        if !self.overflowed {
            self.text = [&self.text[..range.start], new, &self.text[range.end..]].concat();
            self.cursor = range.start + new.len();
        }
    }

    fn recall(&mut self, line: Option<Vec<u8>>) {
        if let Some(line) = line {
            self.replace(0..self.text.len(), &line);
        }
    }

    fn starts_word(&self, at: usize) -> bool {
        let separates = |at: usize| matches!(self.text[at], b' ' | b'\\');
        !separates(at) && (at == 0 || separates(at - 1))
    }

    /// Completes the word before the cursor, or else returns the names to choose from.
    fn complete(&mut self, terminal: &mut dyn Terminal) -> Vec<Vec<u8>> {
        let word = Word::before(&self.text[..self.cursor]);
        let mut names = terminal.names(&word);
        word.narrow(&mut names);
        if let Some(completed) = word.completed(&names) {
            self.replace(word.start..self.cursor, &completed);
            names.clear();
        }
        names
    }
}
