//! DOS's line input: backspace, and the function keys that copy from the line before.

use alloc::vec::Vec;

pub const BELL: u8 = 0x07;
pub const BACKSPACE: u8 = 0x08;
pub const CTRL_Z: u8 = 0x1A;
/// MS-DOS drops it.
const CTRL_F: u8 = 0x06;
const ESCAPE: u8 = 0x1B;
const DELETE: u8 = 0x7F;

/// Scan codes, which follow a zero.
mod key {
    pub const F1: u8 = 0x3B;
    pub const F2: u8 = 0x3C;
    pub const F3: u8 = 0x3D;
    pub const F4: u8 = 0x3E;
    pub const F5: u8 = 0x3F;
    pub const F6: u8 = 0x40;
    pub const F7: u8 = 0x41;
    pub const LEFT: u8 = 0x4B;
    pub const RIGHT: u8 = 0x4D;
    pub const INSERT: u8 = 0x52;
    pub const DELETE: u8 = 0x53;
}

/// What the next byte means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expecting {
    FirstByte,
    Character,
    ScanCode,
    /// The character up to which F2 copies, or F4 skips.
    Goal {
        copies: bool,
    },
    /// The scan code of a key that is no goal.
    Nothing,
}

pub struct LineEditor {
    pub line: Vec<u8>,
    capacity: usize,
    template: Vec<u8>,
    /// How much of the template has been used up.
    used: usize,
    inserting: bool,
    expecting: Expecting,
    start_column: u8,
}

impl LineEditor {
    /// `capacity` does not count the final carriage return.
    pub fn new(capacity: usize, template: Vec<u8>, start_column: u8) -> Self {
        let expecting = Expecting::FirstByte;
        Self {
            line: Vec::new(),
            capacity,
            template,
            used: 0,
            inserting: false,
            expecting,
            start_column,
        }
    }

    /// Whether the next byte is the second half of a key.
    pub fn is_inside_key(&self) -> bool {
        matches!(self.expecting, Expecting::ScanCode | Expecting::Nothing)
    }

    /// Takes one byte and adds what should be shown to `echo`. Says whether the line is finished.
    pub fn feed(&mut self, byte: u8, echo: &mut Vec<u8>) -> bool {
        match (core::mem::replace(&mut self.expecting, Expecting::Character), byte) {
            // It is what remains of the line before, in a redirected file.
            (Expecting::FirstByte, b'\n') | (Expecting::Nothing, _) => {}
            (Expecting::ScanCode, _) => self.function_key(byte, echo),
            (Expecting::Goal { .. }, 0) => self.expecting = Expecting::Nothing,
            (Expecting::Goal { copies }, _) => self.go_to(byte, copies, echo),
            (_, 0) => self.expecting = Expecting::ScanCode,
            (_, b'\r') => {
                echo.push(b'\r');
                return true;
            }
            (_, CTRL_F) => {}
            (_, b'\n') => echo.extend(b"\r\n"),
            (_, BACKSPACE | DELETE) => self.erase(echo),
            (_, ESCAPE) => self.start_again(b'\\', echo),
            _ => self.type_in(byte, echo),
        }
        false
    }

    fn function_key(&mut self, scan_code: u8, echo: &mut Vec<u8>) {
        match scan_code {
            key::F1 | key::RIGHT => self.copy(1, echo),
            key::F2 | key::F4 => self.expecting = Expecting::Goal { copies: scan_code == key::F2 },
            key::F3 => self.copy(self.template.len(), echo),
            key::F5 => {
                self.template = self.line.clone();
                self.start_again(b'@', echo);
            }
            key::F6 => self.type_in(CTRL_Z, echo),
            key::F7 => self.type_in(0, echo),
            key::LEFT => self.erase(echo),
            key::INSERT => self.inserting = !self.inserting,
            key::DELETE => self.used = self.template.len().min(self.used + 1),
            _ => {}
        }
    }

    fn go_to(&mut self, goal: u8, copies: bool, echo: &mut Vec<u8>) {
        let distance = self.template.iter().skip(self.used + 1).position(|&byte| byte == goal);
        match distance {
            Some(distance) if copies => self.copy(distance + 1, echo),
            Some(distance) => self.used += distance + 1,
            None => {}
        }
    }

    fn copy(&mut self, count: usize, echo: &mut Vec<u8>) {
        self.inserting = false;
        let available = self.template.len().saturating_sub(self.used);
        for _ in 0..count.min(available).min(self.capacity - self.line.len()) {
            self.type_in(self.template[self.used], echo);
        }
    }

    fn type_in(&mut self, byte: u8, echo: &mut Vec<u8>) {
        if self.line.len() == self.capacity {
            return echo.push(BELL);
        }
        self.line.push(byte);
        self.used += usize::from(!self.inserting);
        if is_shown_with_caret(byte) { echo.extend([b'^', byte | 0x40]) } else { echo.push(byte) }
    }

    fn erase(&mut self, echo: &mut Vec<u8>) {
        let before = self.column();
        if self.line.pop().is_some() {
            self.used = self.used.saturating_sub(usize::from(!self.inserting));
            echo.extend([BACKSPACE, b' ', BACKSPACE].repeat(before - self.column()));
        }
    }

    fn column(&self) -> usize {
        self.line.iter().fold(self.start_column.into(), |column, &byte| match byte {
            b'\t' => (column | 7) + 1,
            _ => column + 1 + usize::from(is_shown_with_caret(byte)),
        })
    }

    fn start_again(&mut self, mark: u8, echo: &mut Vec<u8>) {
        echo.extend([mark, b'\r', b'\n']);
        echo.resize(echo.len() + usize::from(self.start_column), b' ');
        (self.used, self.inserting) = (0, false);
        self.line.clear();
    }
}

/// The section and paragraph signs are control characters too, but people write with them.
fn is_shown_with_caret(byte: u8) -> bool {
    byte < b' ' && !matches!(byte, b'\t' | 0x14 | 0x15)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edit(template: &str, keys: &str) -> (Vec<u8>, Vec<u8>) {
        let (mut editor, mut echo) = (LineEditor::new(8, template.into(), 2), Vec::new());
        assert!(keys.bytes().any(|byte| editor.feed(byte, &mut echo)));
        (editor.line, echo)
    }

    #[test]
    fn a_full_line_rings_the_bell() {
        assert_eq!(edit("", "123456789\r"), (b"12345678".into(), b"12345678\x07\r".into()));
    }

    #[test]
    fn backspace_takes_away_all_that_a_character_showed() {
        assert_eq!(edit("", "\x01\x08\r").1, b"^A\x08 \x08\x08 \x08\r");
        assert_eq!(edit("", "\t\x08\r").1.len(), 1 + 6 * 3 + 1);
    }

    #[test]
    fn function_keys_copy_from_the_template() {
        assert_eq!(edit("dir a:", "\0=\r").0, b"dir a:");
        assert_eq!(edit("dir a:", "\0<ab\0=\r").0, b"dir b:");
        assert_eq!(edit("dir a:", "\0>a\0Rx\0=\r").0, b"xa:");
        assert_eq!(edit("abc", "\0;\0S\0;\r").0, b"ac");
        assert_eq!(edit("", "one\x1Btwo\0?\0=!\r").0, b"two!");
    }
}
