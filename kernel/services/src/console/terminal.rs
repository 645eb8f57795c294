//! What ANSI.SYS's sequences do to the screen.

use super::ansi::{Parsed, Parser, Sequence};
use super::{BELL, ESCAPE};
use crate::bios::Position;

/// Grey on black.
pub const PLAIN: u8 = 0x07;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// Without one, text takes the colours that are on the screen already, as it does in a DOS
    /// without ANSI.SYS. Programs that paint through the BIOS and print through DOS count on it.
    pub attribute: Option<u8>,
    /// Whether text goes on in the next row after the last column.
    pub wraps: bool,
}

pub trait Screen {
    /// The bottom right position.
    fn corner(&self) -> Position;

    fn cursor(&self) -> Position;

    fn move_to(&mut self, position: Position);

    /// Shows text at the cursor, scrolling as needed. Only BS, CR and LF are not characters.
    fn print(&mut self, text: &[u8], style: Style);

    /// Blanks a rectangle, both corners included.
    fn erase(&mut self, first: Position, last: Position, attribute: u8);
}

/// What output asks for that a [`Screen`] cannot do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Bell,
    Mode(u8),
    /// The cursor's position is to be typed on the keyboard.
    Report(Position),
}

#[derive(Clone, Copy)]
pub struct Terminal {
    parser: Parser,
    style: Style,
    saved: Position,
}

impl Terminal {
    pub const NEW: Self = Self {
        parser: Parser::NEW,
        style: Style { attribute: None, wraps: true },
        saved: Position::HOME,
    };

    /// Takes bytes off the front of `data` until it is empty or there is a request.
    pub fn write(&mut self, screen: &mut dyn Screen, data: &mut &[u8]) -> Option<Request> {
        loop {
            let length = if self.parser.is_in_sequence() { 0 } else { text_length(data) };
            if length > 0 {
                screen.print(data.split_off(..length)?, self.style);
            }
            match self.parser.feed(*data.split_off_first()?) {
                Some(Parsed::Text(BELL)) => return Some(Request::Bell),
                Some(Parsed::Text(byte)) => screen.print(&[byte], self.style),
                Some(Parsed::Sequence(sequence)) => {
                    if let Some(request) = self.obey(screen, &sequence) {
                        return Some(request);
                    }
                }
                None => {}
            }
        }
    }

    fn obey(&mut self, screen: &mut dyn Screen, sequence: &Sequence) -> Option<Request> {
        let cursor = screen.cursor().within(screen.corner());
        match (sequence.prefix, sequence.letter, sequence.number(0)) {
            (_, letter @ (b'h' | b'l'), 7) => self.style.wraps = letter == b'h',
            (b'=', b'h' | b'l', mode @ (0..=6 | 13..=19)) => return Some(Request::Mode(mode)),
            (1.., ..) => {}
            (_, b'm', _) => {
                self.style.attribute = Some(render(self.attribute(), sequence.numbers()))
            }
            (_, b'J', part) => self.erase_screen(screen, cursor, part),
            (_, b'K', part) => self.erase_row(screen, cursor, part),
            (_, b'n', 6) => return Some(Request::Report(cursor)),
            (_, b's', _) => self.saved = cursor,
            _ => screen.move_to(self.destination(cursor, sequence)?.within(screen.corner())),
        }
        None
    }

    fn destination(&self, Position { column, row }: Position, how: &Sequence) -> Option<Position> {
        let count = how.number(0).max(1);
        Some(match how.letter {
            b'A' => Position { column, row: row.saturating_sub(count) },
            b'B' => Position { column, row: row.saturating_add(count) },
            b'C' => Position { column: column.saturating_add(count), row },
            b'D' => Position { column: column.saturating_sub(count), row },
            b'G' => Position { column: count - 1, row },
            b'H' | b'f' => Position { column: how.number(1).saturating_sub(1), row: count - 1 },
            b'u' => self.saved,
            _ => return None,
        })
    }

    fn attribute(&self) -> u8 {
        self.style.attribute.unwrap_or(PLAIN)
    }

    /// Part 0 is from the cursor on, 1 is up to the cursor, and 2 is all.
    fn erase_row(&self, screen: &mut dyn Screen, cursor: Position, part: u8) {
        let first = if part == 0 { cursor.column } else { 0 };
        let last = if part == 1 { cursor.column } else { screen.corner().column };
        let at = |column| Position { column, ..cursor };
        screen.erase(at(first), at(last), self.attribute());
    }

    fn erase_screen(&mut self, screen: &mut dyn Screen, cursor: Position, part: u8) {
        let corner = screen.corner();
        if part >= 2 {
            screen.erase(Position::HOME, corner, self.attribute());
            screen.move_to(Position::HOME);
            self.style.attribute.take_if(|attribute| *attribute == PLAIN);
            return;
        }
        self.erase_row(screen, cursor, part);
        if part == 0 && cursor.row < corner.row {
            screen.erase(Position { column: 0, row: cursor.row + 1 }, corner, self.attribute());
        } else if part == 1 && cursor.row > 0 {
            let last = Position { row: cursor.row - 1, ..corner };
            screen.erase(Position::HOME, last, self.attribute());
        }
    }
}

fn text_length(data: &[u8]) -> usize {
    data.iter().position(|&byte| byte == ESCAPE || byte == BELL).unwrap_or(data.len())
}

/// The attribute after the numbers of `ESC [ ... m`.
fn render(mut attribute: u8, mut numbers: &[u8]) -> u8 {
    /// The adapter's colours in ANSI's order.
    const COLOURS: [u8; 8] = [0, 4, 2, 6, 1, 5, 3, 7];
    while let [number, rest @ ..] = numbers {
        let colour = COLOURS[usize::from(number % 10 % 8)];
        let (kept, added) = match number {
            0 => (0x00, PLAIN),
            1 => (0xFF, 0x08),
            4 => (0xF8, 0x01),
            5 => (0xFF, 0x80),
            7 => (0xF8, 0x70),
            8 => (0x88, 0x00),
            22 => (0xF7, 0x00),
            25 => (0x7F, 0x00),
            27 => (0x88, PLAIN),
            30..=37 => (0xF8, colour),
            39 => (0xF8, PLAIN),
            40..=47 | 100..=107 => (0x8F, colour << 4),
            49 => (0x8F, 0x00),
            90..=97 => (0xF0, colour | 0x08),
            _ => (0xFF, 0x00),
        };
        attribute = attribute & kept | added;
        // The colours of a larger palette are passed over, with the numbers that describe them.
        numbers = match (number, rest) {
            (38 | 48, [5, _, rest @ ..] | [2, _, _, _, rest @ ..]) => rest,
            _ => rest,
        };
    }
    attribute
}

#[cfg(test)]
mod tests {
    use super::super::text::tests::{after, cursor, rows};
    use super::*;

    #[test]
    fn colours_add_up_until_they_are_reset() {
        let screen = after(&[b"\x1B[1;31ma\x1B[44mb\x1B[0mc\x1B[7md\x1B[0;92;38;5;1me"]);
        assert_eq!(screen.cells.attributes[..5], [0x0C, 0x1C, 0x07, 0x70, 0x0A]);
    }

    #[test]
    fn text_keeps_the_screens_colours_until_a_colour_is_chosen() {
        let mut screen = after(&[]);
        let mut terminal = Terminal::NEW;
        screen.cells.attributes.fill(0x1E);
        terminal.write(&mut screen, &mut &b"a\x1B[0mb"[..]);
        assert_eq!(screen.cells.attributes[..2], [0x1E, 0x07]);
        terminal.write(&mut screen, &mut &b"\x1B[2J"[..]);
        screen.cells.attributes.fill(0x1E);
        terminal.write(&mut screen, &mut &b"c"[..]);
        assert_eq!(screen.cells.attributes[0], 0x1E);
    }

    #[test]
    fn the_cursor_stops_at_the_edges() {
        assert_eq!(cursor(&after(&[b"\x1B[99;99H"])), (7, 2));
        assert_eq!(cursor(&after(&[b"\x1B[2;3f\x1B[9A\x1B[C"])), (3, 0));
        assert_eq!(cursor(&after(&[b"abc\x1B[B\x1B[9D"])), (0, 1));
        assert_eq!(cursor(&after(&[b"ab\x1B[s\r\n\x1B[u"])), (2, 0));
        assert_eq!(cursor(&after(&[b"\nab\x1B[5G"])), (4, 1));
    }

    #[test]
    fn a_sequence_may_be_split_between_writes() {
        assert_eq!(rows(&after(&[b"a\x1B", b"[2", b";4", b"Hb"])), "a|   b|");
    }

    #[test]
    fn erasing_takes_the_part_asked_for() {
        let erased = |how: &[u8]| rows(&after(&[b"abc\r\ndef\r\nghi\x1B[2;2H", how]));
        assert_eq!(erased(b"\x1B[K"), "abc|d|ghi");
        assert_eq!(erased(b"\x1B[1K"), "abc|  f|ghi");
        assert_eq!(erased(b"\x1B[2K"), "abc||ghi");
        assert_eq!(erased(b"\x1B[J"), "abc|d|");
        assert_eq!(erased(b"\x1B[1J"), "|  f|ghi");
        assert_eq!(erased(b"\x1B[2Jx"), "x||");
    }

    #[test]
    fn without_wrapping_the_last_column_is_overwritten() {
        assert_eq!(
            rows(&after(&[b"\x1B[=7l0123456789\x1B[?7h\r\n012345678"])),
            "01234569|01234567|8"
        );
    }

    #[test]
    fn writing_stops_at_each_request() {
        let (mut terminal, mut screen) = (Terminal::NEW, after(&[]));
        let mut data = &b"\x1B[=19h\x1B[?25l\x1B[?1h\x1B[=99h\x07\nab\x1B[6ncd"[..];
        let requests: Vec<_> =
            std::iter::from_fn(|| terminal.write(&mut screen, &mut data)).collect();
        let report = Request::Report(Position { column: 2, row: 1 });
        assert_eq!(requests, [Request::Mode(19), Request::Bell, report]);
        assert_eq!(rows(&screen), "|abcd|");
    }
}
