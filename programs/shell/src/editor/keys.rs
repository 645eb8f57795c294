//! Turns bytes from a PC's keyboard or from a terminal into editing keys.

use super::Terminal;
use alloc::vec::Vec;

pub const CTRL_C: u8 = 0x03;
const ESCAPE: u8 = 0x1B;
const LONGEST_SEQUENCE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Character(u8),
    Enter,
    Cancel,
    Tab,
    Backspace,
    Delete,
    Insert,
    Left,
    Right,
    WordLeft,
    WordRight,
    Home,
    End,
    EraseLine,
    EraseToStart,
    EraseToEnd,
    Older,
    Newer,
    /// F3: the rest of the last line.
    Repeat,
    /// F8: an older line that starts as this one does.
    Search,
    Unknown,
}

/// Each key's scan code, and what follows `ESC [` or `ESC O` when terminals send it.
const SPECIAL_KEYS: &[(Key, u8, &[&str])] = &[
    (Key::Right, 0x3B, &["P", "11~"]),
    (Key::Repeat, 0x3D, &["R", "13~"]),
    (Key::Character(0x1A), 0x40, &["17~"]),
    (Key::Search, 0x42, &["19~"]),
    (Key::Home, 0x47, &["H", "1~", "7~"]),
    (Key::Older, 0x48, &["A"]),
    (Key::Left, 0x4B, &["D"]),
    (Key::Right, 0x4D, &["C"]),
    (Key::End, 0x4F, &["F", "4~", "8~"]),
    (Key::Newer, 0x50, &["B"]),
    (Key::Insert, 0x52, &["2~"]),
    (Key::Delete, 0x53, &["3~"]),
    (Key::WordLeft, 0x73, &["1;5D"]),
    (Key::WordRight, 0x74, &["1;5C"]),
    (Key::EraseToEnd, 0x75, &["1;5F"]),
    (Key::EraseToStart, 0x77, &["1;5H"]),
];

#[derive(Default)]
pub struct Keyboard {
    /// A byte that followed Escape without being part of a sequence.
    pending: Option<u8>,
    after_return: bool,
}

impl Keyboard {
    pub fn read(&mut self, terminal: &mut dyn Terminal) -> Key {
        let byte = self.pending.take().unwrap_or_else(|| terminal.read());
        let after_return = core::mem::replace(&mut self.after_return, byte == b'\r');
        match byte {
            0 => {
                let scan_code = terminal.read();
                special_key(|code, _| code == scan_code)
            }
            b'\n' if after_return => Key::Unknown,
            b'\r' | b'\n' => Key::Enter,
            b'\t' => Key::Tab,
            0x08 | 0x7F => Key::Backspace,
            CTRL_C => Key::Cancel,
            ESCAPE if terminal.sequence_follows() => self.read_sequence(terminal),
            ESCAPE => Key::EraseLine,
            _ => Key::Character(byte),
        }
    }

    fn read_sequence(&mut self, terminal: &mut dyn Terminal) -> Key {
        let introducer = terminal.read();
        if !matches!(introducer, b'[' | b'O') {
            self.pending = Some(introducer);
            return Key::EraseLine;
        }
        let mut sequence = Vec::new();
        while sequence.len() < LONGEST_SEQUENCE && sequence.last().is_none_or(|&last| last < b'@') {
            sequence.push(terminal.read());
        }
        special_key(|_, sequences| sequences.iter().any(|known| known.as_bytes() == sequence))
    }
}

fn special_key(matches: impl Fn(u8, &[&str]) -> bool) -> Key {
    let found = SPECIAL_KEYS.iter().find(|(_, code, sequences)| matches(*code, sequences));
    found.map_or(Key::Unknown, |(key, ..)| *key)
}
