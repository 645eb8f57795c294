//! The files behind FCBs (file control blocks).
//!
//! Programs often never close an FCB, so these take no entry of the file table. The files that
//! were used last stay open, and any other is opened again from what its FCB says.

use super::{Files, Intent, OpenMode, require_writable};
use crate::drives::{File, Letter, Named, Part, Path};
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::machine::Machine;
use abi::{FarPtr, Segment};
use alloc::vec::Vec;
use vfs::{DirId, Entry, ShortName, Timestamp};

const MOST_KEPT_OPEN: usize = 16;

#[derive(Default)]
pub struct FcbFiles {
    /// The most recently used is last.
    open: Vec<KeptOpen>,
    last_serial: u16,
    /// The serial numbers have come round, so two FCBs may have the same.
    has_wrapped: bool,
}

impl FcbFiles {
    pub fn has_open(&self, file: File) -> bool {
        self.open.iter().any(|kept| kept.file == file)
    }
}

#[derive(Clone, Copy)]
struct KeptOpen {
    serial: u16,
    file: File,
    directory: DirId,
    name: ShortName,
    owner: Segment,
    is_writable: bool,
    /// When it was written, if that is still to be committed.
    written: Option<Timestamp>,
}

/// What an open FCB says of its file.
pub struct FcbKey {
    /// Never 0.
    pub serial: u16,
    /// 0 is the current drive.
    pub drive_number: u8,
    pub directory: DirId,
    /// Programs may change it, so it counts only once the serial number is not enough.
    pub name: Result<ShortName>,
}

/// A file that is kept open, for the rest of one call.
#[derive(Clone, Copy)]
pub struct Kept(usize);

impl<M: Machine> Files<M> {
    /// Opens the first match of a pattern. Returns the serial number and the entry.
    pub fn open_for_fcb(&mut self, path: Path, wanted: u8) -> Result<(u16, Entry)> {
        let (search, entry) =
            self.find_first(path, wanted).replacing(Code::NoMoreFiles, Code::FileNotFound)?;
        let named =
            Named { drive: search.drive, dir: search.dir, part: Part::Short(entry.short_name) };
        self.keep_new(&named, Intent::open(OpenMode::READ_ONLY))
    }

    /// Makes a file and returns its serial number and its entry, or else makes the label.
    pub fn create_for_fcb(&mut self, path: Path, intent: Intent) -> Result<Option<(u16, Entry)>> {
        let named = self.drives.locate(path)?.named()?;
        let Part::Short(name) = named.part else { return Err(Code::PathNotFound.into()) };
        require(!name.has_wildcards(), Code::PathNotFound)?;
        require(!name.is_dot(), Code::AccessDenied)?;
        if intent.is_for_label() {
            return self.create_label(named.drive, name).map(|()| None);
        }
        self.keep_new(&named, intent).map(Some)
    }

    fn keep_new(&mut self, named: &Named, intent: Intent) -> Result<(u16, Entry)> {
        self.fcbs.has_wrapped |= self.fcbs.last_serial == u16::MAX;
        // Serial number 0 is for what is no file.
        self.fcbs.last_serial = self.fcbs.last_serial.checked_add(1).unwrap_or(1);
        let serial = self.fcbs.last_serial;
        Ok((serial, self.keep_open(named, intent, serial)?))
    }

    fn keep_open(&mut self, named: &Named, intent: Intent, serial: u16) -> Result<Entry> {
        if self.fcbs.open.len() == MOST_KEPT_OPEN {
            self.close_kept(0, false)?;
        }
        let (file, entry, _) = self.open_named(named, intent)?;
        let is_writable = intent.creates || require_writable(&entry).is_ok();
        self.fcbs.open.push(KeptOpen {
            serial,
            file,
            directory: named.dir,
            name: entry.short_name,
            owner: self.process(),
            is_writable,
            written: None,
        });
        Ok(Entry { size: self.volumes().size(file)?, ..entry })
    }

    /// Finds an FCB's file, or opens it again.
    pub fn kept(&mut self, key: FcbKey) -> Result<Kept> {
        let FcbKey { serial, drive_number, directory, name } = key;
        let place: Option<(Letter, _, _)> = match self.fcbs.has_wrapped {
            true => Some((self.drives.physical_numbered(drive_number)?, directory, name?)),
            false => None,
        };
        let found = self.fcbs.open.iter().position(|kept| {
            kept.serial == serial
                && place.is_none_or(|place| place == (kept.file.drive(), kept.directory, kept.name))
        });
        if let Some(index) = found {
            self.fcbs.open[index..].rotate_left(1);
        } else {
            let drive = self.drives.ready(drive_number)?;
            let named = Named { drive, dir: directory, part: Part::Short(name?) };
            self.keep_open(&named, Intent::open(OpenMode::READ_ONLY), serial)?;
        }
        Ok(Kept(self.fcbs.open.len() - 1))
    }

    pub fn read_records(
        &mut self,
        kept: Kept,
        position: u32,
        to: FarPtr,
        length: usize,
    ) -> Result<usize> {
        let file = self.fcbs.open[kept.0].file;
        self.check_locks(file, None, position, length)?;
        self.volumes().read_into(file, position, to, length)
    }

    /// Returns the file's new size and time, or nothing if the disk is full. Writing no bytes makes
    /// the file end at the position.
    pub fn write_records(
        &mut self,
        kept: Kept,
        position: u32,
        from: FarPtr,
        length: usize,
    ) -> Result<Option<(u32, Timestamp)>> {
        let KeptOpen { file, is_writable, .. } = self.fcbs.open[kept.0];
        require(is_writable && position.checked_add(length as u32).is_some(), Code::AccessDenied)?;
        self.check_locks(file, None, position, length.max(1))?;
        if length == 0 {
            self.volumes().set_size(file, position)?;
        } else if self
            .volumes()
            .write_from(file, position, from, length)
            .unless(Code::DiskFull)?
            .is_none()
        {
            return Ok(None);
        }
        let now = self.timestamp();
        self.fcbs.open[kept.0].written = Some(now);
        Ok(Some((self.volumes().size(file)?, now)))
    }

    /// A file that was written gets this time, and is cut to this size if nobody else has it open.
    pub fn close_fcb(
        &mut self,
        kept: Kept,
        size: u32,
        time: Timestamp,
        giving_up: bool,
    ) -> Result<()> {
        let KeptOpen { file, ref mut written, .. } = self.fcbs.open[kept.0];
        if written.is_some() {
            *written = Some(time);
            let is_only_user = self.opens_of(file).next().is_none()
                && self.fcbs.open.iter().filter(|other| other.file == file).count() == 1;
            if is_only_user && !giving_up && size < self.volumes().size(file)? {
                self.volumes().set_size(file, size)?;
            }
        }
        self.close_kept(kept.0, giving_up)
    }

    fn commit_kept(&mut self, index: usize) -> Result<()> {
        let KeptOpen { file, written: Some(time), .. } = self.fcbs.open[index] else {
            return Ok(());
        };
        self.commit_file(file, time).map(|()| self.fcbs.open[index].written = None)
    }

    fn close_kept(&mut self, index: usize, giving_up: bool) -> Result<()> {
        let committed = self.commit_kept(index);
        if matches!(committed, Err(Stop::Critical(_))) && !giving_up {
            return committed;
        }
        let file = self.fcbs.open.remove(index).file;
        let closed = self.let_go(file);
        committed.and(closed).map_err(|stop| stop.code().into())
    }

    fn close_kept_if(
        &mut self,
        giving_up: bool,
        is_meant: impl Fn(&KeptOpen) -> bool,
    ) -> Result<()> {
        while let Some(index) = self.fcbs.open.iter().position(&is_meant) {
            if let critical @ Err(Stop::Critical(_)) = self.close_kept(index, giving_up) {
                return critical;
            }
        }
        Ok(())
    }

    pub(super) fn commit_fcbs(&mut self) -> Result<()> {
        (0..self.fcbs.open.len()).map(|index| self.commit_kept(index)).fold(Ok(()), Result::and)
    }

    pub(super) fn close_fcbs_of(&mut self, file: File) -> Result<()> {
        self.close_kept_if(false, |kept| kept.file == file)
    }

    pub(super) fn close_fcbs_owned_by(&mut self, process: Segment, giving_up: bool) -> Result<()> {
        self.close_kept_if(giving_up, |kept| kept.owner == process)
    }
}
