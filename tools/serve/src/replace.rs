//! Giving a file new contents, or another file its name.
//!
//! New contents are gathered in a file without a name, and then written into the old file, as `cp`
//! would: so that keeps its owner, its permissions and its links. A stop of the machine cannot come
//! between, since the server finishes each request that it has begun.

use crate::Folder;
use crate::files::OpenFile;
use crate::links::Target;
use os::{Change, HostFile};
use vfs::{Entry, Error, FileId, Metadata, Result};

/// What is special about a successor.
pub struct Staging {
    /// It lies on the old file's disk, and not among the host's temporary files.
    is_beside: bool,
    /// DOS has asked that it outlast a power cut.
    pub wants_sync: bool,
}

impl OpenFile {
    /// Leaves the room on a full disk to the file that is being replaced. Says whether that helped.
    pub fn move_staging_away(&mut self) -> bool {
        let Some(staging) = self.staging.as_mut().filter(|staging| staging.is_beside) else {
            return false;
        };
        staging.is_beside = false;
        let moved = HostFile::temporary()
            .and_then(|new| new.copy_from(&self.host, 0..self.host.stat()?.size).map(|()| new));
        moved
            .and_then(|new| Ok((new.stat()?.identity, new)))
            .map(|new| (self.identity, self.host) = new)
            .is_ok()
    }
}

/// Takes all the room that `new` needs in `old`, or leaves that as it was.
fn make_room(old: &HostFile, new: &HostFile) -> Result<()> {
    let (before, size) = (old.stat()?, new.stat()?.size);
    let taken =
        old.fill_holes(size.min(before.size)).and_then(|()| old.copy_from(new, before.size..size));
    taken.inspect_err(|_| {
        let times = Change { modified: Some(before.modified), ..Change::default() };
        let _ = old.set_size(before.size).and_then(|()| old.change(&times));
    })
}

impl Folder {
    pub(crate) fn open_nameless(&mut self, old: &Entry) -> Result<FileId> {
        self.check_writable()?;
        self.check_not_in_use(old)?;
        let host = self.host_name(old)?;
        let Target { place, .. } = self.follow(old.parent, &host)?;
        if !self.root.may_write(&self.path_of(&place)?) {
            return Err(Error::Denied);
        }
        let beside = self.root.nameless_in(&self.places.path(place.dir)?);
        let staging = Staging { is_beside: beside.is_some(), wants_sync: false };
        let id = self.add_new_file(beside.map_or_else(HostFile::temporary, Ok)?, None)?;
        self.file(id)?.staging = Some(staging);
        Ok(id)
    }

    pub(crate) fn overwrite(
        &mut self,
        successor: FileId,
        old: &Entry,
        metadata: Metadata,
    ) -> Result<()> {
        let new = self.file(successor)?;
        new.check()?;
        new.staging.as_ref().ok_or(Error::Denied)?;
        self.check_not_in_use(old)?;
        let file = self.open_file(old)?;
        let written = self.pour(successor, file, metadata);
        written.and(self.close_file(file))
    }

    fn pour(&mut self, successor: FileId, file: FileId, metadata: Metadata) -> Result<()> {
        self.for_writing(file)?;
        let Ok([Some(new), Some(old)]) =
            self.files.get_disjoint_mut([successor.0 as usize, file.0 as usize])
        else {
            return Err(Error::Denied);
        };
        let (kept, size) = (old.host.stat()?.size, new.host.stat()?.size);
        match make_room(&old.host, &new.host) {
            Err(Error::DiskFull) if new.move_staging_away() => make_room(&old.host, &new.host),
            outcome => outcome,
        }?;
        old.host.copy_from(&new.host, 0..size.min(kept))?;
        let wants_sync = new.staging.as_ref().is_some_and(|staging| staging.wants_sync);
        self.resize_file(file, size.try_into().or(Err(Error::TooLarge))?)?;
        self.commit_file(file, Some(metadata))?;
        if wants_sync { self.file(file)?.host.sync() } else { Ok(()) }
    }

    pub(crate) fn move_over(&mut self, entry: &Entry, old: &Entry) -> Result<()> {
        self.check_writable()?;
        let (from, to) = (self.location(entry)?, self.location(old)?);
        let [moved, lost] =
            [self.follow(from.dir, &from.name)?.stat, self.follow(to.dir, &to.name)?.stat];
        if [moved.kind, lost.kind].contains(&os::Kind::Directory) {
            return Err(Error::IsDirectory);
        }
        // A link that took the name of what it leads to would be all that is left of both.
        if moved.identity == lost.identity {
            return Err(Error::AlreadyExists);
        }
        self.check_not_in_use(entry)?;
        self.check_not_in_use(old)?;
        self.before_unlinking(&to)?;
        self.move_name(&from, entry.short_name, &to, true)
    }
}
