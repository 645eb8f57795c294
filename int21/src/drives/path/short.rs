//! Reading 8.3 names as MS-DOS does: in capitals, with what is too long cut off.

use super::{Part, Step};
use crate::locale::capital;
use vfs::{CodePage, ShortName};

pub fn is_name_byte(byte: u8) -> bool {
    ShortName::allows(byte) || byte == b'*' || byte == b'?'
}

/// Puts text in a name or extension field. A `*` fills the rest of it with `?`.
pub fn fill_field(field: &mut [u8], text: &[u8], code_page: CodePage) {
    let mut is_starred = false;
    for (index, place) in field.iter_mut().enumerate() {
        let byte = text.get(index).copied().unwrap_or(b' ');
        is_starred |= byte == b'*';
        *place = match byte {
            _ if is_starred => b'?',
            ..0x80 => byte.to_ascii_uppercase(),
            _ => capital(byte, code_page),
        };
    }
}

#[inline]
pub(super) fn step(text: &[u8], code_page: CodePage) -> Option<Step> {
    match text {
        b"." => Some(Step::Up(0)),
        b".." => Some(Step::Up(1)),
        _ => parse_short_name(text, code_page).map(|name| Step::Down(Part::Short(name))),
    }
}

pub fn parse_short_name(text: &[u8], code_page: CodePage) -> Option<ShortName> {
    const BASE: usize = 8;
    let mut name = [b' '; 11];
    let (mut next, mut end) = (0, BASE);
    for &byte in text {
        let byte = match byte {
            b'A'..=b'Z' | b'0'..=b'9' | b'?' => byte,
            b'.' if end == BASE => {
                (next, end) = (BASE, name.len());
                continue;
            }
            b'*' => {
                name[next..end].fill(b'?');
                next = end;
                continue;
            }
            0x80.. => capital(byte, code_page),
            _ if ShortName::allows(byte) => byte.to_ascii_uppercase(),
            _ => return None,
        };
        if next < end {
            name[next] = byte;
            next += 1;
        }
    }
    (name[0] != b' ').then_some(ShortName(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(text: &str) -> Option<[u8; 11]> {
        match step(text.as_bytes(), CodePage::Cp437)? {
            Step::Down(Part::Short(name)) => Some(name.0),
            _ => None,
        }
    }

    #[test]
    fn names_are_cut_and_stars_fill_their_field() {
        assert_eq!(name("averylongname.text"), Some(*b"AVERYLONTEX"));
        assert_eq!(name("a*z.t*"), Some(*b"A???????T??"));
        assert_eq!(name("noext."), Some(*b"NOEXT      "));
    }

    #[test]
    fn a_second_dot_or_a_forbidden_byte_is_no_name() {
        for text in ["a.b.c", "a|b", ".txt", " a", "...", "eightchrs|"] {
            assert_eq!(name(text), None, "{text}");
        }
    }
}
