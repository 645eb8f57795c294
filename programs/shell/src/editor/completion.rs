//! What Tab does to a line, given the names that could stand at the cursor.

use super::history::starts_alike;
use crate::syntax::words::{command_name, is_delimiter, quote, unquote};
use alloc::vec::Vec;
use dos::text::Text;

/// What kind of name the line needs at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Command,
    Directory,
    File,
}

/// The word that ends at the cursor.
pub struct Word {
    pub start: usize,
    pub wanted: Wanted,
    /// Up to the last backslash or colon, without quotes.
    pub directory: Vec<u8>,
    pub prefix: Vec<u8>,
}

impl Word {
    pub fn before(text: &[u8]) -> Self {
        let (mut start, mut command_start, mut quoted) = (0, 0, false);
        for (index, &byte) in text.iter().enumerate() {
            quoted ^= byte == b'"';
            if !quoted && (is_delimiter(byte) || b"<>|+(".contains(&byte)) {
                start = index + 1;
                command_start = if byte == b'|' { start } else { command_start };
            }
        }
        let (command, tail) = command_name(&text[command_start..]);
        let is =
            |names: &[&str]| names.iter().any(|name| command.eq_ignore_ascii_case(name.as_bytes()));
        let wanted = if !tail.is_empty() && is(&["CD", "CHDIR", "RD", "RMDIR", "MD", "MKDIR"]) {
            start = start.max(text.len() - tail.len());
            Wanted::Directory
        } else if text[command_start..start].trim_ascii().is_empty()
            || is(&["CALL", "LH", "HELP"]) && tail.trim_ascii_start().len() == text.len() - start
        {
            Wanted::Command
        } else {
            Wanted::File
        };
        let mut directory = unquote(&text[start..]);
        let name_start = directory.iter().rposition(|byte| b"\\:".contains(byte));
        let prefix = directory.split_off(name_start.map_or(0, |at| at + 1));
        Self { start, wanted, directory, prefix }
    }

    /// Keeps the names that fit, in order and each once.
    pub fn narrow(&self, names: &mut Vec<Vec<u8>>) {
        names.retain(|name| starts_alike(name, &self.prefix));
        crate::sort::by(names, &|one, other| crate::sort::without_case(one, other));
        names.dedup_by(|one, other| one.eq_ignore_ascii_case(other));
    }

    /// What replaces the word, if the names agree on more than it has. A directory's name ends in
    /// a backslash.
    pub fn completed(&self, names: &[Vec<u8>]) -> Option<Vec<u8>> {
        let (first, last) = (names.first()?, names.last()?);
        let shared = first.iter().zip(last).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
        let mut word = quote(&[&self.directory, &first[..shared]].concat());
        if names.len() == 1 && !first.ends_with(b"\\") {
            word.push(b' ');
        }
        (names.len() == 1 || shared > self.prefix.len()).then_some(word)
    }
}

/// The names in columns, cut short if they would scroll the line out of sight.
pub fn table(names: &[Vec<u8>], columns: usize) -> Vec<u8> {
    const MOST_ROWS: usize = 20;
    let width = names.iter().map(Vec::len).max().unwrap_or(0) + 2;
    let per_row = (columns.saturating_sub(1) / width).max(1);
    let mut text = Vec::new();
    for row in names.chunks(per_row).take(MOST_ROWS) {
        let start = text.len();
        for (index, name) in row.iter().enumerate() {
            text.resize(start + index * width, b' ');
            text.extend_from_slice(name);
        }
        text.extend_from_slice(b"\r\n");
    }
    if let Some(more @ 1..) = names.len().checked_sub(per_row * MOST_ROWS) {
        ("and ", more, " more\n").append_to(&mut text);
    }
    text
}
