//! What an image held before each write, so that a command that fails can put it back.

use os::sparse::{Span, punch_hole};
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use tempfile::SpooledTempFile;

/// Older contents than this go to an unnamed temporary file.
const KEPT_IN_MEMORY: usize = 64 << 20;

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
fn put_back(mut file: &File, offset: u64, contents: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(contents).or_else(|error| {
        let mut found = vec![0; contents.len()];
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(&mut found)?;
        if found == contents { Ok(()) } else { Err(error) }
    })
}
