//! Turns what a terminal sends, UTF-8 and escape sequences, into a PC's keystrokes.

use super::{BACKSPACE, ESCAPE};
use crate::bios::Key;
use vfs::CodePage;

const ENTER_KEY: Key = Key::from_word(0x1C0D);
const ESCAPE_KEY: Key = Key::from_word(0x011B);
const BACKSPACE_KEY: Key = Key::from_word(0x0E08);
const TAB_KEY: Key = Key::from_word(0x0F09);
const CTRL_2_KEY: Key = Key::from_word(0x0300);

/// The rows of a US keyboard: the first key's scan code, and the characters without and with Shift.
const ROWS: [(u8, &[u8], &[u8]); 5] = [
    (0x02, b"1234567890-=", b"!@#$%^&*()_+"),
    (0x10, b"qwertyuiop[]", b"QWERTYUIOP{}"),
    (0x1E, b"asdfghjkl;'`", b"ASDFGHJKL:\"~"),
    (0x2B, b"\\zxcvbnm,./", b"|ZXCVBNM<>?"),
    (0x39, b" ", b" "),
];

/// A key's scan codes: alone, with Shift, with Ctrl and with Alt.
type ScanCodes = [u8; 4];

const UP: ScanCodes = [0x48, 0x48, 0x8D, 0x98];
const DOWN: ScanCodes = [0x50, 0x50, 0x91, 0xA0];
const RIGHT: ScanCodes = [0x4D, 0x4D, 0x74, 0x9D];
const LEFT: ScanCodes = [0x4B, 0x4B, 0x73, 0x9B];
const HOME: ScanCodes = [0x47, 0x47, 0x77, 0x97];
const END: ScanCodes = [0x4F, 0x4F, 0x75, 0x9F];
const INSERT: ScanCodes = [0x52, 0x52, 0x92, 0xA2];
const DELETE: ScanCodes = [0x53, 0x53, 0x93, 0xA3];
const PAGE_UP: ScanCodes = [0x49, 0x49, 0x84, 0x99];
const PAGE_DOWN: ScanCodes = [0x51, 0x51, 0x76, 0xA1];
const BACK_TAB: ScanCodes = [0x0F; 4];

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Ready,
    /// A line feed now is part of the same Enter.
    AfterReturn,
    Escape,
    /// After `ESC [` or `ESC O`.
    Sequence {
        number: u8,
        modifiers: Option<u8>,
    },
    /// After `ESC [ [`, with which the Linux console starts F1 to F5.
    LinuxFunction,
    Utf8 {
        code: u32,
        missing: u8,
    },
}

#[derive(Clone, Copy)]
pub struct Decoder(State);

impl Decoder {
    pub const NEW: Self = Self(State::Ready);

    /// A character that the code page lacks and a sequence that is no key give nothing.
    pub fn feed(&mut self, byte: u8, code_page: CodePage) -> Option<Key> {
        match (core::mem::replace(&mut self.0, State::Ready), byte) {
            (State::AfterReturn, b'\n') => None,
            (State::Escape, ESCAPE) => self.start(byte).or(Some(ESCAPE_KEY)),
            (State::Escape, b'[' | b'O') => {
                self.expect(State::Sequence { number: 0, modifiers: None })
            }
            (State::Escape, b'1'..=b'9' | b'0') => Some(extended(scan_code(byte) + 0x76)),
            (State::Escape, b'a'..=b'z' | b'A'..=b'Z') => Some(extended(scan_code(byte))),
            (State::Sequence { number, modifiers }, b' '..=b'~') => {
                self.continue_sequence(number, modifiers, byte)
            }
            (State::LinuxFunction, b'A'..=b'E') => Some(extended(function_key(byte - b'A')[0])),
            (State::Utf8 { code, missing }, 0x80..=0xBF) => {
                let code = code << 6 | u32::from(byte & 0x3F);
                if missing > 1 {
                    return self.expect(State::Utf8 { code, missing: missing - 1 });
                }
                Some(Key { character: code_page.encode(char::from_u32(code)?)?, scan_code: 0 })
            }
            _ => self.start(byte),
        }
    }

    /// Says that the line has been quiet for a while, so an escape was the key of that name.
    pub fn pause(&mut self) -> Option<Key> {
        (self.0 == State::Escape).then(|| {
            self.0 = State::Ready;
            ESCAPE_KEY
        })
    }

    fn expect(&mut self, state: State) -> Option<Key> {
        self.0 = state;
        None
    }

    fn start(&mut self, byte: u8) -> Option<Key> {
        match byte {
            0 => Some(CTRL_2_KEY),
            b'\r' => self.expect(State::AfterReturn).or(Some(ENTER_KEY)),
            b'\n' => Some(ENTER_KEY),
            b'\t' => Some(TAB_KEY),
            BACKSPACE | 0x7F => Some(BACKSPACE_KEY),
            ESCAPE => self.expect(State::Escape),
            1..b' ' => Some(Key { character: byte, scan_code: scan_code(byte + b'@') }),
            b' '..0x80 => Some(Key { character: byte, scan_code: scan_code(byte) }),
            0xC2..=0xF4 => {
                let length = byte.leading_ones() as u8;
                let code = u32::from(byte & (0x7F >> length));
                self.expect(State::Utf8 { code, missing: length - 1 })
            }
            _ => None,
        }
    }

    fn continue_sequence(&mut self, number: u8, modifiers: Option<u8>, byte: u8) -> Option<Key> {
        let with_digit = |number: u8| number.saturating_mul(10).saturating_add(byte - b'0');
        let (number, modifiers) = match (byte, modifiers) {
            (b'0'..=b'9', None) => (with_digit(number), None),
            (b'0'..=b'9', Some(modifiers)) => (number, Some(with_digit(modifiers))),
            (b';', _) => (number, Some(0)),
            (b'[', _) => return self.expect(State::LinuxFunction),
            (..b'@', _) => (number, modifiers),
            // This is the terminal's answer to a request for the cursor's position.
            (b'R', Some(_)) => return None,
            _ => return Some(extended(named_key(number, byte)?[variant(modifiers)])),
        };
        self.expect(State::Sequence { number, modifiers })
    }
}

fn extended(scan_code: u8) -> Key {
    Key { character: 0, scan_code }
}

fn scan_code(character: u8) -> u8 {
    let in_row = |&(first, plain, shifted): &(u8, &[u8], &[u8])| {
        let index = plain.iter().chain(shifted).position(|&other| other == character)?;
        Some(first + (index % plain.len()) as u8)
    };
    ROWS.iter().find_map(in_row).unwrap_or(0)
}

/// Which of a key's [`ScanCodes`] xterm's modifier number stands for.
fn variant(modifiers: Option<u8>) -> usize {
    match modifiers.unwrap_or(1).saturating_sub(1) {
        held if held & 2 != 0 => 3,
        held if held & 4 != 0 => 2,
        held => usize::from(held & 1),
    }
}

fn named_key(number: u8, letter: u8) -> Option<ScanCodes> {
    Some(match (letter, number) {
        (b'A', _) => UP,
        (b'B', _) => DOWN,
        (b'C', _) => RIGHT,
        (b'D', _) => LEFT,
        (b'H', _) | (b'~', 1 | 7) => HOME,
        (b'F', _) | (b'~', 4 | 8) => END,
        (b'Z', _) => BACK_TAB,
        (b'P'..=b'S', _) => function_key(letter - b'P'),
        (b'~', 2) => INSERT,
        (b'~', 3) => DELETE,
        (b'~', 5) => PAGE_UP,
        (b'~', 6) => PAGE_DOWN,
        (b'~', 11..=15) => function_key(number - 11),
        (b'~', 17..=21) => function_key(number - 12),
        (b'~', 23 | 24) => function_key(number - 13),
        _ => return None,
    })
}

/// F1 is 0.
fn function_key(index: u8) -> ScanCodes {
    match index {
        ..10 => [0x3B, 0x54, 0x5E, 0x68].map(|first| first + index),
        _ => [0x85, 0x87, 0x89, 0x8B].map(|first| first + index - 10),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(text: impl AsRef<[u8]>) -> Vec<u16> {
        let mut decoder = Decoder::NEW;
        let mut keys = Vec::new();
        for &byte in text.as_ref() {
            keys.extend(decoder.feed(byte, CodePage::Cp437));
        }
        keys.extend(decoder.pause());
        keys.iter().map(|key| u16::from_le_bytes([key.character, key.scan_code])).collect()
    }

    #[test]
    fn characters_get_the_scan_codes_of_a_us_keyboard() {
        assert_eq!(
            keys("aZ? \x03\t\x7F"),
            [0x1E61, 0x2C5A, 0x353F, 0x3920, 0x2E03, 0x0F09, 0x0E08]
        );
    }

    #[test]
    fn each_kind_of_line_end_is_one_enter() {
        assert_eq!(keys("\r\n\n\r\r"), [0x1C0D; 4]);
    }

    #[test]
    fn cursor_and_function_keys_are_known_in_each_terminals_spelling() {
        assert_eq!(
            keys("\x1B[A\x1BOD\x1B[1~\x1B[F\x1B[3~"),
            [0x4800, 0x4B00, 0x4700, 0x4F00, 0x5300]
        );
        assert_eq!(keys("\x1BOR\x1B[13~\x1B[[C"), [0x3D00; 3]);
        assert_eq!(keys("\x1B[17~\x1B[21~\x1B[24~"), [0x4000, 0x4400, 0x8600]);
    }

    #[test]
    fn modifiers_change_the_scan_code() {
        assert_eq!(keys("\x1B[1;5C\x1B[15;2~\x1B[1;3P"), [0x7400, 0x5800, 0x6800]);
        assert_eq!(keys("\x1Bx\x1B1\x1B[Z"), [0x2D00, 0x7800, 0x0F00]);
    }

    #[test]
    fn an_escape_is_a_key_when_nothing_follows() {
        assert_eq!(keys("\x1B"), [0x011B]);
        assert_eq!(keys("\x1B\x1B[B"), [0x011B, 0x5000]);
    }

    #[test]
    fn utf_8_becomes_the_code_page() {
        assert_eq!(keys("ü╔α😀€a"), [0x0081, 0x00C9, 0x00E0, 0x1E61]);
        assert_eq!(keys(b"\xC3a\xFF\x80"), [0x1E61]);
    }

    #[test]
    fn sequences_that_are_no_keys_are_swallowed() {
        assert_eq!(keys("\x1B[12;40R\x1B[200~\x1B[?1;2ca"), [0x1E61]);
    }
}
