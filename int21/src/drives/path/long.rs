//! Reading long names as Windows 95 does.

use super::{Part, Step};
use vfs::{CodePage, MAX_LONG_NAME};

pub(super) fn step(text: &[u8], code_page: CodePage) -> Option<Step> {
    if !text.is_empty() && text.iter().all(|&byte| byte == b'.') {
        return Some(Step::Up(text.len() - 1));
    }
    let mut name = code_page.decode_all(text);
    // In a pattern, a final dot asks for names without an extension.
    let keeps_dot = name.contains(['*', '?']);
    name.truncate(name.trim_end_matches(|last| last == ' ' || last == '.' && !keeps_dot).len());
    let is_valid = (1..=MAX_LONG_NAME).contains(&name.chars().count())
        && !name.contains(|character: char| character < ' ' || "\":<>|".contains(character));
    is_valid.then_some(Step::Down(Part::Long(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn final_dots_and_spaces_are_dropped() {
        assert_eq!(step(b"a b. .", CodePage::Cp437), Some(Step::Down(Part::Long("a b".into()))));
        assert_eq!(step(b"...", CodePage::Cp437), Some(Step::Up(2)));
    }
}
