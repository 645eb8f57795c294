//! An image file as a block device that stays sparse, and whose writes can be undone.
//!
//! Writes reach the file at once and in order, so a process that is killed leaves no worse than a
//! power cut would.

use super::undo::Undo;
use anyhow::{Error, Result};
use os::interrupt;
use os::sparse::{Span, is_hole};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use vfs::{BlockDevice, DeviceError, Lba, SECTOR_SIZE};

pub struct ImageFile {
    file: File,
    bytes: u64,
    /// One for each [`Self::all_or_nothing`] that is under way.
    undos: Vec<Undo>,
    old_contents: Vec<u8>,
    /// What the host said, of which a [`DeviceError`] tells nothing.
    failure: Option<io::Error>,
}

impl ImageFile {
    pub fn new(file: File) -> io::Result<Self> {
        let bytes = file.metadata()?.len();
        Ok(Self { file, bytes, undos: Vec::new(), old_contents: Vec::new(), failure: None })
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    pub fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        read_at(&self.file, offset, buffer)
    }

    /// Does `work`, and leaves the file as it was if that fails.
    pub fn all_or_nothing<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let modified = self.file.metadata()?.modified()?;
        self.undos.push(Undo::new());
        let result = self.explained(work);
        match (result, self.undos.pop()) {
            (Err(error), Some(undo)) => match undo.apply(&self.file) {
                Ok(()) => {
                    // Only a file's owner may set its time, which matters to `make` and no more.
                    let _ = self.file.set_modified(modified);
                    Err(error)
                }
                Err(failure) => Err(error.context(format!("left half changed ({failure})"))),
            },
            (result, _) => result,
        }
    }

    /// Does `work`, and reports a failure of the host in the host's own words.
    pub fn explained<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        work(self).map_err(|error| self.failure.take().map_or(error, Error::from))
    }

    fn write_at(&mut self, offset: u64, data: &[u8]) -> io::Result<()> {
        let span = Span { offset, length: data.len() };
        let mut undos = self.undos.iter_mut().filter(|undo| !undo.has(span)).peekable();
        let writes_zeros = is_zeros(data);
        if writes_zeros || undos.peek().is_some() {
            let old = nonzero_contents(&self.file, span, &mut self.old_contents)?;
            if writes_zeros && old.is_none() {
                return Ok(());
            }
            undos.try_for_each(|undo| undo.note(span, old))?;
        }
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.write_all(data)
    }

    fn transfer(
        &mut self,
        start: Lba,
        length: usize,
        transfer: impl FnOnce(&mut Self, u64) -> io::Result<()>,
    ) -> Result<(), DeviceError> {
        if start.0.saturating_add((length / SECTOR_SIZE) as u64) > self.sectors() {
            return Err(DeviceError::SectorNotFound);
        }
        let transferred =
            interrupt::check().and_then(|()| transfer(self, start.0 * SECTOR_SIZE as u64));
        transferred.map_err(|failure| {
            self.failure.get_or_insert(failure);
            DeviceError::Failed
        })
    }
}

impl BlockDevice for ImageFile {
    fn sectors(&self) -> u64 {
        self.bytes / SECTOR_SIZE as u64
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
        self.transfer(start, buffer.len(), |file, offset| file.read_at(offset, buffer))
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
        self.transfer(start, data.len(), |file, offset| file.write_at(offset, data))
    }
}

fn read_at(mut file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}

fn is_zeros(bytes: &[u8]) -> bool {
    static ZEROS: [u8; 4096] = [0; 4096];
    bytes.chunks(ZEROS.len()).all(|chunk| chunk == &ZEROS[..chunk.len()])
}

fn nonzero_contents<'a>(
    file: &File,
    span: Span,
    buffer: &'a mut Vec<u8>,
) -> io::Result<Option<&'a [u8]>> {
    /// Holes are made of the host's blocks, and a span shares its first with the one before it.
    const HOST_BLOCK: u64 = 4096;
    buffer.resize(buffer.len().max(span.length), 0);
    let contents = &mut buffer[..span.length];
    let rest = span.offset.next_multiple_of(HOST_BLOCK);
    let head = &mut contents[..span.length.min((rest - span.offset) as usize)];
    if is_hole(file, Span { offset: rest, length: span.length - head.len() }) {
        read_at(file, span.offset, head)?;
        if is_zeros(head) {
            return Ok(None);
        }
    }
    read_at(file, span.offset, contents)?;
    Ok(Some(&*contents).filter(|contents| !is_zeros(contents)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_byte_is_found_wherever_it_lies_in_a_sparse_span() {
        let span = Span { offset: 4096 + 512, length: 3 * 4096 };
        let end = span.offset + span.length as u64;
        for place in [span.offset - 1, span.offset, 2 * 4096 - 1, 2 * 4096, end - 1, end] {
            let mut file = tempfile::tempfile().unwrap();
            file.set_len(1 << 20).unwrap();
            file.seek(SeekFrom::Start(place)).unwrap();
            file.write_all(&[1]).unwrap();
            let mut buffer = Vec::new();
            let contents = nonzero_contents(&file, span, &mut buffer).unwrap();
            let found = contents.and_then(|bytes| bytes.iter().position(|&byte| byte == 1));
            let expected = (span.offset..end).position(|offset| offset == place);
            assert_eq!((found, contents.is_some()), (expected, expected.is_some()), "{place}");
        }
    }
}
