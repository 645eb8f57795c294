//! The lines that were entered before, and a place among them.

use alloc::vec::Vec;

const CAPACITY: usize = 200;

#[derive(Default)]
pub struct History {
    lines: Vec<Vec<u8>>,
    /// How many lines back the editor is. At 0 it shows the new line.
    depth: usize,
    /// The new line, while an old one is shown.
    draft: Vec<u8>,
}

impl History {
    pub fn rewind(&mut self) {
        self.depth = 0;
    }

    pub fn add(&mut self, line: &[u8]) {
        if line.trim_ascii().is_empty() || self.last() == line {
            return;
        }
        if self.lines.len() == CAPACITY {
            self.lines.remove(0);
        }
        self.lines.push(line.to_vec());
    }

    pub fn last(&self) -> &[u8] {
        self.lines.last().map_or(&[], Vec::as_slice)
    }

    /// The next older line that starts with `prefix`. `shown` is the line that it replaces.
    pub fn older(&mut self, prefix: &[u8], shown: &[u8]) -> Option<Vec<u8>> {
        let mut older = self.lines.iter().rev().skip(self.depth);
        let steps = older.position(|line| starts_alike(line, prefix))? + 1;
        if self.depth == 0 {
            self.draft = shown.to_vec();
        }
        self.depth += steps;
        Some(self.current())
    }

    pub fn newer(&mut self) -> Option<Vec<u8>> {
        self.depth = self.depth.checked_sub(1)?;
        Some(self.current())
    }

    fn current(&self) -> Vec<u8> {
        self.lines.get(self.lines.len() - self.depth).unwrap_or(&self.draft).clone()
    }
}

pub fn starts_alike(text: &[u8], prefix: &[u8]) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}
