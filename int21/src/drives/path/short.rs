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

pub(super) fn step(text: &[u8], code_page: CodePage) -> Option<Step> {
    match text {
        b"." => Some(Step::Up(0)),
        b".." => Some(Step::Up(1)),
        _ => parse_short_name(text, code_page).map(|name| Step::Down(Part::Short(name))),
    }
}

pub fn parse_short_name(text: &[u8], code_page: CodePage) -> Option<ShortName> {
    let dot = text.iter().position(|&byte| byte == b'.').unwrap_or(text.len());
    let (base, extension) = (&text[..dot], text.get(dot + 1..).unwrap_or_default());
    let mut name = [b' '; 11];
    fill_field(&mut name[..8], base, code_page);
    fill_field(&mut name[8..], extension, code_page);
    let is_valid = name[0] != b' ' && base.iter().chain(extension).all(|&byte| is_name_byte(byte));
    is_valid.then_some(ShortName(name))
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
