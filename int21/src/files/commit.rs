//! Bringing what was written through a handle to the disk.
//!
//! As in MS-DOS, a file's clean bit never comes back once it has been written. So the kernel notes
//! for itself which files have nothing left to commit.

use super::{Files, Opened, Target};
use crate::drives::{File, Letter};
use crate::error::Result;
use crate::machine::Machine;
use abi::tables::FileInfo;
use vfs::{Attributes, Date, Metadata, Time, Timestamp};

impl<M: Machine> Files<M> {
    /// Notes that a file has changed, and whether its time is one that the program has set.
    pub(super) fn note_change(&mut self, opened: Opened, keeps_time: bool) {
        self.is_committed[usize::from(opened.index)] = false;
        opened.entry.info().update(&mut self.machine, |info| {
            info.remove(FileInfo::CLEAN);
            info.set(FileInfo::KEEP_TIME, keeps_time);
        });
    }

    /// Gives a file or a device the time that it is to keep, unless it is written again.
    pub fn set_time(&mut self, opened: Opened, time: Timestamp) {
        opened.entry.time().set(&mut self.machine, time.time.0);
        opened.entry.date().set(&mut self.machine, time.date.0);
        if matches!(opened.target, Target::File(_)) {
            self.note_change(opened, true);
        }
    }

    /// Brings a written file's data, size and time to the device.
    pub fn commit(&mut self, opened: Opened) -> Result<()> {
        let (Target::File(file), info) = (opened.target, self.info(opened)) else { return Ok(()) };
        if info.contains(FileInfo::CLEAN) || self.is_committed[usize::from(opened.index)] {
            return Ok(());
        }
        let entry = opened.entry;
        let modified = self.time_of_change(opened);
        self.commit_file(file, modified)?;
        entry.date().set(&mut self.machine, modified.date.0);
        entry.time().set(&mut self.machine, modified.time.0);
        self.is_committed[usize::from(opened.index)] = true;
        Ok(())
    }

    /// The time that the program has set for a file, or else the present.
    pub(super) fn time_of_change(&mut self, opened: Opened) -> Timestamp {
        if !self.info(opened).contains(FileInfo::KEEP_TIME) {
            return self.timestamp();
        }
        Timestamp {
            date: Date(opened.entry.date().get(&self.machine)),
            time: Time(opened.entry.time().get(&self.machine)),
        }
    }

    pub(super) fn commit_file(&mut self, file: File, modified: Timestamp) -> Result<()> {
        let accessed = self.timestamp().date;
        self.volumes().commit(file, |old| {
            let attributes = old.attributes | Attributes::ARCHIVE;
            Metadata { attributes, modified, accessed, ..old }
        })
    }

    /// Commits the files of all processes. One that fails does not keep the rest from their disks.
    pub fn commit_all(&mut self) -> Result<()> {
        let mut outcome = Ok(());
        for index in 0..self.backings.len() as u8 {
            if let Some(opened) = self.opened_at(index) {
                outcome = outcome.and(self.commit(opened));
            }
        }
        outcome.and(self.commit_fcbs())
    }

    /// Also empties each device's own cache. One that fails does not keep the others from that.
    pub fn flush_all(&mut self) -> Result<()> {
        let mut outcome = self.commit_all();
        for drive in Letter::all() {
            if self.volumes().kind(drive).is_ok() {
                outcome = outcome.and(self.volumes().flush(drive));
            }
        }
        outcome
    }
}
