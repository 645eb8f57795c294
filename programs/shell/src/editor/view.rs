//! Keeps the display equal to the line being edited, with as little output as it can.
//!
//! A PC wraps as soon as the last column is filled, a terminal only at the next character, and a
//! terminal may be wider than the screen. So the view leaves the last column empty and breaks rows
//! itself. Only moving up a row takes ANSI sequences.

use alloc::vec::Vec;
use dos::text::Text;

const BACKSPACE: u8 = 0x08;
const ESCAPE: u8 = 0x1B;

pub struct View {
    row_length: usize,
    /// The column of the first cell.
    start: usize,
    cells: Vec<u8>,
    cursor: usize,
}

impl View {
    /// Appends the prompt to `output`.
    pub fn new(prompt: &[u8], columns: usize, output: &mut Vec<u8>) -> Self {
        output.extend_from_slice(prompt);
        let row_length = columns.max(2) - 1;
        let mut start = column_after(prompt) % (row_length + 1);
        if start == row_length {
            output.extend_from_slice(b"\r\n");
            start = 0;
        }
        Self { row_length, start, cells: Vec::new(), cursor: 0 }
    }

    /// Appends to `output` what makes the display show `text`, with the cursor before `cursor`.
    pub fn show(&mut self, text: &[u8], cursor: usize, output: &mut Vec<u8>) {
        let mut cells = cells_of(text);
        let length = cells.len();
        if cells != self.cells {
            let same = cells.iter().zip(&self.cells).take_while(|(new, old)| new == old).count();
            cells.resize(length.max(self.cells.len()), b' ');
            self.cells = cells;
            self.move_to(same, output);
            self.move_to(self.cells.len(), output);
        }
        self.move_to(cells_of(&text[..cursor]).len(), output);
        self.cells.truncate(length);
    }

    /// Moves the cursor to the start of the row below the line.
    pub fn leave(&mut self, output: &mut Vec<u8>) {
        self.move_to(self.cells.len(), output);
        if self.cells.is_empty() || self.place(self.cursor).1 != 0 {
            output.extend_from_slice(b"\r\n");
        }
    }

    fn place(&self, cell: usize) -> (usize, usize) {
        ((self.start + cell) / self.row_length, (self.start + cell) % self.row_length)
    }

    /// Moving forward writes the cells that it passes.
    fn move_to(&mut self, target: usize, output: &mut Vec<u8>) {
        for cell in self.cursor..target {
            output.push(self.cells[cell]);
            if self.place(cell + 1).1 == 0 {
                output.extend_from_slice(b"\r\n");
            }
        }
        let (row, column) = self.place(target);
        match self.place(self.cursor).0.saturating_sub(row) {
            0 => output.extend((target..self.cursor).map(|_| BACKSPACE)),
            rows if column == 0 => ("\r\x1B[", rows, "A").append_to(output),
            rows => ("\r\x1B[", rows, "A\x1B[", column, "C").append_to(output),
        }
        self.cursor = target;
    }
}

/// A control character shows as `^X`.
fn cells_of(text: &[u8]) -> Vec<u8> {
    let mut cells = Vec::with_capacity(text.len());
    for &byte in text {
        if byte < b' ' {
            cells.extend([b'^', byte + b'@']);
        } else {
            cells.push(byte);
        }
    }
    cells
}

/// Where a prompt leaves the cursor, if it starts in column 0 and the row is endless.
fn column_after(prompt: &[u8]) -> usize {
    let (mut column, mut saved) = (0usize, 0);
    let mut bytes = prompt.iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\r' => column = 0,
            b'\t' => column = (column + 1).next_multiple_of(8),
            BACKSPACE => column = column.saturating_sub(1),
            b'\n' | 0x07 => {}
            ESCAPE => match control_sequence(&mut bytes) {
                (b's', _) => saved = column,
                (b'u', _) => column = saved,
                (b'C', [count, _]) => column += count.max(1),
                (b'D', [count, _]) => column = column.saturating_sub(count.max(1)),
                (b'H' | b'f', [_, place]) => column = place.max(1) - 1,
                _ => {}
            },
            _ => column += 1,
        }
    }
    column
}

/// Reads what follows an Escape: the sequence's letter and its first two numbers.
fn control_sequence(bytes: &mut impl Iterator<Item = u8>) -> (u8, [usize; 2]) {
    let (mut numbers, mut index) = ([0; 2], 0);
    for byte in bytes {
        match (byte, numbers.get_mut(index)) {
            (b'0'..=b'9', Some(number)) => {
                *number = (*number * 10 + usize::from(byte - b'0')) % 1000
            }
            (b';', _) => index += 1,
            _ if byte.is_ascii_alphabetic() => return (byte, numbers),
            _ => {}
        }
    }
    (0, numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_and_status_lines_take_no_columns() {
        assert_eq!(column_after(b"first\r\n\x1B[1;33mC:\\>\x1B[0m"), 4);
        assert_eq!(column_after(b"\x1B[s\x1B[1;60H12:00\x1B[K\x1B[uA>"), 2);
        assert_eq!(column_after(b"12:00:00\x08\x08\x08>"), 6);
    }
}
