//! Reading and matching long names as Windows 95 does.

use super::{Part, Step};
use alloc::vec::Vec;
use vfs::{CodePage, MAX_LONG_NAME, fold_case};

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

/// `*` stands for any text, dots included. A name without a dot also counts as ending in one.
pub fn matches_long_pattern(name: &str, pattern: &str) -> bool {
    if pattern == "*" || pattern == "*.*" {
        return true;
    }
    let pattern: Vec<char> = pattern.chars().map(fold_case).collect();
    let mut letters: Vec<char> = name.chars().map(fold_case).collect();
    glob(&letters, &pattern) || {
        letters.push('.');
        !name.contains('.') && glob(&letters, &pattern)
    }
}

/// Goes back only to the last star, so the time is at most the product of the two lengths.
fn glob(name: &[char], pattern: &[char]) -> bool {
    let (mut at, mut next, mut star) = (0, 0, None);
    loop {
        match (pattern.get(next), name.get(at)) {
            (None, None) => return true,
            (Some('*'), _) => (next, star) = (next + 1, Some((next + 1, at))),
            // As in an 8.3 pattern, `?` also stands for nothing at the end of a field.
            (Some('?'), None | Some('.')) => next += 1,
            (Some(wanted), Some(letter)) if wanted == letter || *wanted == '?' => {
                (at, next) = (at + 1, next + 1)
            }
            _ => match star {
                Some((after, from)) if from < name.len() => {
                    (next, at, star) = (after, from + 1, Some((after, from + 1)))
                }
                _ => return false,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stars_cross_dots_and_case_is_ignored() {
        for (name, pattern) in [
            ("a.b.c", "*.C"),
            ("readme.txt", "*ME*"),
            ("plain", "p*.*"),
            ("plain", "*."),
            ("ab.c", "a???.???"),
        ] {
            assert!(matches_long_pattern(name, pattern), "{name} {pattern}");
        }
        for (name, pattern) in [("a.b.c", "*.b"), ("a.txt", "*."), ("abc", "a?"), ("abc", "*x*")] {
            assert!(!matches_long_pattern(name, pattern), "{name} {pattern}");
        }
    }

    #[test]
    fn final_dots_and_spaces_are_dropped() {
        assert_eq!(step(b"a b. .", CodePage::Cp437), Some(Step::Down(Part::Long("a b".into()))));
        assert_eq!(step(b"...", CodePage::Cp437), Some(Step::Up(2)));
    }
}
