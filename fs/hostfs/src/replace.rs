//! Giving a file new contents, or another file its name.
//!
//! New contents are gathered in a file without a name, and then written into the old file, as `cp`
//! would: so that keeps its owner, its permissions and its links.

use crate::Folder;
use crate::client::{Access, Fid};
use crate::links::Target;
use alloc::format;
use core::ops::Range;
use vfs::{Entry, Error, FileId, Metadata, Result};

const PIECE: u32 = 120 * 1024;

impl Folder {
    pub(crate) fn open_nameless(&mut self, old: &Entry) -> Result<FileId> {
        self.check_writable()?;
        let host = self.host_name(old)?;
        let Target { place, stat } = self.follow(old.parent, &host)?;
        let (probe, _) = self.client.open(&self.path_of(&place)?, Access::ReadWrite)?;
        self.client.clunk(probe);
        let (dir, mut made) = (self.places.path(place.dir)?, None);
        self.changing([place.dir, place.dir], |folder| {
            for attempt in 0..=u8::MAX {
                let name = format!(".ferrodos-{}-{attempt}", stat.inode());
                match folder.client.create(&dir, name.as_bytes(), 0o600) {
                    Err(Error::AlreadyExists) => continue,
                    created => made = Some(created?.0),
                }
                return folder.client.unlink(&dir, name.as_bytes(), false);
            }
            Err(Error::Denied)
        })?;
        Ok(self.add_nameless(made.ok_or(Error::Denied)?, stat))
    }

    /// What lies past the old end is written first, so that a full disk leaves the old contents.
    pub(crate) fn overwrite(
        &mut self,
        successor: FileId,
        old: &Entry,
        metadata: Metadata,
    ) -> Result<()> {
        self.commit_file(successor, None)?;
        let (from, size) = (self.nameless_fid(successor)?, self.file_size(successor)?);
        let file = self.open_file(old)?;
        let mut rewrite = || {
            let old_size = self.file_size(file)?;
            let grown = self.pour(from, file, old_size..size);
            grown.inspect_err(|_| _ = self.resize_file(file, old_size))?;
            self.pour(from, file, 0..size.min(old_size))?;
            self.resize_file(file, size)?;
            self.commit_file(file, Some(metadata))
        };
        rewrite().and(self.close_file(file))
    }

    fn pour(&mut self, from: Fid, to: FileId, range: Range<u32>) -> Result<()> {
        let mut buffer = alloc::vec![0; range.len().min(PIECE as usize)];
        for offset in range.clone().step_by(PIECE as usize) {
            let piece = &mut buffer[..PIECE.min(range.end - offset) as usize];
            self.client.read(from, offset, piece)?;
            let fid = self.for_writing(to)?;
            self.client.write(fid, offset, piece)?;
        }
        Ok(())
    }

    pub(crate) fn move_over(&mut self, entry: &Entry, old: &Entry) -> Result<()> {
        self.check_writable()?;
        if entry.is_dir() || old.is_dir() {
            return Err(Error::IsDirectory);
        }
        let (from, to) = (self.location(entry)?, self.location(old)?);
        // A link that took the name of what it leads to would be all that is left of both.
        if self.follow(from.dir, &from.name)?.stat.inode()
            == self.follow(to.dir, &to.name)?.stat.inode()
        {
            return Err(Error::AlreadyExists);
        }
        self.before_unlinking(&to);
        self.move_name(&from, entry.short_name, &to)
    }
}
