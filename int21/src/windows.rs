//! Fills and empties the two windows through which `abi::quick` serves tiny reads and writes.
//!
//! The read window holds what follows a run of small reads, until that file changes or closes. The
//! write window is offered after a small write, with its disk space assured, and is emptied before
//! the core does anything else.

use crate::dos::Dos;
use crate::error::{Result, Stop};
use crate::machine::Machine;
use crate::open_files::{Backing, File, Opened};
use abi::Place;
use abi::tables::{READ_WINDOW, SDA, UNUSED_HANDLE, WRITE_WINDOW, Window};
use alloc::vec::Vec;

pub const WINDOW_SIZE: u16 = 4096;
/// A larger transfer gains nothing from a second copy.
const SMALL: usize = 1024;

/// Bytes whose call has returned, but which the disk has not taken. A file has at most one such
/// piece, and the next call that uses the file hears of the error.
pub struct Unwritten {
    file: File,
    start: u32,
    bytes: Vec<u8>,
}

impl<M: Machine> Dos<M> {
    fn may_use_windows(&self, count: usize) -> bool {
        count <= SMALL && self.locks.is_empty() && SDA.break_checking().get(&self.machine) == 0
    }

    fn file_in(&self, window: Place<Window>) -> Option<File> {
        match self.backings.get(usize::from(window.sft_index().get(&self.machine)))? {
            Some(Backing::File(file)) => Some(*file),
            _ => None,
        }
    }

    fn aim(
        &mut self,
        window: Place<Window>,
        opened: Opened,
        start: u32,
        length: u16,
        capacity: u16,
    ) {
        let (sft_index, sft_entry) = (opened.index, opened.entry.pointer());
        let data = window.data().get(&self.machine);
        window
            .set(&mut self.machine, Window { sft_index, sft_entry, start, length, capacity, data });
    }

    /// Follows a read of `count` bytes at `start`.
    pub(crate) fn offer_read_window(
        &mut self,
        opened: Opened,
        file: File,
        start: u32,
        count: usize,
    ) {
        let end = start + count as u32;
        let (last_index, last_end) = core::mem::replace(&mut self.last_read, (opened.index, end));
        let continues = last_index == opened.index && last_end.wrapping_sub(start) <= count as u32;
        if count == 0 || !continues || !self.may_use_windows(count) {
            return;
        }
        let data = READ_WINDOW.data().get(&self.machine);
        // An error is for the read that really wants those bytes to report.
        let length = self.read_file(file, end, data, WINDOW_SIZE.into()).unwrap_or(0);
        self.aim(READ_WINDOW, opened, end, length as u16, 0);
        self.last_read.1 = end + length as u32;
    }

    pub(crate) fn drop_read_window(&mut self) {
        READ_WINDOW.sft_index().set(&mut self.machine, UNUSED_HANDLE);
    }

    pub(crate) fn drop_read_window_of(&mut self, file: File) {
        if self.file_in(READ_WINDOW).is_none_or(|shown| shown == file) {
            self.drop_read_window();
        }
    }

    /// Follows a write of `count` bytes that ended at `end`. The file may grow to `limit`.
    pub(crate) fn offer_write_window(
        &mut self,
        opened: Opened,
        file: File,
        end: u32,
        count: usize,
        limit: u32,
    ) {
        if self.may_use_windows(count) {
            let wanted = limit.saturating_sub(end).min(WINDOW_SIZE.into());
            let room = self.on(file.drive, |files| files.room(file.id, end, wanted)).unwrap_or(0);
            self.aim(WRITE_WINDOW, opened, end, 0, room as u16);
        }
    }

    /// Bytes that the disk refuses are set aside, since this call may have nothing to do with them.
    #[inline]
    pub(crate) fn empty_write_window(&mut self) {
        let Some(file) = self.file_in(WRITE_WINDOW) else { return };
        let Window { start, length, data, .. } = WRITE_WINDOW.get(&self.machine);
        if length > 0 && self.write_file(file, start, data, length.into()).is_err() {
            self.unwritten.push(Unwritten { file, start, bytes: self.bytes(data, length.into()) });
        }
        WRITE_WINDOW.sft_index().set(&mut self.machine, UNUSED_HANDLE);
    }

    /// Writes what was set aside for a file. After a critical error, it stays for another try.
    pub(crate) fn catch_up(&mut self, file: File) -> Result<()> {
        let Some(index) = self.unwritten.iter().position(|piece| piece.file == file) else {
            return Ok(());
        };
        let piece = self.unwritten.swap_remove(index);
        let written = self.on(file.drive, |files| files.write(file.id, piece.start, &piece.bytes));
        if matches!(written, Err(Stop::Critical(_))) {
            self.unwritten.push(piece);
        }
        written
    }

    pub(crate) fn forget_unwritten(&mut self, file: File) {
        self.unwritten.retain(|piece| piece.file != file);
    }
}
