//! What each request of the kernel's does to a folder, and its reply.

use crate::Folder;
use hostfs::mailbox::{MAX_TRANSFER, SLOT_SIZE, SLOTS};
use hostfs::message::{Opened, Request};
use hostfs::wire::{Wire, Writer};
use vfs::{BROKEN, Entry, FileId, Metadata, Result};

/// As much of a file's start as costs less to send than to be asked for.
const AHEAD_OF_OPEN: usize = 16 * 1024;

/// File data on its way to the kernel.
pub struct Ahead {
    buffer: Box<[u8]>,
    /// The slot of the mailbox that it is for, and its length.
    filled: Option<(usize, usize)>,
}

impl Ahead {
    pub fn new() -> Self {
        Self { buffer: vec![0; MAX_TRANSFER].into(), filled: None }
    }

    pub fn take(&mut self) -> Option<(usize, &[u8])> {
        self.filled.take().map(|(slot, length)| (slot, &self.buffer[..length]))
    }
}

/// The changes that DOS has made to what it knew, on top of what others have done meanwhile.
fn merged(current: Metadata, known: Metadata, new: Metadata) -> Metadata {
    let changed = known.attributes ^ new.attributes;
    let accessed = if new.accessed == known.accessed { current.accessed } else { new.accessed };
    let attributes = (current.attributes - changed) | (new.attributes & changed);
    Metadata { attributes, accessed, ..new }
}

impl Folder {
    /// Describes a file that was opened for the kernel, or closes it again.
    pub(crate) fn hand_over(&mut self, file: FileId, so_far: Result<()>) -> Result<Opened> {
        so_far.and_then(|()| self.describe_open(file)).inspect_err(|_| _ = self.close_file(file))
    }

    fn read_ahead(
        &mut self,
        file: FileId,
        offset: u32,
        length: usize,
        slot: u8,
        ahead: &mut Ahead,
    ) -> Result<u32> {
        let slot = Some(slot.into()).filter(|&slot| slot < SLOTS).ok_or(BROKEN)?;
        let count = self.read_file(file, offset, &mut ahead.buffer[..length])?;
        ahead.filled = Some((slot, count));
        Ok(count as u32)
    }

    pub(crate) fn open_and_read(
        &mut self,
        entry: &Entry,
        slot: u8,
        ahead: &mut Ahead,
    ) -> Result<Opened> {
        let file = self.open_file(entry)?;
        let mut opened = self.hand_over(file, Ok(()))?;
        // A read would use up the news of a write that has failed.
        if !self.options.is_shared && !opened.is_writable {
            let length = AHEAD_OF_OPEN.min(opened.size as usize);
            opened.ahead = self.read_ahead(file, 0, length, slot, ahead).unwrap_or(0);
        }
        Ok(opened)
    }

    fn commit(&mut self, file: FileId, change: Option<(Metadata, Metadata)>) -> Result<Metadata> {
        let current = self.look_at(file)?.1;
        self.commit_file(file, change.map(|(known, new)| merged(current, known, new)))?;
        Ok(self.look_at(file)?.1)
    }

    /// Carries out a request that nobody waits for, if it is of a kind that may be posted.
    pub(crate) fn take_posted(&mut self, request: Request<'_>) {
        match request {
            Request::Write { file, offset, data } => self.write_unseen(file, offset, data),
            Request::Close { file } => _ = self.close_file(file),
            Request::SetCodePage { code_page } => self.set_code_page(code_page),
            _ => {}
        }
    }

    pub(crate) fn answer(&mut self, request: Request<'_>, ahead: &mut Ahead, out: &mut Writer<'_>) {
        use Request::*;
        if let Create { now, .. } | Succeed { now, .. } | Commit { now, .. } = request {
            self.now = now;
        }
        match request {
            Attempt { path, deed } => Result::Ok(self.attempt(&path, deed, ahead)).put(out),
            Lookup { dir, name } => self.find(dir, name).put(out),
            Search { dir, slot, wanted, most } => self.matches(dir, slot, wanted, most).put(out),
            RealName { entry } => self.real_name(&entry).put(out),
            HasTwin { entry } => self.has_twin(&entry).put(out),
            Identify { entry } => self.host_file(&entry).put(out),
            Create { dir, name, metadata, .. } => self.create(dir, name, metadata).put(out),
            Remove { entry } => self.unlink(&entry, entry.is_dir()).put(out),
            Purge { entry } => self.unlink_with_links(&entry).put(out),
            Rename { entry, dir, name } => self.relocate(&entry, dir, name).put(out),
            RenameOver { entry, old } => self.move_over(&entry, &old).put(out),
            SetMetadata { entry, metadata } => self.set_metadata(&entry, metadata).put(out),
            Open { entry, slot } => self.open_and_read(&entry, slot, ahead).put(out),
            OpenSuccessor { old } => {
                self.open_nameless(&old).and_then(|file| self.hand_over(file, Ok(()))).put(out)
            }
            Succeed { file, old, metadata, .. } => self.overwrite(file, &old, metadata).put(out),
            Size { file } => self.file_size(file).put(out),
            Read { file, offset, length } => {
                let buffer = &mut ahead.buffer[..MAX_TRANSFER.min(length as usize)];
                self.read_file(file, offset, buffer).map(|count| &buffer[..count]).put(out);
            }
            ReadAhead { file, offset, slot } => {
                self.read_ahead(file, offset, SLOT_SIZE, slot, ahead).put(out)
            }
            Write { file, offset, data } => self.write_file(file, offset, data).put(out),
            SetSize { file, size } => self.resize_file(file, size).put(out),
            Commit { file, change, .. } => self.commit(file, change).put(out),
            Close { file } => self.close_file(file).put(out),
            Flush => self.sync_files().put(out),
            Space => self.space().put(out),
            Serial => Result::Ok(self.serial_number()).put(out),
            SetCodePage { code_page } => {
                self.set_code_page(code_page);
                Result::Ok(()).put(out);
            }
            Share { file, held, refused } => self.share(file, held, refused).put(out),
            Lock { file, bytes } => self.lock(file, bytes).put(out),
            Unlock { file, bytes } => self.unlock(file, bytes).put(out),
            Mount => Result::Ok(self.options.is_shared).put(out),
        }
    }
}
