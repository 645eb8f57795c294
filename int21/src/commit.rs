//! Bringing what was written through a handle to the disk.
//!
//! As in MS-DOS, a file's clean bit never comes back once it has been written. So the kernel notes
//! for itself which files have nothing left to commit.

use crate::dos::Dos;
use crate::error::Result;
use crate::machine::Machine;
use crate::open_files::{File, Opened, Target};
use abi::tables::FileInfo;
use vfs::{Attributes, Date, Metadata, Time, Timestamp};

impl<M: Machine> Dos<M> {
    /// Notes that a file has changed, and whether its time is one that the program has set.
    pub(crate) fn note_change(&mut self, opened: Opened, keeps_time: bool) {
        self.is_committed[usize::from(opened.index)] = false;
        opened.entry.info().update(&mut self.machine, |info| {
            info.remove(FileInfo::CLEAN);
            info.set(FileInfo::KEEP_TIME, keeps_time);
        });
    }

    /// Brings a written file's data, size and time to the device.
    pub(crate) fn commit_opened(&mut self, opened: Opened) -> Result<()> {
        let (Target::File(file), info) = (opened.target, self.info(opened)) else { return Ok(()) };
        if info.contains(FileInfo::CLEAN) || self.is_committed[usize::from(opened.index)] {
            return Ok(());
        }
        // What came before bytes that the disk refuses is committed all the same.
        let caught_up = self.catch_up(file);
        let entry = opened.entry;
        let modified = self.time_of_change(opened);
        self.commit_file(file, modified)?;
        entry.date().set(&mut self.machine, modified.date.0);
        entry.time().set(&mut self.machine, modified.time.0);
        caught_up.map(|()| self.is_committed[usize::from(opened.index)] = true)
    }

    /// The time that the program has set for a file, or else the present.
    pub(crate) fn time_of_change(&mut self, opened: Opened) -> Timestamp {
        if !self.info(opened).contains(FileInfo::KEEP_TIME) {
            return self.timestamp();
        }
        Timestamp {
            date: Date(opened.entry.date().get(&self.machine)),
            time: Time(opened.entry.time().get(&self.machine)),
        }
    }

    pub(crate) fn commit_file(&mut self, file: File, modified: Timestamp) -> Result<()> {
        let today = self.timestamp().date;
        self.on(file.drive, |files| {
            let old = files.file_metadata(file.id)?;
            let attributes = old.attributes | Attributes::ARCHIVE;
            files.commit(file.id, Some(Metadata { attributes, modified, accessed: today, ..old }))
        })
    }

    /// Commits the files of all processes. One that fails does not keep the rest from their disks.
    pub(crate) fn commit_everything(&mut self) -> Result<()> {
        let mut outcome = Ok(());
        for index in 0..self.backings.len() as u8 {
            if let Some(opened) = self.opened_at(index) {
                outcome = outcome.and(self.commit_opened(opened));
            }
        }
        outcome.and(self.commit_fcbs())
    }
}
