//! Turns console output into the UTF-8 that makes a terminal show what the screen shows.

use super::ansi::{Parsed, Parser};
use super::{BACKSPACE, BELL, ESCAPE};
use alloc::string::String;
use vfs::CodePage;

/// What the adapter draws for the bytes below 32.
const SYMBOLS: &str = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";
const HOME: &str = "\x1B[H";

#[derive(Clone, Copy)]
pub struct Encoder(Parser);

impl Encoder {
    pub const NEW: Self = Self(Parser::NEW);

    pub fn encode(&mut self, data: &[u8], code_page: CodePage) -> String {
        let mut text = String::new();
        for &byte in data {
            text.push(character(byte, code_page));
            // Clearing the screen moves the cursor in DOS, but not in a terminal.
            if let Some(Parsed::Sequence(sequence)) = self.0.feed(byte)
                && (sequence.letter, sequence.number(0)) == (b'J', 2)
            {
                text.push_str(HOME);
            }
        }
        text
    }
}

fn character(byte: u8, code_page: CodePage) -> char {
    match byte {
        BELL | BACKSPACE | b'\t' | b'\n' | b'\r' | ESCAPE => byte.into(),
        ..b' ' => SYMBOLS.chars().nth(byte.into()).unwrap_or(' '),
        0x7F => '⌂',
        _ => code_page.decode(byte),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encode(bytes: &[u8], code_page: CodePage) -> String {
        { Encoder::NEW }.encode(bytes, code_page)
    }

    #[test]
    fn characters_follow_the_code_page() {
        assert_eq!(encode(b"\xC9\x9B\x0E\x1F\x08\r\n", CodePage::Cp437), "╔¢♫▼\x08\r\n");
        assert_eq!(encode(b"\x9B", CodePage::Cp850), "ø");
    }

    #[test]
    fn clearing_the_screen_also_sends_the_cursor_home() {
        assert_eq!(encode(b"\x1B[31m\x1B[2J2J", CodePage::Cp437), "\x1B[31m\x1B[2J\x1B[H2J");
    }
}
