//! File names, short and long.

use crate::{CodePage, fold_case};
use alloc::vec::Vec;

/// In UTF-16 units.
pub const MAX_LONG_NAME: usize = 255;

/// One component of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name<'a> {
    /// From the classic calls: matches short names only, and makes an entry with no long name.
    Short(ShortName),
    Long(&'a str),
    /// From [`real_name`](crate::FileSystem::real_name). Where names that differ only by case can
    /// stand side by side, it means this spelling alone. Elsewhere it is a long name.
    Real(&'a str),
}

/// An 8.3 name in a code page: eight and three bytes, padded with spaces.
///
/// A first byte of E5h stands for itself; only the disk writes it as 05h.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShortName(pub [u8; 11]);

impl ShortName {
    pub const DOT: ShortName = ShortName(*b".          ");
    pub const DOT_DOT: ShortName = ShortName(*b"..         ");

    /// Whether DOS allows the byte in a short name. A space is allowed, but not first.
    #[inline]
    pub fn allows(byte: u8) -> bool {
        !matches!(byte, ..b' ' | b'"' | b'*'..=b',' | b'.' | b'/' | b':'..=b'?' | b'['..=b']' | b'|')
    }

    /// The short name that `text` spells, in capitals, if it is a valid 8.3 name as it stands.
    pub fn exact(text: &str, code_page: CodePage) -> Option<Self> {
        let (base, extension) = text.split_once('.').unwrap_or((text, ""));
        let mut name = [b' '; 11];
        let (base_field, extension_field) = name.split_at_mut(8);
        for (part, field) in [(base, base_field), (extension, extension_field)] {
            for (index, character) in part.chars().enumerate() {
                let byte = code_page.encode(character).filter(|&byte| Self::allows(byte))?;
                *field.get_mut(index)? = code_page.upper(byte);
            }
            if part.ends_with(' ') {
                return None;
            }
        }
        (name[0] != b' ' && !text.ends_with('.')).then_some(Self(name))
    }

    pub fn base(&self) -> &[u8] {
        without_padding(&self.0[..8])
    }

    pub fn extension(&self) -> &[u8] {
        without_padding(&self.0[8..])
    }

    pub fn is_dot(&self) -> bool {
        *self == Self::DOT || *self == Self::DOT_DOT
    }

    /// Whether DOS takes the name for one of its own devices, as it does `AUX.C`.
    pub fn is_device(&self) -> bool {
        matches!(
            self.base(),
            b"CON"
                | b"AUX"
                | b"PRN"
                | b"NUL"
                | b"CLOCK$"
                | [b'C', b'O', b'M', b'1'..=b'4']
                | [b'L', b'P', b'T', b'1'..=b'3']
        )
    }

    /// The name as it is written: `README.TXT`.
    pub fn bytes(&self) -> impl Iterator<Item = u8> + '_ {
        let dot = (!self.extension().is_empty()).then_some(b'.');
        self.base().iter().copied().chain(dot).chain(self.extension().iter().copied())
    }

    pub fn to_vec(&self) -> Vec<u8> {
        self.bytes().collect()
    }

    pub fn decode(&self, code_page: CodePage) -> alloc::string::String {
        self.bytes().map(|byte| code_page.decode(byte)).collect()
    }

    /// Whether the name fits a pattern in which `?` stands for any byte, padding included.
    pub fn matches(&self, pattern: &ShortName) -> bool {
        self.0.iter().zip(&pattern.0).all(|(byte, wanted)| *wanted == b'?' || byte == wanted)
    }

    pub fn has_wildcards(&self) -> bool {
        self.0.contains(&b'?')
    }
}

impl core::fmt::Debug for ShortName {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

fn without_padding(field: &[u8]) -> &[u8] {
    &field[..field.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]
}

/// Whether Windows would store this name as it stands.
pub fn is_valid_long_name(name: &str) -> bool {
    (1..=MAX_LONG_NAME).contains(&name.encode_utf16().count())
        && !name.ends_with(['.', ' '])
        && !name.bytes().any(|byte| byte < b' ' || b"\"*/:<>?\\|".contains(&byte))
}

/// Whether two long names are the same but for case.
pub fn same_long_name(one: &str, other: &str) -> bool {
    one.chars().map(fold_case).eq(other.chars().map(fold_case))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_true_8_3_names_are_exact() {
        let exact = |text| ShortName::exact(text, CodePage::Cp437);
        assert_eq!(exact("read.me"), Some(ShortName(*b"READ    ME ")));
        assert_eq!(exact("ü"), Some(ShortName(*b"\x9A          ")));
        for text in ["", ".a", "a.", "a.b.c", "123456789", "a.1234", "a+b", " a", "a .b", "€"] {
            assert_eq!(exact(text), None, "{text}");
        }
    }

    #[test]
    fn long_names_compare_without_case() {
        assert!(same_long_name("Größe Ünd.txt", "GRÖßE ünd.TXT"));
        assert!(!same_long_name("ß", "SS"));
    }
}
