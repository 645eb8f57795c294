//! Turns the BIOS's keystrokes into the bytes that CON gives, as MS-DOS does.

use crate::bios::{Key, Position};

/// What the BIOS leaves in its buffer for Ctrl-Break.
const BREAK_MARK: Key = Key::from_word(0x0000);
const CTRL_PRINT_SCREEN: Key = Key::from_word(0x7200);
const CTRL_C: u8 = 0x03;
const CTRL_P: u8 = 0x10;
/// The character of the grey cursor keys, and of combinations that an 84-key BIOS lacks.
const ENHANCED: [u8; 2] = [0xE0, 0xF0];

/// The BIOS's keyboard buffer.
pub trait Keys {
    fn first(&mut self) -> Option<Key>;

    /// Removes the first key, which is there.
    fn remove(&mut self);
}

/// The bytes that come before the BIOS's next key.
#[derive(Clone, Copy)]
pub struct Keyboard {
    /// The next byte is the last.
    waiting: [u8; 11],
    count: u8,
}

impl Keyboard {
    pub const NEW: Self = Self { waiting: [0; 11], count: 0 };

    pub fn press_break(&mut self) {
        self.count = 0;
        self.put_first(CTRL_C);
    }

    /// Types `ESC [ row ; column R` and Enter, with two digits or more, as ANSI.SYS does.
    pub fn type_report(&mut self, at: Position) {
        self.count = 0;
        self.put_first(b'\r');
        for (number, after) in [(at.column, b'R'), (at.row, b';')] {
            let number = u16::from(number) + 1;
            self.put_first(after);
            for place in [1, 10, 100].into_iter().filter(|&place| place <= number.max(10)) {
                self.put_first(b'0' + (number / place % 10) as u8);
            }
        }
        self.put_first(b'[');
        self.put_first(super::ESCAPE);
    }

    fn put_first(&mut self, byte: u8) {
        self.waiting[usize::from(self.count)] = byte;
        self.count += 1;
    }

    /// The next byte, if it does not come from the BIOS.
    pub fn waiting(&self) -> Option<u8> {
        self.waiting[..self.count.into()].last().copied()
    }

    pub fn take_waiting(&mut self) -> Option<u8> {
        let byte = self.waiting()?;
        self.count -= 1;
        Some(byte)
    }

    /// The first byte of the BIOS's next key, which stays in its buffer.
    #[inline]
    pub fn peek_key(keys: &mut impl Keys) -> Option<u8> {
        next_key(keys).map(|key| bytes_of(key).0)
    }

    /// Takes the BIOS's next key, for [`Self::accept`].
    pub fn take_key(keys: &mut impl Keys) -> Option<Key> {
        next_key(keys).inspect(|_| keys.remove())
    }

    /// Returns a key's first byte, and keeps its second.
    pub fn accept(&mut self, key: Key) -> u8 {
        let (first, second) = bytes_of(key);
        if let Some(scan_code) = second {
            self.count = 0;
            self.put_first(scan_code);
        }
        first
    }
}

#[inline]
fn next_key(keys: &mut impl Keys) -> Option<Key> {
    let key = keys.first()?;
    if key != BREAK_MARK {
        return Some(key);
    }
    keys.remove();
    keys.first().filter(|&key| key != BREAK_MARK)
}

fn bytes_of(key: Key) -> (u8, Option<u8>) {
    // With no scan code, the character was typed as a number with Alt.
    let is_enhanced = ENHANCED.contains(&key.character) && key.scan_code != 0;
    match key {
        CTRL_PRINT_SCREEN => (CTRL_P, None),
        _ if key.character == 0 || is_enhanced => (0, Some(key.scan_code)),
        _ => (key.character, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::VecDeque;

    impl Keys for VecDeque<u16> {
        fn first(&mut self) -> Option<Key> {
            self.front().copied().map(Key::from_word)
        }

        fn remove(&mut self) {
            self.pop_front();
        }
    }

    fn read_all(mut keyboard: Keyboard, words: &[u16]) -> Vec<u8> {
        let mut keys = VecDeque::from(words.to_vec());
        let next = || {
            let peeked = keyboard.waiting().or_else(|| Keyboard::peek_key(&mut keys));
            let waiting = keyboard.take_waiting();
            let taken = waiting.or_else(|| Some(keyboard.accept(Keyboard::take_key(&mut keys)?)));
            assert_eq!(peeked, taken);
            taken
        };
        core::iter::from_fn(next).collect()
    }

    #[test]
    fn a_key_without_a_character_is_a_zero_and_its_scan_code() {
        let bytes = read_all(Keyboard::NEW, &[0x1E61, 0x3B00, 0x48E0, 0x00E0, 0x7200, 0xE00D]);
        assert_eq!(bytes, [b'a', 0, 0x3B, 0, 0x48, 0xE0, CTRL_P, b'\r']);
    }

    #[test]
    fn ctrl_break_is_one_ctrl_c_ahead_of_other_keys() {
        let mut keyboard = Keyboard::NEW;
        keyboard.press_break();
        keyboard.press_break();
        assert_eq!(read_all(keyboard, &[0x0000, 0x1E61]), [CTRL_C, b'a']);
    }

    #[test]
    fn a_cursor_report_counts_from_one() {
        for (column, row, text) in [(4, 11, "\x1B[12;05R\r"), (254, 255, "\x1B[256;255R\r")] {
            let mut keyboard = Keyboard::NEW;
            keyboard.type_report(Position { column, row });
            assert_eq!(read_all(keyboard, &[]), text.as_bytes());
        }
    }
}
