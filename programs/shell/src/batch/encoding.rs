//! Batch files as editors save them: in the code page, or in Unicode with a byte-order mark.

use alloc::string::String;
use alloc::vec::Vec;
use core::char::REPLACEMENT_CHARACTER;
use dos::CodePage;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    CodePage,
    Utf8,
    /// UTF-16 or UTF-32.
    Wide {
        width: usize,
        big_endian: bool,
    },
}

impl Encoding {
    /// Wide text with no mark gives itself away by the zeros in its first character.
    pub fn detect(start: &[u8]) -> Self {
        match start {
            [0xEF, 0xBB, 0xBF, ..] => Self::Utf8,
            [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => {
                Self::Wide { width: 4, big_endian: false }
            }
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => {
                Self::Wide { width: 4, big_endian: true }
            }
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Self::Wide { width: 2, big_endian: false },
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Self::Wide { width: 2, big_endian: true },
            _ => Self::CodePage,
        }
    }

    /// The bytes in one unit of text.
    pub fn width(self) -> usize {
        if let Self::Wide { width, .. } = self { width } else { 1 }
    }

    pub fn unit(self, bytes: &[u8]) -> u32 {
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        match self {
            Self::Wide { big_endian: false, .. } => bytes.iter().rev().fold(0, append),
            _ => bytes.iter().fold(0, append),
        }
    }

    /// A character that the code page lacks is left in UTF-8, so that nothing is lost.
    pub fn decode(self, bytes: Vec<u8>, code_page: impl FnOnce() -> CodePage) -> Vec<u8> {
        let text = match self {
            Self::CodePage => {
                // Files that were joined carry their marks in the middle.
                return bytes.strip_prefix(b"\xEF\xBB\xBF").map(<[u8]>::to_vec).unwrap_or(bytes);
            }
            Self::Utf8 => match String::from_utf8(bytes) {
                Ok(text) => text,
                Err(added_under_dos) => return added_under_dos.into_bytes(),
            },
            Self::Wide { width: 2, .. } => {
                let units = bytes.chunks_exact(2).map(|unit| self.unit(unit) as u16);
                char::decode_utf16(units)
                    .map(|unit| unit.unwrap_or(REPLACEMENT_CHARACTER))
                    .collect()
            }
            Self::Wide { width, .. } => {
                let units = bytes.chunks_exact(width).map(|unit| char::from_u32(self.unit(unit)));
                units.map(|unit| unit.unwrap_or(REPLACEMENT_CHARACTER)).collect()
            }
        };
        let code_page = if text.is_ascii() { CodePage::default() } else { code_page() };
        let mut line = Vec::with_capacity(text.len());
        for character in text.chars().filter(|&character| character != BYTE_ORDER_MARK) {
            match code_page.encode(character) {
                Some(byte) => line.push(byte),
                None => line.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        line
    }
}
