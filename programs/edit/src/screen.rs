//! A picture of the screen, and the ANSI sequences that bring the console up to date with it.

use alloc::vec::Vec;
use dos::text::Text;
use dos::{Dos, Handle};

const NO_WRAPPING: &str = "\x1B[?7l";
const RESTORE: &str = "\x1B[?7h\x1B[0m\x1B[2J\x1B[H";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Text,
    /// A control character, shown as its letter.
    Control,
    Selected,
    Bar,
    /// A letter of a menu that chooses it.
    Hotkey,
    Chosen,
    Status,
    Warning,
}

impl Style {
    fn colours(self) -> &'static str {
        match self {
            Self::Text => "37;44",
            Self::Control => "1;33;44",
            Self::Selected => "34;47",
            Self::Bar => "30;47",
            Self::Hotkey => "31;47",
            Self::Chosen => "37;40",
            Self::Status => "30;46",
            Self::Warning => "1;37;41",
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Cell {
    byte: u8,
    style: Style,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spot {
    pub row: usize,
    pub column: usize,
}

impl Text for Spot {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        ("\x1B[", self.row + 1, ";", self.column + 1, "H").append_to(bytes);
    }
}

pub struct Screen {
    pub columns: usize,
    pub rows: usize,
    pub cursor: Spot,
    cells: Vec<Cell>,
    /// What the console shows. Empty at first.
    shown: Vec<Cell>,
}

impl Screen {
    pub fn new((columns, rows): (usize, usize)) -> Self {
        let cells = alloc::vec![Cell { byte: b' ', style: Style::Text }; columns * rows];
        Self { columns, rows, cursor: Spot::default(), cells, shown: Vec::new() }
    }

    pub fn clear_row(&mut self, row: usize, style: Style) {
        self.cells[row * self.columns..][..self.columns].fill(Cell { byte: b' ', style });
    }

    /// What lies off the screen is dropped.
    pub fn put(&mut self, at: Spot, byte: u8, style: Style) {
        let cell = match byte {
            ..b' ' | 0x7F if style == Style::Text => {
                Cell { byte: byte ^ 0x40, style: Style::Control }
            }
            ..b' ' | 0x7F => Cell { byte: byte ^ 0x40, style },
            _ => Cell { byte, style },
        };
        if at.column < self.columns && at.row < self.rows {
            self.cells[at.row * self.columns + at.column] = cell;
        }
    }

    /// Gives the place after the text.
    pub fn write(&mut self, mut at: Spot, text: &dyn Text, style: Style) -> Spot {
        for byte in text.to_bytes() {
            self.put(at, byte, style);
            at.column += 1;
        }
        at
    }

    /// Sends the rows that have changed. The last is always sent, and sent last, so that it shows
    /// on a terminal that has a row too few.
    pub fn update(&mut self, dos: &impl Dos) {
        let mut output = self.shown.is_empty().then_some(NO_WRAPPING).to_bytes();
        let mut shown = self.shown.chunks(self.columns);
        for (row, cells) in self.cells.chunks(self.columns).enumerate() {
            if shown.next() != Some(cells) || row + 1 == self.rows {
                Spot { row, column: 0 }.append_to(&mut output);
                encode(cells, &mut output);
            }
        }
        self.cursor.append_to(&mut output);
        self.shown.clone_from(&self.cells);
        self.send(dos, &output);
    }

    pub fn close(&mut self, dos: &impl Dos) {
        self.send(dos, RESTORE.as_bytes());
    }

    /// After a failure all is sent again next time.
    fn send(&mut self, dos: &impl Dos, output: &[u8]) {
        if dos.write(Handle::STDERR, output).is_err() {
            self.shown.clear();
        }
    }

    #[cfg(test)]
    pub fn row(&self, row: usize) -> String {
        let bytes: Vec<_> =
            self.cells[row * self.columns..][..self.columns].iter().map(|it| it.byte).collect();
        dos::fake::decode(bytes.trim_ascii_end())
    }
}

/// The blanks at a row's end are erased, not written.
fn encode(cells: &[Cell], output: &mut Vec<u8>) {
    let Some(&last) = cells.last() else { return };
    let blank = Cell { byte: b' ', ..last };
    let length = cells.iter().rposition(|&cell| cell != blank).map_or(0, |at| at + 1);
    let mut style = None;
    for (column, cell) in cells.iter().enumerate().take(length + 1) {
        if style.replace(cell.style) != Some(cell.style) {
            ("\x1B[0;", cell.style.colours(), "m").append_to(output);
        }
        if column < length { output.push(cell.byte) } else { "\x1B[K".append_to(output) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use dos::fake::Fake;

    #[test]
    fn only_changed_rows_are_sent_and_no_control_character_is() {
        let (dos, mut screen) = (Fake::new(), Screen::new((4, 3)));
        screen.update(&dos);
        dos.screen();
        screen.write(Spot { row: 1, column: 0 }, &"a\x1B", Style::Text);
        screen.update(&dos);
        let expected = "^[2;1H^[0;37;44ma^[0;1;33;44m[^[0;37;44m^[K^[3;1H^[0;37;44m^[K^[1;1H";
        assert_eq!(dos.screen(), expected.replace('^', "\x1B"));
    }
}
