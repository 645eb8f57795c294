//! A [`Screen`] drawn straight into the memory of a text mode.

use super::{BACKSPACE, PLAIN, Screen, Style};
use crate::bios::{Position, Video};

/// The adapter. Cells are numbered from the start of its memory.
pub trait Cells {
    /// Without an attribute, the cell keeps its own.
    fn put(&mut self, cell: usize, character: u8, attribute: Option<u8>);

    /// Copies cells to a lower place.
    fn copy_down(&mut self, from: usize, to: usize, count: usize);

    fn blank(&mut self, first: usize, count: usize, attribute: u8);
}

/// Its user tells the BIOS and the adapter where the cursor has ended up.
pub struct TextScreen<C> {
    pub cells: C,
    pub video: Video,
    pub cursor: Position,
}

/// The cursor on a page that goes on downwards for ever.
#[derive(Clone, Copy)]
struct Pen {
    column: u8,
    row: usize,
}

impl Pen {
    /// Moves over a byte, and says whether it is one that shows.
    #[inline(always)]
    fn advance(&mut self, byte: u8, last_column: u8, wraps: bool) -> bool {
        match byte {
            b'\r' => self.column = 0,
            b'\n' => self.row += 1,
            BACKSPACE => self.column = self.column.saturating_sub(1),
            _ => {
                if self.column < last_column {
                    self.column += 1;
                } else if wraps {
                    *self = Self { column: 0, row: self.row + 1 };
                }
                return true;
            }
        }
        false
    }
}

impl<C: Cells> TextScreen<C> {
    fn scroll(&mut self, rows: usize, attribute: u8) {
        let (top, columns) = (self.video.cell(Position::HOME), self.video.columns());
        let gone = rows.min(self.video.rows()) * columns;
        let kept = self.video.rows() * columns - gone;
        self.cells.copy_down(top + gone, top, kept);
        self.cells.blank(top + kept, gone, attribute);
    }
}

impl<C: Cells> Screen for TextScreen<C> {
    fn corner(&self) -> Position {
        self.video.corner
    }

    fn cursor(&self) -> Position {
        self.cursor
    }

    fn move_to(&mut self, position: Position) {
        self.cursor = position;
    }

    /// Works out how far the text reaches, scrolls once, and draws only what stays on the screen.
    fn print(&mut self, text: &[u8], style: Style) {
        let corner = self.video.corner;
        let start = self.cursor.within(corner);
        let mut pen = Pen { column: start.column, row: start.row.into() };
        let mut end = pen;
        for &byte in text {
            end.advance(byte, corner.column, style.wraps);
        }
        let scrolled = end.row.saturating_sub(corner.row.into());
        if scrolled > 0 {
            self.scroll(scrolled, style.attribute.unwrap_or(PLAIN));
        }
        let (top, columns) = (self.video.cell(Position::HOME), self.video.columns());
        for &byte in text {
            let Pen { column, row } = pen;
            if pen.advance(byte, corner.column, style.wraps) && row >= scrolled {
                let cell = top + (row - scrolled) * columns + usize::from(column);
                self.cells.put(cell, byte, style.attribute);
            }
        }
        self.cursor = Position { column: end.column, row: (end.row - scrolled) as u8 };
    }

    fn erase(&mut self, first: Position, last: Position, attribute: u8) {
        let count = usize::from(last.column - first.column) + 1;
        for row in first.row..=last.row {
            self.cells.blank(self.video.cell(Position { row, ..first }), count, attribute);
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::super::Terminal;
    use super::*;

    pub struct Adapter {
        characters: Vec<u8>,
        pub attributes: Vec<u8>,
        scrolls: usize,
    }

    impl Cells for Adapter {
        fn put(&mut self, cell: usize, character: u8, attribute: Option<u8>) {
            self.characters[cell] = character;
            self.attributes[cell] = attribute.unwrap_or(self.attributes[cell]);
        }

        fn copy_down(&mut self, from: usize, to: usize, count: usize) {
            self.scrolls += 1;
            self.characters.copy_within(from..from + count, to);
            self.attributes.copy_within(from..from + count, to);
        }

        fn blank(&mut self, first: usize, count: usize, attribute: u8) {
            (first..first + count).for_each(|cell| self.put(cell, b' ', Some(attribute)));
        }
    }

    /// The first of two pages of 8 by 3 cells, after these writes.
    pub fn after(writes: &[&[u8]]) -> TextScreen<Adapter> {
        let cells = Adapter { characters: vec![b' '; 48], attributes: vec![PLAIN; 48], scrolls: 0 };
        let video = Video { corner: Position { column: 7, row: 2 }, ..Video::default() };
        let mut screen = TextScreen { cells, video, cursor: Position::HOME };
        let mut terminal = Terminal::NEW;
        for mut data in writes.iter().copied() {
            terminal.write(&mut screen, &mut data);
        }
        screen
    }

    pub fn rows(screen: &TextScreen<Adapter>) -> String {
        let page = &screen.cells.characters[screen.video.cell(Position::HOME)..][..24];
        let rows = page.chunks(8).map(|row| str::from_utf8(row).unwrap().trim_end());
        rows.collect::<Vec<_>>().join("|")
    }

    pub fn cursor(screen: &TextScreen<Adapter>) -> (u8, u8) {
        (screen.cursor.column, screen.cursor.row)
    }

    #[test]
    fn one_write_scrolls_once_and_ends_as_single_bytes_would() {
        let text = b"one\r\ntwo\nxy\x08z\r\na line that wraps\r\n\r\n12345678last";
        for length in 0..=text.len() {
            let whole = after(&[&text[..length]]);
            let single = after(&text[..length].chunks(1).collect::<Vec<_>>());
            assert_eq!((rows(&whole), whole.cursor), (rows(&single), single.cursor));
            assert!(whole.cells.scrolls <= 1);
        }
        assert_eq!(rows(&after(&[text])), "|12345678|last");
    }

    #[test]
    fn backspace_stops_at_the_first_column() {
        assert_eq!(rows(&after(&[b"\na\x08\x08b"])), "|b|");
    }

    #[test]
    fn a_new_row_has_the_chosen_colours() {
        assert_eq!(after(&[b"\x1B[44m\n\n\n"]).cells.attributes[15..17], [0x07, 0x17]);
    }

    #[test]
    fn another_page_scrolls_alone() {
        let mut screen = after(&[b"first"]);
        screen.video.page_start = 48;
        screen.print(b"\ra\r\nb\r\nc\r\nd", Style { attribute: None, wraps: true });
        assert_eq!(rows(&screen), "b|c|d");
        assert_eq!(&screen.cells.characters[..5], b"first");
    }

    #[test]
    fn a_cursor_hidden_off_the_screen_comes_back_for_text() {
        let mut screen = after(&[]);
        screen.cursor = Position { column: 0, row: 200 };
        screen.print(b"a", Style { attribute: None, wraps: true });
        assert_eq!(rows(&screen), "||a");
    }
}
