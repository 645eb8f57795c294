//! Wildcards: which names a search finds, and which name REN and COPY make for `*.BAK` or `X??.*`.

use crate::{CodePage, ShortName, fold_case};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern<'a> {
    /// From the classic calls, for short names alone.
    Short(ShortName),
    /// As in Windows 95, for an entry's long name or its short one, which is in this code page.
    Long(&'a str, CodePage),
}

impl Pattern<'_> {
    pub const ALL: Self = Self::Short(ShortName([b'?'; 11]));

    #[inline]
    pub fn fits(&self, short: &ShortName, long: Option<&str>) -> bool {
        match *self {
            Self::Short(pattern) => short.matches(&pattern),
            Self::Long(pattern, code_page) => {
                long.is_some_and(|long| matches_long_pattern(long, pattern))
                    || matches_long_pattern(&short.decode(code_page), pattern)
            }
        }
    }
}

/// `*` stands for any text, dots included. A name without a dot also counts as ending in one.
fn matches_long_pattern(name: &str, pattern: &str) -> bool {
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

/// A name's two parts, without the last dot between them.
fn split_extension<T: PartialEq + From<u8>>(name: &[T]) -> (&[T], Option<&[T]>) {
    match name.iter().rposition(|letter| *letter == T::from(b'.')) {
        Some(dot) => (&name[..dot], Some(&name[dot + 1..])),
        None => (name, None),
    }
}

/// Fills each `?` and `*` of the pattern from the same place in the name. The letters are bytes of
/// a code page, or characters.
pub fn fill_wildcards<T: Copy + PartialEq + From<u8>>(pattern: &[T], name: &[T]) -> Vec<T> {
    let (base_pattern, Some(extension_pattern)) = split_extension(pattern) else {
        return fill_part(pattern, name);
    };
    let (base, extension) = split_extension(name);
    let mut filled = fill_part(base_pattern, base);
    let extension = fill_part(extension_pattern, extension.unwrap_or_default());
    if !extension.is_empty() {
        filled.push(T::from(b'.'));
        filled.extend_from_slice(&extension);
    }
    filled
}

fn fill_part<T: Copy + PartialEq + From<u8>>(pattern: &[T], part: &[T]) -> Vec<T> {
    let mut filled = Vec::new();
    for (index, &wanted) in pattern.iter().enumerate() {
        if wanted == T::from(b'*') {
            filled.extend_from_slice(part.get(index..).unwrap_or_default());
            break;
        }
        filled.extend(if wanted == T::from(b'?') { part.get(index) } else { Some(&wanted) });
    }
    filled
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
}
