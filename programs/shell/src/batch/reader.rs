//! Reads a batch file line by line, and finds its labels.
//!
//! As in MS-DOS only a position is kept between lines, so a file may change while it runs. What was
//! read ahead stays in use until [`Reader::forget`], which the shell calls after any command that
//! could have changed it.

use super::encoding::Encoding;
use crate::syntax::MAX_LINE;
use crate::syntax::words::{is_delimiter, skip_delimiters, split_where};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use dos::{CodePage, Timestamp};

pub const WINDOW: usize = 2048;
const CTRL_Z: u32 = 0x1A;
const CARRIAGE_RETURN: u32 = 0x0D;
const LINE_FEED: u32 = 0x0A;
/// The most bytes that a character takes in any encoding.
const WIDEST: usize = 4;

/// A file's size and time, which tell whether it has changed.
pub type Version = (u32, Timestamp);

pub trait Source {
    type Error;
    /// [`WINDOW`] bytes, or fewer at the end of the file.
    fn read_at(&mut self, position: u32) -> Result<Vec<u8>, Self::Error>;
    fn version(&mut self) -> Option<Version>;
    fn code_page(&mut self) -> CodePage;
}

/// Only a label's first eight characters count, in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label(u64);

impl Label {
    /// The label that a GOTO names, with or without its colon.
    pub fn named(text: &[u8]) -> Self {
        let start = split_where(text, |byte| !is_delimiter(byte) && byte != b':').1;
        let name = split_where(start, |byte| is_delimiter(byte) || byte == b':').0;
        Self(
            name.iter()
                .take(8)
                .fold(0, |key, byte| key << 8 | u64::from(byte.to_ascii_uppercase())),
        )
    }

    fn of_line(line: &[u8]) -> Option<Self> {
        let name = skip_delimiters(skip_delimiters(line).strip_prefix(b":")?);
        name.first().is_some_and(|&first| first != b':').then(|| Self::named(name))
    }
}

/// The labels in the part of the file that has been searched, so that no part is searched twice.
#[derive(Default)]
struct Index {
    lines: BTreeMap<Label, u32>,
    searched: u32,
    version: Option<Version>,
    version_is_fresh: bool,
}

#[derive(Default)]
pub struct Reader {
    position: u32,
    /// The last line ran into the end of the file, so the file is not needed any more.
    finished: bool,
    encoding: Option<Encoding>,
    /// Its position, and the bytes.
    window: Option<(u32, Vec<u8>)>,
    index: Index,
}

impl Reader {
    pub fn forget(&mut self) {
        self.window = None;
        self.index.version_is_fresh = false;
    }

    /// Of an overlong line it gives enough to show that it is longer than [`MAX_LINE`].
    pub fn next_line<S: Source>(&mut self, source: &mut S) -> Result<Option<Vec<u8>>, S::Error> {
        if self.finished {
            return Ok(None);
        }
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None => Encoding::detect(self.ahead(source, 1)?),
        };
        self.encoding = Some(encoding);
        let width = encoding.width();
        let mut line = Vec::new();
        loop {
            let bytes = self.ahead(source, width)?.get(..width);
            let unit = bytes.map_or(CTRL_Z, |bytes| encoding.unit(bytes));
            match unit {
                CTRL_Z if line.is_empty() => return Ok(None),
                0 | CTRL_Z | CARRIAGE_RETURN | LINE_FEED => {}
                _ if line.len() > (MAX_LINE + 1) * WIDEST => {}
                _ => line.extend(bytes.into_iter().flatten()),
            }
            self.position += width as u32;
            self.finished = unit == CTRL_Z;
            if unit == CARRIAGE_RETURN {
                let next = self.ahead(source, width)?.get(..width);
                if next.is_some_and(|bytes| encoding.unit(bytes) == LINE_FEED) {
                    self.position += width as u32;
                }
            }
            if matches!(unit, CTRL_Z | CARRIAGE_RETURN | LINE_FEED) {
                return Ok(Some(encoding.decode(line, || source.code_page())));
            }
        }
    }

    /// The bytes from the position on: at least `wanted`, unless the file ends first.
    fn ahead<S: Source>(&mut self, source: &mut S, wanted: usize) -> Result<&[u8], S::Error> {
        let position = self.position;
        let window = self.window.take().filter(|(start, bytes)| {
            let rest = position.checked_sub(*start).and_then(|skip| bytes.get(skip as usize..));
            rest.is_some_and(|rest| rest.len() >= wanted || bytes.len() < WINDOW)
        });
        let (start, bytes) = self.window.insert(match window {
            Some(window) => window,
            None => (position, source.read_at(position)?),
        });
        Ok(&bytes[(position - *start) as usize..])
    }

    /// Moves to the line after the first with this label, if there is one.
    pub fn go_to<S: Source>(&mut self, source: &mut S, label: Label) -> Result<bool, S::Error> {
        if !self.index.version_is_fresh {
            let version = source.version();
            if version != self.index.version {
                self.index = Index { version, ..Index::default() };
            }
            self.index.version_is_fresh = true;
        }
        if self.search(source, label)? {
            return Ok(true);
        }
        // A file can change and keep both its size and its time.
        self.index = Index::default();
        self.search(source, label)
    }

    fn search<S: Source>(&mut self, source: &mut S, label: Label) -> Result<bool, S::Error> {
        self.finished = false;
        if let Some(&position) = self.index.lines.get(&label) {
            self.position = position;
            return Ok(
                self.next_line(source)?.and_then(|line| Label::of_line(&line)) == Some(label)
            );
        }
        self.position = self.index.searched;
        while let Some(line) = self.next_line(source)? {
            let start = core::mem::replace(&mut self.index.searched, self.position);
            if let Some(found) = Label::of_line(&line) {
                self.index.lines.entry(found).or_insert(start);
                if found == label {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct File {
        bytes: Vec<u8>,
        reads: usize,
    }

    impl Source for File {
        type Error = ();

        fn read_at(&mut self, position: u32) -> Result<Vec<u8>, ()> {
            self.reads += 1;
            Ok(self.bytes.iter().skip(position as usize).take(WINDOW).copied().collect())
        }

        fn version(&mut self) -> Option<Version> {
            Some((self.bytes.len() as u32, Timestamp::default()))
        }

        fn code_page(&mut self) -> CodePage {
            CodePage::Cp437
        }
    }

    fn open(bytes: impl Into<Vec<u8>>) -> (Reader, File) {
        (Reader::default(), File { bytes: bytes.into(), reads: 0 })
    }

    fn lines(bytes: impl Into<Vec<u8>>) -> Vec<Vec<u8>> {
        let (mut reader, mut file) = open(bytes);
        core::iter::from_fn(|| reader.next_line(&mut file).unwrap()).collect()
    }

    fn line_after(reader: &mut Reader, file: &mut File, label: &str) -> Option<Vec<u8>> {
        reader.go_to(file, Label::named(label.as_bytes())).unwrap().then_some(())?;
        reader.next_line(file).unwrap()
    }

    #[test]
    fn every_kind_of_line_end_gives_the_same_lines() {
        for text in ["a\r\n\r\nb\r\n", "a\n\nb", "a\r\rb\r", "a\n\r\nb\x1Ac\n", "a\n\nb\n\x1A"] {
            assert_eq!(lines(text), [&b"a"[..], b"", b"b"], "{text:?}");
        }
    }

    #[test]
    fn unicode_becomes_the_code_page() {
        let text = "\u{FEFF}é€\r\nb";
        let units = || text.encode_utf16();
        for bytes in [
            text.bytes().collect::<Vec<_>>(),
            units().flat_map(u16::to_le_bytes).collect(),
            units().flat_map(u16::to_be_bytes).collect(),
            units().skip(1).flat_map(|unit| u32::from(unit).to_le_bytes()).collect(),
        ] {
            assert_eq!(lines(bytes), [&b"\x82\xE2\x82\xAC"[..], b"b"]);
        }
        assert_eq!(lines(*b"a\0\n\0b\0"), [b"a", b"b"]);
    }

    #[test]
    fn a_line_end_may_straddle_the_window() {
        let long = "x".repeat(WINDOW - 1);
        assert_eq!(lines(long.clone() + "\r\nb"), [long.as_bytes(), b"b"]);
    }

    #[test]
    fn an_endless_line_takes_bounded_memory() {
        let read = lines("x".repeat(100_000) + "\nb");
        assert!((MAX_LINE + 1..40_000).contains(&read[0].len()));
        assert_eq!(read[1], b"b");
    }

    #[test]
    fn the_first_label_that_agrees_in_eight_characters_is_found() {
        let (mut reader, mut file) = open("::end\n0\n :Longlabel1 x\n1\n:longlabel2\n2\n: end\n3");
        assert_eq!(line_after(&mut reader, &mut file, " :END").unwrap(), b"3");
        assert_eq!(line_after(&mut reader, &mut file, "longlabel2").unwrap(), b"1");
        assert_eq!(line_after(&mut reader, &mut file, "long"), None);
    }

    #[test]
    fn labels_are_found_again_after_the_file_changes() {
        let (mut reader, mut file) = open(":a\n1\n:b\n2\n");
        assert_eq!(line_after(&mut reader, &mut file, "b").unwrap(), b"2");
        file.bytes = b":b\n3\n:a\n4\n".to_vec();
        reader.forget();
        assert_eq!(line_after(&mut reader, &mut file, "b").unwrap(), b"3");
    }

    #[test]
    fn jumping_through_a_long_file_reads_it_a_bounded_number_of_times() {
        let text: String = (0..3000).map(|index| format!(":L{index}\nECHO {index}\n")).collect();
        let (mut reader, mut file) = open(text);
        for index in 0..3000 {
            reader.forget();
            let line = line_after(&mut reader, &mut file, &format!("L{index}")).unwrap();
            assert_eq!(line, format!("ECHO {index}").as_bytes());
        }
        assert_eq!(file.reads, 3000);
    }
}
