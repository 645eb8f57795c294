//! The words, numbers and strings of a case file.

use vfs::CodePage;

const ESCAPES: [(u8, u8); 5] =
    [(b'r', b'\r'), (b'n', b'\n'), (b'0', 0), (b'"', b'"'), (b'`', b'`')];

/// Splits a line at the blanks outside strings.
pub fn words(line: &str) -> Vec<&str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let separates = |character: char| {
        is_quoted ^= character == '"' && !is_escaped;
        is_escaped = character == '`' && !is_escaped;
        character.is_whitespace() && !is_quoted
    };
    line.split(separates).filter(|word| !word.is_empty()).collect()
}

pub fn hex(digits: &str) -> usize {
    usize::from_str_radix(digits, 16).unwrap_or_else(|_| panic!("{digits:?} is not a number"))
}

/// The bytes of `"text"` or `"text"*count`.
pub fn unquote(word: &str) -> Vec<u8> {
    let parts = word.strip_prefix('"').and_then(|rest| rest.rsplit_once('"'));
    let (text, times) = parts.unwrap_or_else(|| panic!("{word} is not a string"));
    let (mut rest, mut bytes) = (text.bytes(), Vec::new());
    while let Some(byte) = rest.next() {
        bytes.push(if byte == b'`' { unescape(&mut rest) } else { byte });
    }
    bytes.repeat(times.strip_prefix('*').map_or(1, hex))
}

fn unescape(rest: &mut impl Iterator<Item = u8>) -> u8 {
    match rest.next() {
        Some(b'x') => hex(&rest.take(2).map(char::from).collect::<String>()) as u8,
        name => ESCAPES.iter().find(|escape| Some(escape.0) == name).expect("unknown escape").1,
    }
}

/// A string's bytes, read in code page 437.
pub fn string(word: &str) -> String {
    CodePage::Cp437.decode_all(&unquote(word))
}

pub fn to_code_page(text: &str) -> Vec<u8> {
    text.chars().map(|character| CodePage::Cp437.encode(character).unwrap()).collect()
}

pub fn quote(bytes: &[u8]) -> String {
    let spell = |&byte: &u8| match ESCAPES.iter().find(|escape| escape.1 == byte) {
        Some(&(name, _)) => format!("`{}", char::from(name)),
        None if (b' '..=b'~').contains(&byte) => char::from(byte).into(),
        None => format!("`x{byte:02X}"),
    };
    format!("\"{}\"", bytes.iter().map(spell).collect::<String>())
}
