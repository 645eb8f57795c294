//! The 8-bit character sets that DOS programs and 8.3 names use.

use alloc::string::String;
use yore::code_pages::{CP437, CP850};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CodePage {
    #[default]
    Cp437,
    Cp850,
}

impl CodePage {
    pub fn from_number(number: u16) -> Option<Self> {
        match number {
            437 => Some(Self::Cp437),
            850 => Some(Self::Cp850),
            _ => None,
        }
    }

    pub fn number(self) -> u16 {
        match self {
            Self::Cp437 => 437,
            Self::Cp850 => 850,
        }
    }

    pub fn decode(self, byte: u8) -> char {
        match self {
            Self::Cp437 => CP437.decode_byte(byte),
            Self::Cp850 => CP850.decode_byte(byte),
        }
    }

    pub fn decode_all(self, bytes: &[u8]) -> String {
        bytes.iter().map(|&byte| self.decode(byte)).collect()
    }

    pub fn encode(self, character: char) -> Option<u8> {
        if character.is_ascii() {
            return Some(character as u8);
        }
        (0x80..=0xFF).find(|&byte| self.decode(byte) == character)
    }

    /// The capital of a letter as MS-DOS has it: one that the code page lacks loses its accent.
    pub fn upper(self, byte: u8) -> u8 {
        if byte.is_ascii() {
            return byte.to_ascii_uppercase();
        }
        let letter = self.decode(byte);
        let (capital, plain) = match letter {
            'à'..='å' => (letter as u8 - 0x20, b'A'),
            'è'..='ë' => (letter as u8 - 0x20, b'E'),
            'ì'..='ï' => (letter as u8 - 0x20, b'I'),
            'ò'..='ö' => (letter as u8 - 0x20, b'O'),
            'ù'..='ü' => (letter as u8 - 0x20, b'U'),
            'æ' | 'ç' | 'ð' | 'ñ' | 'ø' | 'ý' | 'þ' => (letter as u8 - 0x20, byte),
            'ÿ' => return b'Y',
            'ı' => return b'I',
            _ => return byte,
        };
        self.encode(char::from(capital)).unwrap_or(plain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn capitals_keep_the_accents_that_the_code_page_has() {
        assert_eq!(CodePage::Cp437.upper(0x81), 0x9A);
        assert_eq!(CodePage::Cp437.upper(0x85), b'A');
        assert_eq!(CodePage::Cp850.upper(0x85), 0xB7);
        assert_eq!(CodePage::Cp437.upper(0xE5), 0xE5);
    }

    #[test]
    fn every_byte_survives_the_trip_through_unicode() {
        for page in [CodePage::Cp437, CodePage::Cp850] {
            for byte in 0..=255 {
                assert_eq!(page.encode(page.decode(byte)), Some(byte));
            }
        }
    }
}
