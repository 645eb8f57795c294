//! File names as commands take them: an 8.3 name means what it did in MS-DOS 6.22, and any other
//! what it does with long names.

use super::words::{split_where, unquote};
use alloc::vec::Vec;
use dos::arguments::{Argument, Arguments, split};
use dos::path;

/// An 8.3 name without quotes goes to capitals, and `PRN:` is `PRN`.
pub fn of_text(mut text: Vec<u8>, is_quoted: bool) -> Vec<u8> {
    if text.len() > 2 && text.ends_with(b":") {
        text.pop();
    }
    let (directory, name) = path::split(path::trim_separator(&text));
    let name_start = directory.len();
    if !is_quoted && path::is_short(name) && !path::has_wildcards(name) {
        text[name_start..].make_ascii_uppercase();
    }
    text
}

pub fn of_word(word: &[u8]) -> Vec<u8> {
    of_text(unquote(word), word.contains(&b'"'))
}

/// A command's tail, all of whose words are file names.
pub fn arguments(tail: &[u8]) -> Arguments {
    let mut arguments = Arguments::default();
    for argument in split(tail) {
        match argument {
            Argument::Word { text, is_quoted } => arguments.words.push(of_text(text, is_quoted)),
            Argument::Switch(text) => arguments.switches.push(text),
        }
    }
    arguments
}

/// The path as a DOS without long names reads it: `WORDPERFECT` is `WORDPERF`.
pub fn cut_short(given: &[u8]) -> Vec<u8> {
    let rest = path::without_drive(given);
    let parts = rest.split(|&byte| path::is_separator(byte)).map(|part| {
        let (base, extension) = split_where(part, |byte| byte == b'.');
        [base.get(..8).unwrap_or(base), extension.get(..4).unwrap_or(extension)].concat()
    });
    [&given[..given.len() - rest.len()], &parts.collect::<Vec<_>>().join(&b'\\')].concat()
}
