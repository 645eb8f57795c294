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
#[derive(Clone, Copy, Eq, PartialOrd, Ord)]
pub struct ShortName(pub [u8; 11]);

impl PartialEq for ShortName {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let (own, other) = (self.words(), other.words());
        (own[0] ^ other[0]) | (own[1] ^ other[1]) | (own[2] ^ other[2]) == 0
    }
}

impl core::hash::Hash for ShortName {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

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

    #[inline]
    pub fn base(&self) -> &[u8] {
        without_padding(&self.0[..8])
    }

    #[inline]
    pub fn extension(&self) -> &[u8] {
        without_padding(&self.0[8..])
    }

    /// All its bytes in three overlapping words, which compare without a loop or a call.
    #[inline(always)]
    fn words(&self) -> [u32; 3] {
        let word = |at: usize| {
            u32::from_le_bytes([self.0[at], self.0[at + 1], self.0[at + 2], self.0[at + 3]])
        };
        [word(0), word(4), word(7)]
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

    /// The same in a field of zeros, as a search reports it.
    #[inline]
    pub fn zero_padded(&self) -> [u8; 13] {
        // As numbers, whose padding one count finds: a search does this for every file.
        let unpadded = |field: u64| {
            let length = 8 - (field ^ u64::from_le_bytes([b' '; 8])).leading_zeros() / 8;
            (field & u64::MAX.unbounded_shr(64 - 8 * length), length as usize)
        };
        let [base @ .., x, y, z] = self.0;
        let (base, length) = unpadded(u64::from_le_bytes(base));
        let (extension, _) = unpadded(u64::from_le_bytes([b'.', x, y, z, b' ', b' ', b' ', b' ']));
        let mut field = [0; 13];
        field[..8].copy_from_slice(&base.to_le_bytes());
        if extension != u64::from(b'.') {
            field[length..][..4].copy_from_slice(&(extension as u32).to_le_bytes());
        }
        field
    }

    pub fn to_vec(&self) -> Vec<u8> {
        self.bytes().collect()
    }

    pub fn decode(&self, code_page: CodePage) -> alloc::string::String {
        self.bytes().map(|byte| code_page.decode(byte)).collect()
    }

    /// Whether the name fits a pattern in which `?` stands for any byte, padding included.
    #[inline]
    pub fn matches(&self, pattern: &ShortName) -> bool {
        let (own, wanted) = (self.words(), pattern.words());
        (0..3).all(|index| (own[index] ^ wanted[index]) & !wildcards_in(wanted[index]) == 0)
    }

    #[inline]
    pub fn has_wildcards(&self) -> bool {
        self.words().into_iter().any(|word| wildcards_in(word) != 0)
    }
}

impl core::fmt::Debug for ShortName {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

/// FFh for each byte of the word that is a `?`, and zero for the others.
#[inline(always)]
fn wildcards_in(word: u32) -> u32 {
    const LOW_BITS: u32 = 0x7F7F_7F7F;
    let differences = word ^ u32::from_le_bytes([b'?'; 4]);
    let top_bits = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
    (top_bits >> 7) * 0xFF
}

#[inline]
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
    fn a_padded_name_is_the_written_one_wherever_its_spaces_are() {
        for spaces in 0..1 << 11 {
            let byte = |index| if spaces >> index & 1 == 1 { b' ' } else { b'A' + index as u8 };
            let name = ShortName(core::array::from_fn(byte));
            let mut written = name.to_vec();
            written.resize(13, 0);
            assert_eq!(name.zero_padded()[..], written);
        }
    }

    #[test]
    fn each_byte_counts_in_a_comparison_and_only_a_question_mark_fits_any() {
        let name = ShortName([b'A'; 11]);
        for (index, byte) in (0..11).flat_map(|index| (0..=u8::MAX).map(move |byte| (index, byte)))
        {
            let mut other = name;
            other.0[index] = byte;
            assert_eq!(name == other, byte == b'A');
            assert_eq!(other.has_wildcards(), byte == b'?');
            assert_eq!(name.matches(&other), byte == b'A' || byte == b'?');
        }
    }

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
