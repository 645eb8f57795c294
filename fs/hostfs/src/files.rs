//! Open files. One is opened on the host for reading, and for writing only once it is written:
//! watchers on the host take that for a change.

use crate::Folder;
use crate::client::{Access, Fid};
use crate::links::{Location, Target};
use crate::lookup::node;
use crate::wire::{BROKEN, Change, Kind, Stat};
use vfs::{Entry, Error, FileId, Metadata, Result};

pub struct OpenFile {
    /// None once it has been removed.
    place: Option<Location>,
    /// As it was when last looked at.
    stat: Stat,
    fid: Fid,
    access: Access,
    size: u32,
    opens: u32,
    /// Whether DOS has written to it since its metadata was last set.
    is_fresh: bool,
}

impl Folder {
    fn file(&mut self, id: FileId) -> Result<&mut OpenFile> {
        self.files.get_mut(id.0 as usize).and_then(Option::as_mut).ok_or(BROKEN)
    }

    pub(crate) fn find_open(&self, entry: &Entry) -> Option<FileId> {
        let is_it = |file: &OpenFile| !entry.is_dir() && node(file.stat.inode()) == entry.node;
        let index = self.files.iter().position(|file| file.as_ref().is_some_and(is_it))?;
        Some(FileId(index as u32))
    }

    /// Keeps a new file open for the open that follows: the host may not allow another, if the file
    /// was made read-only.
    pub(crate) fn keep_for_opening(&mut self, created: (Fid, u64)) {
        if let Some((fid, _)) = self.created.replace(created) {
            self.client.clunk(fid);
        }
    }

    pub(crate) fn open_file(&mut self, entry: &Entry) -> Result<FileId> {
        let host = self.host_name(entry)?;
        let Target { place, stat } = self.follow(entry.parent, &host)?;
        if stat.kind() != Kind::File {
            return Err(Error::IsDirectory);
        }
        // To show the first 4 GiB would let a copy pass for complete.
        let size = stat.size.get().try_into().map_err(|_| Error::Denied)?;
        let is_it = |file: &Option<OpenFile>| {
            file.as_ref().is_some_and(|file| file.stat.inode() == stat.inode())
        };
        if let Some(index) = self.files.iter().position(is_it) {
            let id = FileId(index as u32);
            self.catch_up(id)?;
            self.file(id)?.opens += 1;
            return Ok(id);
        }
        let (fid, access) = match self.created.take_if(|created| created.1 == stat.inode()) {
            Some((fid, _)) => (fid, Access::ReadWrite),
            None => (self.client.open(&self.path_of(&place)?, Access::Read)?.0, Access::Read),
        };
        let is_fresh = access == Access::ReadWrite;
        Ok(self.add_file(OpenFile {
            place: Some(place),
            stat,
            fid,
            access,
            size,
            opens: 1,
            is_fresh,
        }))
    }

    /// `like` is the file that it is to succeed.
    pub(crate) fn add_nameless(&mut self, fid: Fid, mut like: Stat) -> FileId {
        like.qid.inode = u64::MAX.into();
        let access = Access::ReadWrite;
        self.add_file(OpenFile {
            place: None,
            stat: like,
            fid,
            access,
            size: 0,
            opens: 1,
            is_fresh: true,
        })
    }

    pub(crate) fn nameless_fid(&mut self, id: FileId) -> Result<Fid> {
        let file = self.file(id)?;
        if file.place.is_none() { Ok(file.fid) } else { Err(Error::Denied) }
    }

    fn add_file(&mut self, file: OpenFile) -> FileId {
        let index = self.files.iter().position(Option::is_none).unwrap_or_else(|| {
            self.files.push(None);
            self.files.len() - 1
        });
        self.files[index] = Some(file);
        FileId(index as u32)
    }

    pub(crate) fn close_file(&mut self, id: FileId) -> Result<()> {
        let file = self.file(id)?;
        file.opens -= 1;
        if file.opens == 0 {
            let fid = file.fid;
            self.files[id.0 as usize] = None;
            self.windows.discard(fid);
            self.client.clunk(fid);
        }
        Ok(())
    }

    /// Gives the host what it lacks of the file, and learns what others have done to it.
    fn catch_up(&mut self, id: FileId) -> Result<()> {
        let OpenFile { fid, stat: old, .. } = *self.file(id)?;
        self.windows.release(&mut self.client, fid)?;
        // The server goes by the file's name, which may be gone or another file's by now.
        let stat = self.client.stat_fid(fid).ok().filter(|stat| stat.inode() == old.inode());
        let file = self.file(id)?;
        match stat {
            Some(stat) => {
                (file.stat, file.size) = (stat, stat.size.get().try_into().unwrap_or(u32::MAX));
            }
            None => file.place = None,
        }
        Ok(())
    }

    pub(crate) fn for_writing(&mut self, id: FileId) -> Result<Fid> {
        let file = self.file(id)?;
        if file.access == Access::ReadWrite {
            return Ok(file.fid);
        }
        let (reading, inode) = (file.fid, file.stat.inode());
        let place = file.place.clone().ok_or(Error::Denied)?;
        self.check_writable()?;
        let (fid, opened) = self.client.open(&self.path_of(&place)?, Access::ReadWrite)?;
        if opened != inode {
            self.client.clunk(fid);
            return Err(Error::Denied);
        }
        self.windows.discard(reading);
        self.client.clunk(reading);
        let file = self.file(id)?;
        (file.fid, file.access) = (fid, Access::ReadWrite);
        Ok(fid)
    }

    fn open_at(&self, place: &Location) -> Option<FileId> {
        let is_there = |file: &OpenFile| file.place.as_ref() == Some(place);
        let index = self.files.iter().position(|file| file.as_ref().is_some_and(is_there))?;
        Some(FileId(index as u32))
    }

    /// This is the last chance to open it for writing. If the host refuses, so do later writes.
    pub(crate) fn before_unlinking(&mut self, place: &Location) {
        if let Some(id) = self.open_at(place) {
            let _ = self.for_writing(id);
        }
    }

    pub(crate) fn files_moved(&mut self, from: &Location, to: Option<&Location>) {
        if let Some(Ok(file)) = self.open_at(from).map(|id| self.file(id)) {
            file.place = to.cloned();
        }
    }

    pub(crate) fn file_size(&mut self, id: FileId) -> Result<u32> {
        Ok(self.file(id)?.size)
    }

    pub(crate) fn read_file(
        &mut self,
        id: FileId,
        offset: u32,
        buffer: &mut [u8],
    ) -> Result<usize> {
        let fid = self.file(id)?.fid;
        let reach = buffer.len().min((u32::MAX - offset) as usize);
        let count = self.windows.read(&mut self.client, fid, offset, &mut buffer[..reach])?;
        if count > 0 {
            let file = self.file(id)?;
            file.size = file.size.max(offset + count as u32);
        }
        Ok(count)
    }

    pub(crate) fn write_file(&mut self, id: FileId, offset: u32, data: &[u8]) -> Result<()> {
        let length = u32::try_from(data.len()).map_err(|_| Error::TooLarge)?;
        let end = offset.checked_add(length).ok_or(Error::TooLarge)?;
        if data.is_empty() {
            return Ok(());
        }
        let fid = self.for_writing(id)?;
        let written = self.windows.write(&mut self.client, fid, offset, data);
        let file = self.file(id)?;
        file.is_fresh = true;
        match written {
            Ok(()) => file.size = file.size.max(end),
            // A full disk may have taken a part of it.
            Err(_) if end > file.size => {
                let size = file.size;
                let _ = self.resize_file(id, size);
            }
            Err(_) => {}
        }
        written
    }

    pub(crate) fn resize_file(&mut self, id: FileId, size: u32) -> Result<()> {
        let fid = self.for_writing(id)?;
        self.catch_up(id)?;
        let file = self.file(id)?;
        // Emptying an empty file is how DOS touches it, but one just made needs no touch.
        if size != file.size || !file.is_fresh {
            file.place.as_ref().ok_or(Error::Denied)?;
            let mut change = Change::default();
            change.set_size(size);
            self.client.change(fid, &change)?;
        }
        let file = self.file(id)?;
        (file.size, file.is_fresh) = (size, true);
        Ok(())
    }

    pub(crate) fn metadata_of_file(&mut self, id: FileId) -> Result<Metadata> {
        self.catch_up(id)?;
        let file = self.file(id)?;
        let (stat, place) = (file.stat, file.place.clone());
        Ok(self.metadata(&stat, place.as_ref().map_or(b"", |place| &place.name)))
    }

    pub(crate) fn commit_file(&mut self, id: FileId, metadata: Option<Metadata>) -> Result<()> {
        let Some(metadata) = metadata else {
            let fid = self.file(id)?.fid;
            return self.windows.write_back(&mut self.client, fid);
        };
        self.check_writable()?;
        self.catch_up(id)?;
        let file = self.file(id)?;
        let is_fresh = core::mem::take(&mut file.is_fresh);
        let Some(place) = file.place.clone() else { return Ok(()) };
        let target = Target { place, stat: file.stat };
        match self.apply(&target, metadata, is_fresh) {
            // Only a file's owner may set its time, while others may write to it.
            Err(Error::Denied) if is_fresh => Ok(()),
            result => result.map(drop),
        }
    }

    pub(crate) fn sync_files(&mut self) -> Result<()> {
        for file in self.files.iter().flatten().filter(|file| file.access == Access::ReadWrite) {
            self.windows.write_back(&mut self.client, file.fid)?;
            self.client.sync(file.fid)?;
        }
        Ok(())
    }
}
