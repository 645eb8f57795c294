//! Open files: what is known of them, reading ahead, and posting writes.

use crate::Folder;
use crate::mailbox::{MAX_TRANSFER, SLOT_SIZE};
use crate::message::{Opened, Request};
use vfs::{BROKEN, Error, FileId, Metadata, Result};

/// From this size on, a read gains nothing from a slot.
const LARGE: usize = SLOT_SIZE / 2;

pub struct OpenFile {
    pub known: Opened,
    opens: u32,
    was_written: bool,
}

impl Folder {
    pub(crate) fn file(&mut self, id: FileId) -> Result<&mut OpenFile> {
        self.files.iter_mut().find(|file| file.known.file == id).ok_or(BROKEN)
    }

    /// Takes what the server has put into a slot on opening a file.
    pub(crate) fn note_ahead(&mut self, opened: &Opened, slot: u8) {
        self.link.borrow_mut().fill_slot(slot, (self.drive, opened.file), 0, opened.ahead);
    }

    pub(crate) fn adopt(&mut self, known: Opened) -> FileId {
        match self.file(known.file) {
            Ok(file) => {
                file.known = known;
                file.opens += 1;
            }
            Err(_) => self.files.push(OpenFile { known, opens: 1, was_written: false }),
        }
        known.file
    }

    /// Undoes an open of the server's. The host should know at once of a file that was written,
    /// for it cannot run one that is open, and so should the other users of a shared drive.
    pub(crate) fn release(&mut self, file: FileId, is_urgent: bool) {
        if self.file(file).is_err() {
            self.link.borrow_mut().free_slot_of((self.drive, file));
        }
        let (mut link, request) = (self.link.borrow_mut(), Request::Close { file });
        if self.is_shared {
            let _ = link.exchange(self.drive, &request);
        } else {
            link.post(self.drive, &request);
        }
        if is_urgent {
            link.nudge();
        }
    }

    pub(crate) fn close_file(&mut self, id: FileId) -> Result<()> {
        let file = self.file(id)?;
        file.opens -= 1;
        let is_urgent = file.opens == 0 && file.was_written;
        self.files.retain(|file| file.opens > 0);
        self.release(id, is_urgent);
        Ok(())
    }

    fn copy_from_slot(&mut self, file: FileId, offset: u32, buffer: &mut [u8]) -> Option<usize> {
        let mut link = self.link.borrow_mut();
        let (start, bytes) = link.slot_of((self.drive, file))?;
        let rest = bytes.get(offset.checked_sub(start)? as usize..)?;
        let count = rest.len().min(buffer.len());
        buffer[..count].copy_from_slice(&rest[..count]);
        Some(count)
    }

    pub(crate) fn read_file(
        &mut self,
        file: FileId,
        offset: u32,
        buffer: &mut [u8],
    ) -> Result<usize> {
        let reach = buffer.len().min((u32::MAX - offset) as usize);
        let mut done = self.copy_from_slot(file, offset, &mut buffer[..reach]).unwrap_or(0);
        // A read that would find nothing asks the host, which may have added to the file.
        let is_at_end = done > 0 && offset + done as u32 == self.file(file)?.known.size;
        while done < reach && !is_at_end {
            let rest = &mut buffer[done..reach.min(done + MAX_TRANSFER)];
            let count = self.fetch(file, offset + done as u32, rest)?;
            done += count;
            if count < rest.len() {
                break;
            }
        }
        if done > 0 {
            let size = &mut self.file(file)?.known.size;
            *size = (offset + done as u32).max(*size);
        }
        Ok(done)
    }

    fn fetch(&mut self, file: FileId, offset: u32, buffer: &mut [u8]) -> Result<usize> {
        if buffer.len() >= LARGE || self.is_shared {
            let mut link = self.link.borrow_mut();
            let request = Request::Read { file, offset, length: buffer.len() as u32 };
            let bytes: &[u8] = link.exchange(self.drive, &request)?.1.take().ok_or(BROKEN)?;
            buffer.get_mut(..bytes.len()).ok_or(BROKEN)?.copy_from_slice(bytes);
            return Ok(bytes.len());
        }
        self.link.borrow_mut().free_slot_of((self.drive, file));
        let slot = self.link.borrow_mut().vacant_slot();
        let length = self.call(&Request::ReadAhead { file, offset, slot })?;
        self.link.borrow_mut().fill_slot(slot, (self.drive, file), offset, length);
        self.copy_from_slot(file, offset, buffer).ok_or(BROKEN)
    }

    /// Only while a write is all but sure to succeed may it be answered before the host has it.
    pub(crate) fn may_post(&mut self, file: FileId) -> Result<bool> {
        Ok(self.file(file)?.known.is_writable && self.is_roomy && !self.is_shared)
    }

    pub(crate) fn write_file(&mut self, file: FileId, offset: u32, data: &[u8]) -> Result<()> {
        let end = u32::try_from(data.len()).ok().and_then(|length| offset.checked_add(length));
        let end = end.ok_or(Error::TooLarge)?;
        for (index, data) in data.chunks(MAX_TRANSFER).enumerate() {
            let offset = offset + (index * MAX_TRANSFER) as u32;
            let request = Request::Write { file, offset, data };
            if self.may_post(file)? && self.link.borrow().has_room(data.len()) {
                self.link.borrow_mut().post(self.drive, &request);
            } else {
                let drive = self.drive;
                self.call::<()>(&request).inspect_err(|_| {
                    self.is_roomy = false;
                    self.link.borrow_mut().free_slot_of((drive, file));
                })?;
            }
            self.patch_slot(file, offset, data);
            let size = self.file(file)?.known.size.max(end);
            self.note_writing(file, size)?;
        }
        Ok(())
    }

    fn note_writing(&mut self, id: FileId, size: u32) -> Result<()> {
        let file = self.file(id)?;
        file.known.size = size;
        file.known.is_writable = true;
        file.was_written = true;
        Ok(())
    }

    fn patch_slot(&mut self, file: FileId, offset: u32, data: &[u8]) {
        let mut link = self.link.borrow_mut();
        let Some((start, bytes)) = link.slot_of((self.drive, file)) else { return };
        let kept = bytes.get_mut(offset.saturating_sub(start) as usize..).unwrap_or_default();
        let new = data.get(start.saturating_sub(offset) as usize..).unwrap_or_default();
        let count = kept.len().min(new.len());
        kept[..count].copy_from_slice(&new[..count]);
    }

    pub(crate) fn resize_file(&mut self, file: FileId, size: u32) -> Result<()> {
        self.link.borrow_mut().free_slot_of((self.drive, file));
        self.change::<()>(&Request::SetSize { file, size })?;
        self.note_writing(file, size)
    }

    pub(crate) fn commit_file(&mut self, file: FileId, new: Option<Metadata>) -> Result<()> {
        let known = self.file(file)?.known.metadata;
        let request =
            Request::Commit { file, change: new.map(|new| (known, new)), now: (self.clock)() };
        self.file(file)?.known.metadata = self.change(&request)?;
        Ok(())
    }
}
