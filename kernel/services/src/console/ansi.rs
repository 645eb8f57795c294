//! Finds the control sequences, `ESC [ numbers letter`, in a stream of bytes.

use super::ESCAPE;

/// Numbers past this many are dropped.
const MAX_NUMBERS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence {
    /// The `=` or `?` before the numbers, or zero.
    pub prefix: u8,
    pub letter: u8,
    numbers: [u8; MAX_NUMBERS],
    separators: u8,
}

impl Sequence {
    const EMPTY: Self = Self { prefix: 0, letter: 0, numbers: [0; MAX_NUMBERS], separators: 0 };

    /// At least one. A number left out is zero, and one above 255 is 255.
    pub fn numbers(&self) -> &[u8] {
        &self.numbers[..MAX_NUMBERS.min(usize::from(self.separators) + 1)]
    }

    pub fn number(&self, index: usize) -> u8 {
        self.numbers[index]
    }

    fn add_digit(&mut self, digit: u8) {
        if let Some(number) = self.numbers.get_mut(usize::from(self.separators)) {
            *number = number.saturating_mul(10).saturating_add(digit);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parsed {
    Text(u8),
    Sequence(Sequence),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Text,
    Escape,
    Numbers,
    /// Inside a string that this quotation mark opened.
    Quoted(u8),
}

#[derive(Clone, Copy)]
pub struct Parser {
    state: State,
    sequence: Sequence,
}

impl Parser {
    pub const NEW: Self = Self { state: State::Text, sequence: Sequence::EMPTY };

    pub fn is_in_sequence(&self) -> bool {
        self.state != State::Text
    }

    /// An escape that starts no sequence is dropped, as ANSI.SYS drops it. A line end abandons a
    /// sequence, so that a stray one cannot silence the console.
    pub fn feed(&mut self, byte: u8) -> Option<Parsed> {
        match (self.state, byte) {
            (State::Quoted(mark), _) if byte == mark => self.state = State::Numbers,
            (_, ESCAPE) => self.state = State::Escape,
            (State::Escape, b'[') => *self = Self { state: State::Numbers, ..Self::NEW },
            (State::Text | State::Escape, _) | (_, b'\r' | b'\n') => {
                self.state = State::Text;
                return Some(Parsed::Text(byte));
            }
            (State::Quoted(_), _) => {}
            (_, b'0'..=b'9') => self.sequence.add_digit(byte - b'0'),
            (_, b';') => self.sequence.separators = self.sequence.separators.saturating_add(1),
            (_, b'<'..=b'?') => self.sequence.prefix = byte,
            (_, b'"' | b'\'') => self.state = State::Quoted(byte),
            _ => {
                self.state = State::Text;
                return Some(Parsed::Sequence(Sequence { letter: byte, ..self.sequence }));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(bytes: &[u8]) -> String {
        let mut parser = Parser::NEW;
        let describe = |parsed| match parsed {
            Parsed::Text(byte) => char::from(byte).to_string(),
            Parsed::Sequence(found) => format!("<{}{:?}>", found.letter as char, found.numbers()),
        };
        bytes.iter().filter_map(|&byte| parser.feed(byte)).map(describe).collect()
    }

    #[test]
    fn missing_numbers_are_zero_and_large_ones_saturate() {
        assert_eq!(parse(b"a\x1B[;12Hb\x1B[m\x1B[9999C"), "a<H[0, 12]>b<m[0]><C[255]>");
    }

    #[test]
    fn letters_in_a_quoted_string_do_not_end_the_sequence() {
        assert_eq!(parse(b"\x1B[0;68;\"del *.*\";13px"), "<p[0, 68, 0, 13]>x");
    }

    #[test]
    fn a_broken_sequence_hides_at_most_the_rest_of_its_line() {
        assert_eq!(parse(b"\x1Bx\x1B[\"abc\ndef"), "x\ndef");
    }

    #[test]
    fn numbers_past_the_limit_are_dropped() {
        let long = [b"\x1B[".as_slice(), &b"1;".repeat(400), b"m"].concat();
        assert_eq!(parse(&long), format!("<m{:?}>", [1; MAX_NUMBERS]));
    }
}
