//! CONFIG.SYS as people save it, cut into numbered lines of a keyword and a value.

use alloc::string::String;
use alloc::vec::Vec;
use vfs::CodePage;

const CTRL_Z: u8 = 0x1A;

#[derive(Clone)]
pub struct Line {
    pub number: usize,
    /// In capitals. A block's heading is a keyword, with its brackets.
    pub keyword: Vec<u8>,
    pub value: Vec<u8>,
}

/// A file that starts with a byte-order mark, in the code page.
fn decoded(file: &[u8]) -> Vec<u8> {
    let utf_16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match file {
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        [0xFF, 0xFE, rest @ ..] | rest @ [1..=0xFF, 0, ..] => utf_16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..=0xFF, ..] => utf_16(rest, u16::from_be_bytes),
        _ => return file.into(),
    };
    text.chars().map(|letter| CodePage::Cp437.encode(letter).unwrap_or(b'?')).collect()
}

/// The lines that say something.
pub fn lines(file: &[u8]) -> Vec<Line> {
    let text = decoded(file);
    let text = text.split(|&byte| byte == CTRL_Z).next().unwrap_or_default();
    let physical = text
        .split(|&byte| byte == b'\n')
        .flat_map(|line| line.trim_ascii_end().split(|&byte| byte == b'\r'));
    physical.zip(1..).filter_map(|(text, number)| line(text.trim_ascii(), number)).collect()
}

fn line(text: &[u8], number: usize) -> Option<Line> {
    let is_heading = text.starts_with(b"[");
    let length = text.iter().take_while(|byte| is_heading || !b" \t=".contains(byte)).count();
    let (keyword, rest) = (text[..length].to_ascii_uppercase(), text[length..].trim_ascii_start());
    // A question mark asks the user in MS-DOS. Here the answer is always yes.
    let keyword = keyword.strip_suffix(b"?").unwrap_or(&keyword).to_vec();
    let value = rest.strip_prefix(b"=").unwrap_or(rest).trim_ascii_start().to_vec();
    let is_comment =
        text.is_empty() || keyword == b"REM" || text.starts_with(b";") || text.starts_with(b"::");
    (!is_comment).then_some(Line { number, keyword, value })
}

/// The values between commas or blanks.
pub fn fields(value: &[u8]) -> impl Iterator<Item = &[u8]> {
    value
        .split(|&byte| byte == b',')
        .map(|field| field.trim_ascii().split(u8::is_ascii_whitespace).next().unwrap_or_default())
}
