//! Directory entries, as [`vfs::FileSystem`] describes them. DOS's rules are the caller's to keep.

use super::Volumes;
use crate::drives::Letter;
use crate::error::Result;
use crate::machine::Processor;
use alloc::string::String;
use vfs::{DirId, Entry, HostFile, Metadata, Name, Pattern, ShortName, Timestamp};

fn unless_taken(named: vfs::Result<Entry>) -> vfs::Result<Option<Entry>> {
    match named {
        Err(vfs::Error::AlreadyExists) => Ok(None),
        entry => entry.map(Some),
    }
}

impl<M: Processor> Volumes<M> {
    #[inline]
    pub fn lookup(&mut self, drive: Letter, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.on(drive, |files| files.lookup(dir, name))
    }

    #[inline]
    pub fn next_match(
        &mut self,
        drive: Letter,
        dir: DirId,
        slot: u32,
        wanted: Pattern<'_>,
    ) -> Result<Option<Entry>> {
        self.on(drive, |files| files.next_match(dir, slot, wanted))
    }

    pub fn real_name(&mut self, drive: Letter, entry: &Entry) -> Result<Option<String>> {
        self.on(drive, |files| files.real_name(entry))
    }

    pub fn has_twin(&mut self, drive: Letter, entry: &Entry) -> Result<bool> {
        self.on(drive, |files| files.has_twin(entry))
    }

    pub fn host_file(&mut self, drive: Letter, entry: &Entry) -> Result<Option<HostFile>> {
        self.on(drive, |files| files.host_file(entry))
    }

    /// Gives nothing if the name is taken.
    pub fn create(
        &mut self,
        drive: Letter,
        dir: DirId,
        name: Name<'_>,
        metadata: Metadata,
    ) -> Result<Option<Entry>> {
        self.on(drive, |files| unless_taken(files.create(dir, name, metadata)))
    }

    /// Gives nothing if the name is taken.
    pub fn rename(
        &mut self,
        drive: Letter,
        entry: &Entry,
        dir: DirId,
        name: Name<'_>,
    ) -> Result<Option<Entry>> {
        self.on(drive, |files| unless_taken(files.rename(entry, dir, name)))
    }

    pub fn rename_over(&mut self, drive: Letter, entry: &Entry, old: &Entry) -> Result<()> {
        self.on(drive, |files| files.rename_over(entry, old))
    }

    pub fn remove(&mut self, drive: Letter, entry: &Entry) -> Result<()> {
        self.on(drive, |files| files.remove(entry))
    }

    pub fn purge(&mut self, drive: Letter, entry: &Entry) -> Result<()> {
        self.on(drive, |files| files.purge(entry))
    }

    pub fn set_metadata(&mut self, drive: Letter, entry: &Entry, metadata: Metadata) -> Result<()> {
        self.on(drive, |files| files.set_metadata(entry, metadata))
    }

    pub fn set_label(
        &mut self,
        drive: Letter,
        label: Option<ShortName>,
        now: Timestamp,
    ) -> Result<()> {
        self.on(drive, |files| files.set_label(label, now))
    }
}
