//! Reading a text file line by line, however people have saved it.
//!
//! A line ends with LF or CR LF, and may be of any length. A UTF-8 byte-order mark is passed over,
//! and Ctrl-Z ends the text.

use crate::named::Named;
use alloc::vec::Vec;
use dos::command::{Complaint, Outcome};
use dos::{Dos, File, Handle, Open};

const CTRL_Z: u8 = 0x1A;
const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF16_MARKS: [&[u8]; 2] = [b"\xFF\xFE", b"\xFE\xFF"];

pub struct Lines<'a, D: Dos> {
    file: File<'a, D>,
    name: Vec<u8>,
    buffer: Vec<u8>,
    /// Where the next line starts in the buffer.
    start: usize,
    has_read_all: bool,
}

impl<'a, D: Dos> Lines<'a, D> {
    pub fn open(dos: &'a D, name: &Named) -> Outcome<Self> {
        Self::new(File::open(dos, &name.path, Open::Read), &name.shown)
    }

    /// It keeps a handle of its own, so standard input may be redirected afterwards.
    pub fn stdin(dos: &'a D) -> Outcome<Self> {
        Self::new(File::duplicate(dos, Handle::STDIN), b"standard input")
    }

    pub fn new(file: dos::Result<File<'a, D>>, name: &[u8]) -> Outcome<Self> {
        let file = file.map_err(|error| Complaint::about(error, name))?;
        let name = name.to_vec();
        let mut lines = Self { file, name, buffer: Vec::new(), start: 0, has_read_all: false };
        lines.read_more()?;
        if UTF16_MARKS.iter().any(|mark| lines.buffer.starts_with(mark)) {
            return Err(Complaint::new(("Cannot read UTF-16 text - ", &lines.name)));
        }
        if lines.buffer.starts_with(UTF8_MARK) {
            lines.start = UTF8_MARK.len();
        }
        Ok(lines)
    }

    /// Whether somebody may be typing the lines, and waiting for the answer to each.
    pub fn is_device(&self) -> bool {
        self.file.is_device()
    }

    /// The file's size, or 0 for a device.
    pub fn size_hint(&self) -> usize {
        self.file.size().unwrap_or(0) as usize
    }

    fn read_more(&mut self) -> Outcome<()> {
        self.buffer.drain(..core::mem::take(&mut self.start));
        let known = self.buffer.len();
        let count = self.file.read_more(&mut self.buffer);
        self.has_read_all = count.map_err(|error| Complaint::about(error, &self.name))? == 0;
        if let Some(end) = self.buffer[known..].iter().position(|&byte| byte == CTRL_Z) {
            self.buffer.truncate(known + end);
            self.has_read_all = true;
        }
        Ok(())
    }

    /// The next line, without its end.
    pub fn read(&mut self) -> Outcome<Option<&[u8]>> {
        let mut searched = 0;
        let length = loop {
            let rest = &self.buffer[self.start..];
            match rest[searched..].iter().position(|&byte| byte == b'\n') {
                Some(end) => break searched + end + 1,
                None if self.has_read_all && rest.is_empty() => return Ok(None),
                None if self.has_read_all => break rest.len(),
                None => searched = rest.len(),
            }
            self.read_more()?;
        };
        let line = &self.buffer[self.start..][..length];
        self.start += length;
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        Ok(Some(line.strip_suffix(b"\r").unwrap_or(line)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use dos::fake::{Fake, decode};

    fn all(contents: &[u8]) -> Outcome<Vec<String>> {
        let dos = Fake::new().with_stdin(contents);
        let mut lines = Lines::stdin(&dos)?;
        Ok(std::iter::from_fn(|| lines.read().unwrap().map(decode)).collect())
    }

    #[test]
    fn every_way_of_saving_gives_the_same_lines() {
        for saved in [&b"a\r\n\r\nb\r\n"[..], b"a\n\nb", b"\xEF\xBB\xBFa\n\r\nb\r\n\x1Ajunk"] {
            assert_eq!(all(saved).unwrap(), ["a", "", "b"]);
        }
    }

    #[test]
    fn a_line_may_be_longer_than_any_buffer() {
        let long = "x".repeat(200_000);
        assert_eq!(all(format!("a\n{long}\nb").as_bytes()).unwrap(), ["a", &long, "b"]);
    }

    #[test]
    fn utf_16_is_named_as_the_cause() {
        let expected = Complaint::new("Cannot read UTF-16 text - standard input");
        assert_eq!(all(b"\xFF\xFEa\0"), Err(expected));
    }
}
