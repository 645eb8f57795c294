//! What an image held before each write, so that a command that fails can put it back.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use tempfile::SpooledTempFile;

/// Older contents than this go to an unnamed temporary file.
const KEPT_IN_MEMORY: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Span {
    pub offset: u64,
    pub length: usize,
}

pub struct Undo {
    /// Each with the place of its contents in `saved`, unless they were zeros.
    steps: Vec<(Span, Option<u64>)>,
    spans: HashSet<Span>,
    saved: SpooledTempFile,
}

impl Undo {
    pub fn new() -> Self {
        let saved = SpooledTempFile::new(KEPT_IN_MEMORY);
        Self { steps: Vec::new(), spans: HashSet::new(), saved }
    }

    pub fn has(&self, span: Span) -> bool {
        self.spans.contains(&span)
    }

    /// Notes what a span holds: these bytes, or zeros.
    pub fn note(&mut self, span: Span, contents: Option<&[u8]>) -> io::Result<()> {
        let mut place = None;
        if let Some(contents) = contents {
            place = Some(self.saved.stream_position()?);
            self.saved.write_all(contents).map_err(|error| {
                io::Error::other(format!("cannot keep the old contents in TMPDIR: {error}"))
            })?;
        }
        self.steps.push((span, place));
        self.spans.insert(span);
        Ok(())
    }

    pub fn apply(mut self, file: &File) -> io::Result<()> {
        let mut contents = Vec::new();
        for (span, place) in self.steps.into_iter().rev() {
            if place.is_none() && punch_hole(file, span) {
                continue;
            }
            contents.clear();
            contents.resize(span.length, 0);
            if let Some(place) = place {
                self.saved.seek(SeekFrom::Start(place))?;
                self.saved.read_exact(&mut contents)?;
            }
            put_back(file, span.offset, &contents)?;
        }
        Ok(())
    }
}

/// The write that failed the command may fail again, and then it has changed nothing there.
fn put_back(file: &File, offset: u64, contents: &[u8]) -> io::Result<()> {
    file.write_all_at(contents, offset).or_else(|error| {
        let mut found = vec![0; contents.len()];
        file.read_exact_at(&mut found, offset)?;
        if found == contents { Ok(()) } else { Err(error) }
    })
}

/// Makes a span read as zeros and take no space, where the host can.
#[cfg(target_os = "linux")]
fn punch_hole(file: &File, span: Span) -> bool {
    use rustix::fs::{FallocateFlags, fallocate};
    let mode = FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE;
    fallocate(file, mode, span.offset, span.length as u64).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn punch_hole(_: &File, _: Span) -> bool {
    false
}
