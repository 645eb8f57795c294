//! The file systems behind the drive letters, and the bytes that wait to be written to them.
//!
//! No other module holds a file system, or the id of an open file. Every way to one leads through
//! [`Volumes::reach`], which first takes back the write buffer, and `contents` deals with what else
//! waits for a file. So no caller can miss written bytes, or leave old ones to be read.

mod buffers;
mod contents;
mod entries;
mod matches;
mod remote;

pub use contents::File;

use super::{DriveKind, Letter, NewDrive};
use crate::error::{Code, Result, Stop};
use crate::machine::Processor;
use abi::Place;
use abi::tables::Dpb;
use alloc::boxed::Box;
use alloc::vec::Vec;
pub use buffers::BUFFER_SIZE;
use buffers::Buffers;
use vfs::{CodePage, FileSystem, Layout, Media, RawVolume, Space, VolumeInfo};

struct MountedDrive {
    files: Box<dyn FileSystem>,
    kind: DriveKind,
    dpb: Place<Dpb>,
}

pub struct Volumes<M> {
    machine: M,
    mounted: [Option<MountedDrive>; Letter::COUNT],
    code_page: CodePage,
    /// Each file once for each time that it is open.
    opens: Vec<File>,
    buffers: Buffers,
    /// How many matches the last search was offered, if no file system has been used since.
    offered_matches: Option<u8>,
}

impl<M: Processor> Volumes<M> {
    pub(super) fn new(machine: M, code_page: CodePage) -> Self {
        let (mounted, opens, buffers) = Default::default();
        Self { machine, mounted, code_page, opens, buffers, offered_matches: None }
    }

    pub(super) fn is_free(&self, drive: Letter) -> bool {
        matches!(self.mounted.get(usize::from(drive.0)), Some(None))
    }

    /// The letter must be free.
    pub(super) fn mount(&mut self, drive: Letter, new: NewDrive, dpb: Place<Dpb>) {
        let NewDrive { kind, mut files } = new;
        files.set_code_page(self.code_page);
        self.mounted[usize::from(drive.0)] = Some(MountedDrive { files, kind, dpb });
    }

    /// Follows a program that has given a drive another driver or parameter block.
    pub(super) fn reassign(&mut self, drive: Letter, kind: DriveKind, dpb: Place<Dpb>) {
        if let Some(Some(mounted)) = self.mounted.get_mut(usize::from(drive.0)) {
            mounted.kind = kind;
            mounted.dpb = dpb;
        }
    }

    fn mounted(&self, drive: Letter) -> Result<&MountedDrive> {
        let mounted = self.mounted.get(usize::from(drive.0)).and_then(Option::as_ref);
        mounted.ok_or(Code::InvalidDrive.into())
    }

    pub fn kind(&self, drive: Letter) -> Result<DriveKind> {
        self.mounted(drive).map(|mounted| mounted.kind)
    }

    pub fn dpb(&self, drive: Letter) -> Result<Place<Dpb>> {
        self.mounted(drive).map(|mounted| mounted.dpb)
    }

    /// The code page of short names.
    pub fn code_page(&self) -> CodePage {
        self.code_page
    }

    pub fn set_code_page(&mut self, code_page: CodePage) {
        self.code_page = code_page;
        self.withdraw_matches();
        self.mounted.iter_mut().flatten().for_each(|it| it.files.set_code_page(code_page));
    }

    /// The "Ignore" of "Abort, Retry, Ignore, Fail?".
    pub fn ignore_data_errors(&mut self, drive: Letter, on: bool) {
        if let Some(Some(mounted)) = self.mounted.get_mut(usize::from(drive.0)) {
            mounted.files.ignore_data_errors(on);
        }
    }

    fn reach(&mut self, drive: Letter) -> Result<&mut dyn FileSystem> {
        self.take_back_write_buffer();
        self.withdraw_matches();
        match self.mounted.get_mut(usize::from(drive.0)) {
            Some(Some(mounted)) => Ok(&mut *mounted.files),
            _ => Err(Code::InvalidDrive.into()),
        }
    }

    fn on<T>(
        &mut self,
        drive: Letter,
        act: impl FnOnce(&mut dyn FileSystem) -> vfs::Result<T>,
    ) -> Result<T> {
        act(self.reach(drive)?).map_err(|error| Stop::from_file_system(error, drive))
    }

    /// Lends the sectors under a volume, which may change any file.
    pub fn on_disk<T>(
        &mut self,
        drive: Letter,
        act: impl FnOnce(&mut dyn RawVolume) -> vfs::Result<T>,
    ) -> Result<T> {
        self.drop_read_buffer();
        let volume = self.reach(drive)?.raw().ok_or(Code::InvalidFunction)?;
        act(volume).map_err(|error| Stop::from_file_system(error, drive))
    }

    /// Does something to each volume on one of the BIOS's disks.
    pub fn on_bios_disk(&mut self, bios_drive: u8, act: fn(&mut dyn RawVolume) -> vfs::Result<()>) {
        for drive in Letter::all() {
            if matches!(self.kind(drive), Ok(DriveKind::Bios { number, .. }) if number == bios_drive)
            {
                // A failure leaves the data where it was, for the next call to report.
                let _ = self.on_disk(drive, act);
            }
        }
    }

    pub(super) fn refresh(&mut self, drive: Letter) -> Result<Media> {
        let media = self.on(drive, |files| files.refresh())?;
        if media == Media::Changed {
            self.drop_read_buffer();
        }
        Ok(media)
    }

    /// The layout of a disk, or nothing for a drive without sectors.
    pub fn layout(&mut self, drive: Letter) -> Result<Option<Layout>> {
        self.on(drive, |files| files.raw().map(|volume| volume.layout()).transpose())
    }

    pub fn space(&mut self, drive: Letter) -> Result<Space> {
        self.on(drive, |files| files.space())
    }

    pub fn info(&mut self, drive: Letter) -> Result<VolumeInfo> {
        self.on(drive, |files| files.info())
    }

    /// Also empties the device's own cache.
    pub fn flush(&mut self, drive: Letter) -> Result<()> {
        self.on(drive, |files| files.flush())
    }
}
