//! The three places where a file's bytes lie outside its file system.
//!
//! Two are buffers in real-mode memory, through which `abi::quick` serves tiny transfers. The read
//! buffer holds what follows a run of small reads, until that file changes or closes. The write
//! buffer is offered after a small write, with its disk space assured, and is taken back before any
//! file system is used. What the disk then refuses is set aside, which is the third place.

use super::{File, Volumes};
use crate::error::{Result, Stop};
use crate::guest::MemoryExt;
use crate::machine::Processor;
use abi::Place;
use abi::tables::{FileBuffer, READ_BUFFER, SDA, SftEntry, UNUSED_HANDLE, WRITE_BUFFER};
use alloc::vec::Vec;
use vfs::Gathering;

pub const BUFFER_SIZE: u16 = 4096;
/// A larger transfer gains nothing from a second copy.
const SMALL: usize = 1024;

/// An entry of the file table, and its index.
type Opener = (u8, Place<SftEntry>);

#[derive(Default)]
pub struct Buffers {
    /// The files that the read buffer and the write buffer serve.
    reading: Option<File>,
    writing: Option<File>,
    /// The file-table index and the end of the last read.
    last_read: Option<(u8, u32)>,
    unwritten: Vec<Unwritten>,
}

/// Bytes whose call has returned, but which the disk has not taken. A file has at most one such
/// piece, and the next call that uses the file hears of the error.
pub struct Unwritten {
    file: File,
    start: u32,
    bytes: Vec<u8>,
}

impl<M: Processor> Volumes<M> {
    /// While BREAK is on, the resident half serves no transfer.
    fn is_worth_a_buffer(&self, count: usize) -> bool {
        count <= SMALL && SDA.break_checking().get(&self.machine) == 0
    }

    fn aim(
        &mut self,
        buffer: Place<FileBuffer>,
        opener: Opener,
        start: u32,
        length: u16,
        capacity: u16,
    ) {
        let (sft_index, sft_entry) = (opener.0, opener.1.pointer());
        let data = buffer.data().get(&self.machine);
        buffer.set(
            &mut self.machine,
            FileBuffer { sft_index, sft_entry, start, length, capacity, data },
        );
    }

    /// Follows a read of `count` bytes at `start`.
    pub fn offer_read_buffer(&mut self, opener: Opener, file: File, start: u32, count: usize) {
        let end = start + count as u32;
        let last = self.buffers.last_read.replace((opener.0, end));
        let continues = last.is_some_and(|(index, last_end)| {
            index == opener.0 && last_end.wrapping_sub(start) <= count as u32
        });
        if count == 0 || !continues || !self.is_worth_a_buffer(count) || self.is_shared(file.drive)
        {
            return;
        }
        let data = READ_BUFFER.data().get(&self.machine);
        // An error is for the read that really wants those bytes to report.
        let length = self.read_into(file, end, data, BUFFER_SIZE.into()).unwrap_or(0);
        self.aim(READ_BUFFER, opener, end, length as u16, 0);
        self.buffers.reading = Some(file);
        self.buffers.last_read = Some((opener.0, end + length as u32));
    }

    /// Makes the next read come to the core.
    pub fn drop_read_buffer(&mut self) {
        self.buffers.reading = None;
        READ_BUFFER.sft_index().set(&mut self.machine, UNUSED_HANDLE);
    }

    pub(super) fn drop_read_buffer_of(&mut self, file: File) {
        if self.buffers.reading == Some(file) {
            self.drop_read_buffer();
        }
    }

    /// Follows a write of `count` bytes that ended at `end`. The file may grow to `limit`.
    pub fn offer_write_buffer(
        &mut self,
        opener: Opener,
        file: File,
        end: u32,
        count: usize,
        limit: u32,
    ) {
        if self.is_worth_a_buffer(count) {
            let wanted = limit.saturating_sub(end).min(BUFFER_SIZE.into());
            let room = self.on(file.drive, |files| files.room(file.id, end, wanted)).unwrap_or(0);
            self.aim(WRITE_BUFFER, opener, end, 0, room as u16);
            let length_at = WRITE_BUFFER.length().pointer().linear();
            let data_at = WRITE_BUFFER.data().get(&self.machine).linear();
            self.note_gathering(
                file.drive,
                Some(Gathering { file: file.id, offset: end, length_at, data_at }),
            );
            self.buffers.writing = Some(file);
        }
    }

    /// Makes the next write come to the core.
    #[inline]
    pub fn take_back_write_buffer(&mut self) {
        if let Some(file) = self.buffers.writing {
            self.empty_write_buffer(file);
        }
    }

    /// Bytes that the disk refuses are set aside, since this call may have nothing to do with them.
    #[inline(never)]
    fn empty_write_buffer(&mut self, file: File) {
        self.buffers.writing = None;
        WRITE_BUFFER.sft_index().set(&mut self.machine, UNUSED_HANDLE);
        let FileBuffer { start, length, data, .. } = WRITE_BUFFER.get(&self.machine);
        if length > 0 && self.write_from(file, start, data, length.into()).is_err() {
            let bytes = self.machine.bytes(data, length.into());
            self.buffers.unwritten.push(Unwritten { file, start, bytes });
        }
        self.note_gathering(file.drive, None);
    }

    /// Gives a file all that waits for it. After a critical error, that stays for another try.
    pub(super) fn catch_up(&mut self, file: File) -> Result<()> {
        self.take_back_write_buffer();
        let Some(index) = self.buffers.unwritten.iter().position(|piece| piece.file == file) else {
            return Ok(());
        };
        let piece = self.buffers.unwritten.swap_remove(index);
        let written = self.on(file.drive, |files| files.write(file.id, piece.start, &piece.bytes));
        if matches!(written, Err(Stop::Critical(_))) {
            self.buffers.unwritten.push(piece);
        }
        written
    }

    /// Where the bytes end that were set aside for a file, or 0.
    pub(super) fn end_of_unwritten(&self, file: File) -> u32 {
        let piece = self.buffers.unwritten.iter().find(|piece| piece.file == file);
        piece.map_or(0, |piece| piece.start.saturating_add(piece.bytes.len() as u32))
    }

    pub(super) fn forget_unwritten(&mut self, file: File) {
        self.take_back_write_buffer();
        self.buffers.unwritten.retain(|piece| piece.file != file);
    }
}
