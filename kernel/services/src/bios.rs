//! The BIOS data area: the timer, the keyboard buffer and the state of the screen.

use abi::{FarPtr, Memory, Segment};
use zerocopy::{FromBytes, Immutable, IntoBytes};

const DATA: Segment = Segment(0x40);

/// The I/O addresses of COM1 to COM4, or zeros.
pub const SERIAL_PORTS: FarPtr = DATA.at(0x00);
/// The same for LPT1 to LPT3.
pub const PRINTER_PORTS: FarPtr = DATA.at(0x08);
const KEY_HEAD: FarPtr = DATA.at(0x1A);
const KEY_TAIL: FarPtr = DATA.at(0x1C);
const VIDEO: FarPtr = DATA.at(0x49);
/// Timer ticks since midnight.
pub const TICKS: FarPtr = abi::offers::TICKS.pointer();
/// Not zero once the ticks have started again from zero.
pub const MIDNIGHT: FarPtr = DATA.at(0x70);
const KEY_BUFFER_BOUNDS: FarPtr = DATA.at(0x80);
const LAST_ROW: FarPtr = DATA.at(0x84);
const KEYBOARD_TYPE: FarPtr = DATA.at(0x96);

/// The functions of INT 16h.
pub mod keyboard {
    pub const READ: u8 = 0x00;
    pub const STATUS: u8 = 0x01;
    /// Added to those two for the keys that a keyboard with 84 lacks.
    pub const ENHANCED: u8 = 0x10;
}

/// A keystroke as INT 16h gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Key {
    pub character: u8,
    pub scan_code: u8,
}

impl Key {
    pub const fn from_word(word: u16) -> Self {
        Self { character: word as u8, scan_code: (word >> 8) as u8 }
    }
}

/// Whether INT 16h has the calls for a keyboard with 101 keys.
pub fn has_enhanced_keyboard(memory: &impl Memory) -> bool {
    memory.get::<u8>(KEYBOARD_TYPE) & 0x10 != 0
}

/// The oldest key in the buffer.
#[inline]
pub fn first_key(memory: &impl Memory) -> Option<Key> {
    let head: u16 = memory.get(KEY_HEAD);
    (head != memory.get::<u16>(KEY_TAIL)).then(|| memory.get(DATA.at(head)))
}

/// Removes the oldest key, which is there.
pub fn remove_key(memory: &mut impl Memory) {
    let next = next_key_slot(memory, memory.get(KEY_HEAD));
    memory.put(KEY_HEAD, next);
}

fn next_key_slot(memory: &impl Memory, slot: u16) -> u16 {
    let [start, end]: [u16; 2] = memory.get(KEY_BUFFER_BOUNDS);
    slot.checked_add(2).filter(|&next| next < end).unwrap_or(start)
}

/// Adds a key to the buffer, unless that is full.
pub fn push_key(memory: &mut impl Memory, key: Key) {
    let tail: u16 = memory.get(KEY_TAIL);
    let next = next_key_slot(memory, tail);
    if next != memory.get::<u16>(KEY_HEAD) {
        memory.put(DATA.at(tail), key);
        memory.put(KEY_TAIL, next);
    }
}

/// A place on the screen, counted from zero at the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Position {
    pub column: u8,
    pub row: u8,
}

impl Position {
    pub const HOME: Self = Self { column: 0, row: 0 };

    /// The nearest position that is not past `corner`.
    pub fn within(self, corner: Self) -> Self {
        Self { column: self.column.min(corner.column), row: self.row.min(corner.row) }
    }

    /// As INT 10h takes it in a register.
    pub fn word(self) -> u16 {
        u16::from_le_bytes([self.column, self.row])
    }
}

#[derive(FromBytes, IntoBytes)]
#[repr(C, packed)]
struct VideoData {
    mode: u8,
    columns: u16,
    _page_size: u16,
    page_start: u16,
    cursors: [Position; 8],
    _cursor_shape: u16,
    page: u8,
    controller: u16,
}

static_assertions::assert_eq_size!(VideoData, [u8; 0x1C]);

/// The video mode and the page that is on show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Video {
    pub mode: u8,
    /// The bottom right position.
    pub corner: Position,
    pub page: u8,
    /// In bytes from the start of video memory.
    pub page_start: u16,
    /// The index port of the CRT controller.
    pub controller: u16,
}

impl Video {
    /// The bytes of video memory in a text mode.
    pub const TEXT_MEMORY: usize = 0x8000;

    pub fn read(memory: &impl Memory) -> Self {
        let data: VideoData = memory.get(VIDEO);
        // Adapters before the EGA leave the number of rows at zero.
        let row = Some(memory.get(LAST_ROW)).filter(|&row| row != 0).unwrap_or(24);
        Self {
            mode: data.mode & 0x7F,
            corner: Position { column: (data.columns.clamp(1, 255) - 1) as u8, row },
            page: data.page % 8,
            page_start: data.page_start,
            controller: data.controller,
        }
    }

    pub fn columns(&self) -> usize {
        usize::from(self.corner.column) + 1
    }

    pub fn rows(&self) -> usize {
        usize::from(self.corner.row) + 1
    }

    /// Where video memory is, if this is a standard text mode whose page lies within it.
    pub fn text_segment(&self) -> Option<Segment> {
        let end = usize::from(self.page_start) + 2 * self.columns() * self.rows();
        match self.mode {
            _ if end > Self::TEXT_MEMORY => None,
            0..=3 => Some(Segment(0xB800)),
            7 => Some(Segment(0xB000)),
            _ => None,
        }
    }

    /// The number of a position's cell, counted from the start of video memory.
    pub fn cell(&self, at: Position) -> usize {
        let in_page = usize::from(at.row) * self.columns() + usize::from(at.column);
        usize::from(self.page_start / 2) + in_page
    }

    /// Where the BIOS keeps this page's cursor [`Position`].
    pub fn cursor(&self) -> FarPtr {
        VIDEO.plus(core::mem::offset_of!(VideoData, cursors) + 2 * usize::from(self.page))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Ram;

    #[test]
    fn the_key_buffer_wraps_and_keeps_one_slot_free() {
        let mut ram = Ram::new();
        ram.put(KEY_BUFFER_BOUNDS, [0x1Eu16, 0x24]);
        ram.put(KEY_HEAD, [0x22u16, 0x22]);
        assert_eq!(first_key(&ram), None);
        for word in [0x1E61, 0x3062, 0x2E63] {
            push_key(&mut ram, Key::from_word(word));
        }
        assert_eq!(first_key(&ram), Some(Key::from_word(0x1E61)));
        remove_key(&mut ram);
        assert_eq!(first_key(&ram), Some(Key::from_word(0x3062)));
        remove_key(&mut ram);
        assert_eq!(first_key(&ram), None);
    }

    #[test]
    fn a_page_that_leaves_video_memory_is_not_text() {
        let corner = Position { column: 79, row: 49 };
        let video = Video { mode: 3, corner, page_start: 0x6000, ..Video::default() };
        assert_eq!(video.text_segment(), Some(Segment(0xB800)));
        assert_eq!(Video { page_start: 0x7000, ..video }.text_segment(), None);
        assert_eq!(Video { mode: 0x13, ..video }.text_segment(), None);
    }
}
