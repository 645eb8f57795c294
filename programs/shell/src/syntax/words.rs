//! Splits text into words. Quotes hold a word together.

use alloc::vec::Vec;
pub use dos::arguments::is_delimiter;

pub fn skip_delimiters(text: &[u8]) -> &[u8] {
    split_where(text, |byte| !is_delimiter(byte)).1
}

/// Splits before the first byte that `ends` picks, or at the end.
pub fn split_where(text: &[u8], ends: impl Fn(u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|&byte| ends(byte)).unwrap_or(text.len()))
}

/// As [`split_where`], but blind to what stands between quotes. A quote with no partner is an
/// ordinary character.
pub fn split_unquoted(text: &[u8], ends: fn(u8) -> bool) -> (&[u8], &[u8]) {
    let mut index = 0;
    while let Some(&byte) = text.get(index).filter(|&&byte| !ends(byte)) {
        index += 1;
        if byte == b'"' {
            index += text[index..].iter().position(|&byte| byte == b'"').map_or(0, |at| at + 1);
        }
    }
    text.split_at(index)
}

/// The first word, with its quotes, and all that follows it.
pub fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    split_unquoted(skip_delimiters(text), is_delimiter)
}

/// As [`first_word`], but a slash starts a new word: `DIR/W` is two.
pub fn first_argument(text: &[u8]) -> (&[u8], &[u8]) {
    let text = skip_delimiters(text);
    let slash = usize::from(text.starts_with(b"/"));
    let (word, _) = split_unquoted(&text[slash..], |byte| is_delimiter(byte) || byte == b'/');
    text.split_at(slash + word.len())
}

/// The parameters of a batch file, or the set of a FOR.
pub fn words(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    core::iter::from_fn(move || {
        let word;
        (word, text) = first_word(text);
        (!word.is_empty()).then_some(word)
    })
}

/// What may be the name of a built-in command, and the rest. It ends where an FCB's name does, so
/// `CD..`, `ECHO.` and `PATH=X` need no space.
pub fn command_name(text: &[u8]) -> (&[u8], &[u8]) {
    split_where(skip_delimiters(text), |byte| byte <= b' ' || b".\"/\\[]:+=;,".contains(&byte))
}

pub fn unquote(word: &[u8]) -> Vec<u8> {
    word.iter().copied().filter(|&byte| byte != b'"').collect()
}

/// The name as one word: in quotes if it needs them.
pub fn quote(name: &[u8]) -> Vec<u8> {
    let needed = name.iter().any(|&byte| is_delimiter(byte) || byte == b'+');
    if needed { [b"\"", name, b"\""].concat() } else { name.to_vec() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_hold_a_word_together() {
        let found: Vec<_> = words(b" a,\"b c\"d;e=f/g \"h i").collect();
        assert_eq!(found, [&b"a"[..], b"\"b c\"d", b"e", b"f/g", b"\"h", b"i"]);
    }

    #[test]
    fn a_command_name_needs_no_space_after_it() {
        assert_eq!(command_name(b" ;cd..\\x"), (&b"cd"[..], &b"..\\x"[..]));
        assert_eq!(command_name(b"set-up now").0, b"set-up");
    }
}
