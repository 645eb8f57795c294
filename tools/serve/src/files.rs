//! Open files. One is opened on the host for reading, and for writing only once it is written:
//! watchers on the host take that for a change.

use crate::Folder;
use crate::links::{Location, Target};
use crate::lookup::node;
use crate::replace::Staging;
use hostfs::message::Opened;
use os::{HostFile, Identity, Kind, Stat};
use vfs::{BROKEN, Entry, Error, FileId, Metadata, Modes, Result};

/// More than DOS has entries in its file table, and fewer than a process usually may have open.
const MOST_FILES: usize = 512;
/// With this much free, a write is so sure to fit that the kernel need not wait for it.
const ROOM_TO_SPARE: u64 = 16 << 20;

pub struct OpenFile {
    pub host: HostFile,
    pub identity: Identity,
    /// Where it was last seen. None once it has been removed, and for a successor.
    pub place: Option<Location>,
    pub is_writable: bool,
    opens: u64,
    /// Whether DOS has written to it since its metadata was last set.
    is_fresh: bool,
    /// Of a write that nobody waited for.
    failure: Option<Error>,
    pub staging: Option<Staging>,
    /// As other runs see them.
    pub modes: Modes,
}

impl OpenFile {
    /// Tells of a write that has failed unseen, once.
    pub fn check(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// What a full disk has taken of a write is given back.
    fn write_whole(&self, offset: u64, data: &[u8]) -> Result<()> {
        let size = self.host.stat()?.size;
        self.host.write(offset, data).inspect_err(|_| {
            if self.host.stat().is_ok_and(|now| now.size > size) {
                let _ = self.host.set_size(size);
            }
        })
    }
}

/// To show the first 4 GiB would let a copy pass for complete.
fn size_for_dos(stat: &Stat) -> Result<u32> {
    stat.size.try_into().or(Err(Error::Denied))
}

impl Folder {
    pub(crate) fn file(&mut self, id: FileId) -> Result<&mut OpenFile> {
        self.files.get_mut(id.0 as usize).and_then(Option::as_mut).ok_or(BROKEN)
    }

    pub(crate) fn find_file(&self, is_it: impl Fn(&OpenFile) -> bool) -> Option<FileId> {
        let index = self.files.iter().position(|file| file.as_ref().is_some_and(&is_it))?;
        Some(FileId(index as u32))
    }

    pub(crate) fn find_open(&self, entry: &Entry) -> Option<FileId> {
        self.find_file(|file| !entry.is_dir() && node(file.identity) == entry.node)
    }

    pub(crate) fn check_room_for_file(&self) -> Result<()> {
        let is_full = self.files.len() == MOST_FILES && self.files.iter().all(Option::is_some);
        if is_full { Err(Error::OutOfMemory) } else { Ok(()) }
    }

    /// A file that is open already keeps its id.
    pub(crate) fn add_file(
        &mut self,
        host: HostFile,
        place: Option<Location>,
        is_writable: bool,
    ) -> Result<FileId> {
        let stat = host.stat()?;
        if stat.kind != Kind::File {
            return Err(Error::NotFound);
        }
        size_for_dos(&stat)?;
        if let Some(id) = self.find_file(|file| file.identity == stat.identity) {
            self.file(id)?.opens += 1;
            return Ok(id);
        }
        self.check_room_for_file()?;
        let index = self.files.iter().position(Option::is_none).unwrap_or(self.files.len());
        self.files.resize_with(self.files.len().max(index + 1), || None);
        let (failure, staging, modes) = Default::default();
        let identity = stat.identity;
        self.files[index] = Some(OpenFile {
            host,
            identity,
            place,
            is_writable,
            opens: 1,
            is_fresh: false,
            failure,
            staging,
            modes,
        });
        Ok(FileId(index as u32))
    }

    /// Takes a file that was just made: the host may allow no other open, if it is to be read-only.
    pub(crate) fn add_new_file(
        &mut self,
        host: HostFile,
        place: Option<Location>,
    ) -> Result<FileId> {
        let id = self.add_file(host, place, true)?;
        self.note_writing(id).map(|()| id)
    }

    pub(crate) fn open_file(&mut self, entry: &Entry) -> Result<FileId> {
        let host = self.host_name(entry)?;
        let Target { place, stat } = self.follow(entry.parent, &host)?;
        if stat.kind != Kind::File {
            return Err(Error::IsDirectory);
        }
        if let Some(id) = self.find_file(|file| file.identity == stat.identity) {
            self.file(id)?.opens += 1;
            return Ok(id);
        }
        // Locks belong to one open of the host's, so on a shared drive there is never a second.
        let path = self.path_of(&place)?;
        let wants_to_write = self.options.is_shared && !self.options.read_only;
        match wants_to_write.then(|| self.root.open(&path, true)) {
            Some(Ok(host)) => self.add_file(host, Some(place), true),
            _ => self.add_file(self.root.open(&path, false)?, Some(place), false),
        }
    }

    /// What the kernel is told of a file that it has opened.
    pub(crate) fn describe_open(&mut self, id: FileId) -> Result<Opened> {
        let (stat, metadata) = self.look_at(id)?;
        let (size, is_writable) = (size_for_dos(&stat)?, self.file(id)?.is_writable);
        Ok(Opened { file: id, node: node(stat.identity), size, metadata, is_writable, ahead: 0 })
    }

    pub(crate) fn close_file(&mut self, id: FileId) -> Result<()> {
        let file = self.file(id)?;
        file.opens -= 1;
        if file.opens == 0 {
            let (identity, is_gone) = (file.identity, file.place.is_none());
            self.files[id.0 as usize] = None;
            if is_gone {
                self.marks.remove(&identity);
            }
        }
        Ok(())
    }

    pub(crate) fn close_all(&mut self) {
        self.files.clear();
    }

    pub(crate) fn for_writing(&mut self, id: FileId) -> Result<&mut OpenFile> {
        self.check_writable()?;
        let is_shared = self.options.is_shared;
        let file = self.file(id)?;
        if !file.is_writable {
            let host = match (file.host.reopen_for_writing(), file.place.clone()) {
                _ if is_shared => return Err(Error::Denied),
                (Some(host), _) => host,
                (None, place) => {
                    self.root.open(&self.path_of(&place.ok_or(Error::Denied)?)?, true)?
                }
            };
            let file = self.file(id)?;
            if host.stat()?.identity != file.identity {
                return Err(Error::Denied);
            }
            file.host = host;
            file.is_writable = true;
        }
        self.file(id)
    }

    /// Before a file loses its name or its permission to write, while DOS may still write to it. If
    /// the host refuses, so do those writes.
    pub(crate) fn keep_writable(&mut self, identity: Identity) {
        if let Some(id) = self.find_file(|file| file.identity == identity) {
            let _ = self.for_writing(id);
        }
    }

    pub(crate) fn files_moved(&mut self, from: &Location, to: Option<&Location>) {
        let files = self.files.iter_mut().flatten();
        files
            .filter(|file| file.place.as_ref() == Some(from))
            .for_each(|file| file.place = to.cloned());
    }

    pub(crate) fn file_size(&mut self, id: FileId) -> Result<u32> {
        Ok(self.file(id)?.host.stat()?.size.try_into().unwrap_or(u32::MAX))
    }

    pub(crate) fn read_file(
        &mut self,
        id: FileId,
        offset: u32,
        buffer: &mut [u8],
    ) -> Result<usize> {
        let reach = buffer.len().min((u32::MAX - offset) as usize);
        self.check_unlocked(id, offset, reach)?;
        let file = self.file(id)?;
        file.check()?;
        file.host.read(offset.into(), &mut buffer[..reach])
    }

    pub(crate) fn write_file(&mut self, id: FileId, offset: u32, data: &[u8]) -> Result<()> {
        u32::try_from(data.len())
            .ok()
            .and_then(|length| offset.checked_add(length))
            .ok_or(Error::TooLarge)?;
        self.check_unlocked(id, offset, data.len())?;
        let file = self.for_writing(id)?;
        file.check()?;
        match file.write_whole(offset.into(), data) {
            Err(Error::DiskFull) if file.move_staging_away() => {
                file.write_whole(offset.into(), data)
            }
            outcome => outcome,
        }
        .inspect_err(|_| self.is_roomy = false)?;
        self.note_writing(id)
    }

    /// For a write that nobody waits for.
    pub(crate) fn write_unseen(&mut self, id: FileId, offset: u32, data: &[u8]) {
        if let (Err(error), Ok(file)) = (self.write_file(id, offset, data), self.file(id)) {
            file.failure = Some(error);
        }
    }

    fn note_writing(&mut self, id: FileId) -> Result<()> {
        let file = self.file(id)?;
        file.is_fresh = true;
        self.is_roomy = file.host.capacity().is_ok_and(|disk| disk.free > ROOM_TO_SPARE);
        Ok(())
    }

    pub(crate) fn resize_file(&mut self, id: FileId, size: u32) -> Result<()> {
        self.check_unlocked(id, size, (u32::MAX - size) as usize)?;
        let file = self.for_writing(id)?;
        file.check()?;
        // Emptying an empty file is how DOS touches it, but one just made needs no touch.
        if !file.is_fresh || file.host.stat()?.size != size.into() {
            file.host.set_size(size.into())?;
        }
        self.note_writing(id)
    }

    fn host_name_of(&mut self, id: FileId) -> Result<Vec<u8>> {
        Ok(self.file(id)?.place.as_ref().map(|place| place.name.clone()).unwrap_or_default())
    }

    pub(crate) fn look_at(&mut self, id: FileId) -> Result<(Stat, Metadata)> {
        let (stat, name) = (self.file(id)?.host.stat()?, self.host_name_of(id)?);
        Ok((stat, self.metadata(&stat, &name)))
    }

    pub(crate) fn commit_file(&mut self, id: FileId, metadata: Option<Metadata>) -> Result<()> {
        let written = self.file(id)?.check();
        let Some(metadata) = metadata else { return written };
        self.check_writable()?;
        let name = self.host_name_of(id)?;
        let file = self.file(id)?;
        let (stat, is_fresh) = (file.host.stat()?, std::mem::take(&mut file.is_fresh));
        let tell = |folder: &mut Self, change: &_| folder.file(id)?.host.change(change);
        match self.apply((&stat, &name), metadata, is_fresh, tell) {
            // Only a file's owner may set its time, while others may write to it.
            Err(Error::Denied) if is_fresh => written,
            result => written.and(result),
        }
    }

    pub(crate) fn sync_files(&mut self) -> Result<()> {
        for file in self.files.iter_mut().flatten().filter(|file| file.is_writable) {
            file.check()?;
            match &mut file.staging {
                Some(staging) => staging.wants_sync = true,
                None => file.host.sync()?,
            }
        }
        Ok(())
    }
}
