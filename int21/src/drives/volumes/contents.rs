//! Open files. Each operation sees the bytes that wait, and each change ends what was read ahead.

use super::Volumes;
use crate::drives::Letter;
use crate::error::Result;
use crate::machine::Processor;
use abi::FarPtr;
use vfs::{Entry, FileId, FileSystem, Metadata};

/// An open file. It is the same however often the file is opened, and each open needs its close.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct File {
    pub(super) drive: Letter,
    pub(super) id: FileId,
}

impl File {
    pub fn drive(self) -> Letter {
        self.drive
    }

    /// What tells it from the other open files.
    pub fn identifier(self) -> [u32; 2] {
        [self.drive.0.into(), self.id.0]
    }
}

impl<M: Processor> Volumes<M> {
    pub fn open(&mut self, drive: Letter, entry: &Entry) -> Result<File> {
        self.on(drive, |files| files.open(entry)).map(|id| self.count_open(drive, id))
    }

    /// Opens an empty file without a name, for new contents of `old`.
    pub fn open_successor(&mut self, drive: Letter, old: &Entry) -> Result<File> {
        self.on(drive, |files| files.open_successor(old)).map(|id| self.count_open(drive, id))
    }

    fn count_open(&mut self, drive: Letter, id: FileId) -> File {
        self.opens.push(File { drive, id });
        File { drive, id }
    }

    /// The file of an entry, if it is open.
    pub fn opened(&mut self, drive: Letter, entry: &Entry) -> Result<Option<File>> {
        Ok(self.reach(drive)?.opened(entry).map(|id| File { drive, id }))
    }

    /// What has not been committed by the last close is dropped.
    pub fn close(&mut self, file: File) -> Result<()> {
        self.drop_read_buffer_of(file);
        if let Some(index) = self.opens.iter().rposition(|&open| open == file) {
            self.opens.swap_remove(index);
        }
        if !self.opens.contains(&file) {
            self.forget_unwritten(file);
        }
        self.on(file.drive, |files| files.close(file.id))
    }

    /// Counts what the disk has yet to take.
    pub fn size(&mut self, file: File) -> Result<u32> {
        let size = self.on(file.drive, |files| files.size(file.id))?;
        Ok(size.max(self.end_of_unwritten(file)))
    }

    pub fn metadata(&mut self, file: File) -> Result<Metadata> {
        self.on(file.drive, |files| files.file_metadata(file.id))
    }

    pub fn read(&mut self, file: File, position: u32, buffer: &mut [u8]) -> Result<usize> {
        self.catch_up(file)?;
        self.on(file.drive, |files| files.read(file.id, position, buffer))
    }

    pub fn read_into(
        &mut self,
        file: File,
        position: u32,
        to: FarPtr,
        count: usize,
    ) -> Result<usize> {
        self.machine.expect_new_contents(to, count);
        self.machine.clone().lend(to, count, |buffer| self.read(file, position, buffer))
    }

    fn change(
        &mut self,
        file: File,
        act: impl FnOnce(&mut dyn FileSystem) -> vfs::Result<()>,
    ) -> Result<()> {
        self.catch_up(file)?;
        self.drop_read_buffer_of(file);
        self.on(file.drive, act)
    }

    pub fn write(&mut self, file: File, position: u32, data: &[u8]) -> Result<()> {
        self.change(file, |files| files.write(file.id, position, data))
    }

    pub fn write_from(
        &mut self,
        file: File,
        position: u32,
        from: FarPtr,
        count: usize,
    ) -> Result<()> {
        self.machine.clone().lend(from, count, |data| self.write(file, position, data))
    }

    pub fn set_size(&mut self, file: File, size: u32) -> Result<()> {
        self.change(file, |files| files.set_size(file.id, size))
    }

    /// Makes a file a new and empty one. What waited for the old one is dropped.
    pub fn empty(&mut self, file: File, metadata: Metadata) -> Result<()> {
        self.forget_unwritten(file);
        self.set_size(file, 0)?;
        self.on(file.drive, |files| files.commit(file.id, Some(metadata)))
    }

    /// Brings the data, the size and new metadata to the device. What came before bytes that the
    /// disk refuses is committed all the same.
    pub fn commit(&mut self, file: File, edit: impl FnOnce(Metadata) -> Metadata) -> Result<()> {
        let caught_up = self.catch_up(file);
        let metadata = edit(self.metadata(file)?);
        self.on(file.drive, |files| files.commit(file.id, Some(metadata))).and(caught_up)
    }

    /// Gives `old` the contents of its successor.
    pub fn succeed(&mut self, successor: File, old: &Entry, metadata: Metadata) -> Result<()> {
        // The read buffer may serve the old file.
        self.drop_read_buffer();
        self.change(successor, |files| files.succeed(successor.id, old, metadata))
    }
}
