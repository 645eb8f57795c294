//! Reading and writing at a handle's position in its file.

use super::{Files, OpenMode, Opened};
use crate::drives::{File, Volumes};
use crate::error::{Code, Result};
use crate::machine::{Input, Machine};
use abi::FarPtr;

/// Programs that have not asked for more take a position for a signed number.
fn size_limit(mode: OpenMode) -> u32 {
    if mode.allows_4_gib() { u32::MAX } else { i32::MAX as u32 }
}

impl<M: Machine> Files<M> {
    pub fn read_into(
        &mut self,
        opened: Opened,
        file: File,
        to: FarPtr,
        wanted: usize,
    ) -> Result<usize> {
        let position = opened.entry.position().get(&self.machine);
        self.check_locks(file, Some(opened.index), position, wanted)?;
        let count = self.volumes().read_into(file, position, to, wanted)?;
        opened.entry.position().set(&mut self.machine, position + count as u32);
        if self.locks.is_empty() {
            self.volumes().offer_read_buffer((opened.index, opened.entry), file, position, count);
        }
        Ok(count)
    }

    /// The next byte, which stays the next unless it is to be taken.
    pub fn input(&mut self, opened: Opened, file: File, takes: bool) -> Result<Input> {
        let mut byte = [0];
        let position = opened.entry.position().get(&self.machine);
        if self.volumes().read(file, position, &mut byte)? == 0 {
            return Ok(Input::End);
        }
        opened.entry.position().set(&mut self.machine, position + u32::from(takes));
        Ok(Input::Byte(byte[0]))
    }

    /// Writing no bytes makes the file end at the position.
    pub fn write_from(
        &mut self,
        opened: Opened,
        file: File,
        from: FarPtr,
        count: usize,
    ) -> Result<()> {
        self.write_with(opened, file, count, |volumes, position| match count {
            0 => volumes.set_size(file, position),
            _ => volumes.write_from(file, position, from, count),
        })
    }

    pub fn write(&mut self, opened: Opened, file: File, data: &[u8]) -> Result<()> {
        self.write_with(opened, file, data.len(), |volumes, position| {
            volumes.write(file, position, data)
        })
    }

    /// Has `write` put `count` bytes at a handle's position, and keeps the books.
    fn write_with(
        &mut self,
        opened: Opened,
        file: File,
        count: usize,
        write: impl FnOnce(&mut Volumes<M>, u32) -> Result<()>,
    ) -> Result<()> {
        let (mode, entry) = (self.mode(opened), opened.entry);
        let position = entry.position().get(&self.machine);
        let end = position.checked_add(count as u32).filter(|&end| end <= size_limit(mode));
        let end = end.filter(|_| mode.writes()).ok_or(Code::AccessDenied)?;
        self.check_locks(file, Some(opened.index), position, count.max(1))?;
        write(self.volumes(), position)?;
        // A write also undoes 5701h.
        self.note_change(opened, false);
        if mode.commits_each_write() {
            self.commit(opened)?;
        } else if count > 0 && self.locks.is_empty() {
            self.volumes().offer_write_buffer(
                (opened.index, entry),
                file,
                end,
                count,
                size_limit(mode),
            );
        }
        entry.position().set(&mut self.machine, end);
        entry.size().update(&mut self.machine, |size| {
            *size = if count == 0 { end } else { end.max(*size) }
        });
        Ok(())
    }
}
