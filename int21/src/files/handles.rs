//! Handles, and the system file table that they lead to.

use super::{Files, OpenMode};
use crate::devices::Port;
use crate::drives::File;
use crate::error::{Code, Result, ResultExt, Stop};
use crate::machine::Machine;
use abi::tables::{self, DeviceHeader, FileInfo, SftEntry, UNUSED_HANDLE};
use abi::{Place, Segment};
use vfs::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle(pub u16);

impl Handle {
    pub const INPUT: Self = Self(0);
    pub const OUTPUT: Self = Self(1);
    pub const ERROR: Self = Self(2);
    pub const AUXILIARY: Self = Self(3);
    pub const PRINTER: Self = Self(4);
}

/// What the kernel holds for an entry of the file table, out of programs' reach.
#[derive(Clone, Copy, PartialEq)]
pub enum Backing {
    File(File),
    Stream(Port),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    File(File),
    Port(Port),
}

/// An entry of the file table that is in use.
#[derive(Clone, Copy)]
pub struct Opened {
    pub(super) index: u8,
    pub entry: Place<SftEntry>,
    pub target: Target,
}

/// A free handle and a free entry. They are found first, so that an open cannot fail half-way.
pub struct Vacancy {
    handle: Handle,
    slot: Place<u8>,
    index: u8,
    entry: Place<SftEntry>,
}

impl<M: Machine> Files<M> {
    pub fn opened(&self, handle: Handle) -> Result<Opened> {
        let index = tables::sft_index(&self.machine, handle.0);
        index.and_then(|index| self.opened_at(index)).ok_or(Code::InvalidHandle.into())
    }

    pub(super) fn opened_at(&self, index: u8) -> Option<Opened> {
        let entry = tables::sft_entry(&self.machine, index)?;
        let target = match self.backings.get(usize::from(index)).copied().flatten() {
            _ if entry.handles().get(&self.machine) == 0 => return None,
            Some(Backing::File(file)) => Target::File(file),
            Some(Backing::Stream(port)) => Target::Port(port),
            None if entry.info().get(&self.machine).contains(FileInfo::DEVICE) => {
                Target::Port(Port::of(Place::new(entry.device().get(&self.machine))))
            }
            None => return None,
        };
        Some(Opened { index, entry, target })
    }

    pub fn info(&self, opened: Opened) -> FileInfo {
        opened.entry.info().get(&self.machine)
    }

    /// Whether this is a stream that passes for a file, whose bytes are data and never keys.
    pub fn is_pipe(&self, opened: Opened) -> bool {
        matches!(opened.target, Target::Port(_)) && !self.info(opened).contains(FileInfo::DEVICE)
    }

    pub fn mode(&self, opened: Opened) -> OpenMode {
        OpenMode(opened.entry.mode().get(&self.machine))
    }

    pub fn handle_slot(&self, handle: Handle) -> Result<Place<u8>> {
        tables::handle_slot(&self.machine, self.process(), handle.0)
            .ok_or(Code::InvalidHandle.into())
    }

    pub(super) fn handles(&self) -> impl Iterator<Item = Handle> + use<M> {
        (0..self.process().psp().handle_count().get(&self.machine)).map(Handle)
    }

    fn free_handle(&self) -> Result<Handle> {
        let is_free = |handle: &Handle| tables::sft_index(&self.machine, handle.0).is_none();
        self.handles().find(is_free).ok_or(Code::TooManyOpenFiles.into())
    }

    /// Fails unless a file could be given a handle.
    pub fn check_vacancy(&mut self) -> Result<()> {
        self.vacancy().map(drop)
    }

    pub(super) fn vacancy(&mut self) -> Result<Vacancy> {
        self.vacancy_for(self.free_handle()?)
    }

    pub(super) fn vacancy_for(&mut self, handle: Handle) -> Result<Vacancy> {
        self.settle_close(false);
        let entries = (0..UNUSED_HANDLE)
            .map_while(|index| Some((index, tables::sft_entry(&self.machine, index)?)));
        let mut free = entries.filter(|(_, entry)| entry.handles().get(&self.machine) == 0);
        let (index, entry) = free.next().ok_or(Code::TooManyOpenFiles)?;
        // A program may have freed the entry by writing to it.
        self.release_backing(index);
        Ok(Vacancy { handle, slot: self.handle_slot(handle)?, index, entry })
    }

    pub(super) fn occupy(
        &mut self,
        vacancy: Vacancy,
        mode: OpenMode,
        entry: SftEntry,
        backing: Option<Backing>,
    ) -> Handle {
        let mut info = entry.info | FileInfo::CLEAN;
        info.set(FileInfo::NOT_INHERITED, !mode.is_inherited());
        let entry =
            SftEntry { handles: 1, mode: mode.stored(), info, owner: self.process(), ..entry };
        vacancy.entry.set(&mut self.machine, entry);
        vacancy.slot.set(&mut self.machine, vacancy.index);
        let index = usize::from(vacancy.index);
        self.backings.resize(self.backings.len().max(index + 1), None);
        self.backings[index] = backing;
        self.is_committed[index] = false;
        vacancy.handle
    }

    /// Gives a handle to a file that its file system has opened.
    pub(super) fn occupy_with_file(
        &mut self,
        vacancy: Vacancy,
        mode: OpenMode,
        file: File,
        entry: &Entry,
    ) -> Handle {
        let size = self.volumes().size(file).unwrap_or(entry.size);
        let record = SftEntry {
            attributes: entry.metadata.attributes.bits(),
            info: FileInfo(file.drive().0.into()),
            device: self.drives.cds_place(file.drive()).dpb().get(&self.machine),
            first_cluster: entry.node as u16,
            time: entry.metadata.modified.time.0,
            date: entry.metadata.modified.date.0,
            size,
            name: entry.short_name.0,
            ..SftEntry::default()
        };
        self.occupy(vacancy, mode, record, Some(Backing::File(file)))
    }

    pub(super) fn device_record(&mut self, header: Place<DeviceHeader>) -> SftEntry {
        const SHOWN_ATTRIBUTES: u16 = 0x1F;
        let DeviceHeader { attributes, name, .. } = header.get(&self.machine);
        let Entry { short_name, metadata, .. } = self.device_entry(name);
        SftEntry {
            info: FileInfo(attributes & SHOWN_ATTRIBUTES) | FileInfo::DEVICE,
            device: header.pointer(),
            time: metadata.modified.time.0,
            date: metadata.modified.date.0,
            name: short_name.0,
            ..SftEntry::default()
        }
    }

    pub(super) fn occupy_with_device(
        &mut self,
        vacancy: Vacancy,
        mode: OpenMode,
        header: Place<DeviceHeader>,
    ) -> Handle {
        Port::of(header).announce(&mut self.machine, true);
        let record = self.device_record(header);
        self.occupy(vacancy, mode, record, None)
    }

    pub fn duplicate(&mut self, handle: Handle) -> Result<Handle> {
        let copy = self.free_handle()?;
        self.share_entry(self.opened(handle)?, self.handle_slot(copy)?);
        Ok(copy)
    }

    /// Makes `copy` another handle for the file of `original`.
    pub fn redirect(&mut self, original: Handle, copy: Handle) -> Result<()> {
        let (opened, slot) = (self.opened(original)?, self.handle_slot(copy)?);
        if original != copy {
            self.close(copy, false).unless(Code::InvalidHandle)?;
            self.share_entry(opened, slot);
        }
        Ok(())
    }

    /// Makes `slot` one more handle for an entry.
    pub(super) fn share_entry(&mut self, opened: Opened, slot: Place<u8>) {
        opened.entry.handles().update(&mut self.machine, |count| *count = count.saturating_add(1));
        slot.set(&mut self.machine, opened.index);
        if let Target::Port(port) = opened.target {
            port.announce(&mut self.machine, true);
        }
    }

    /// A critical error leaves the handle open for another try, unless the user is `giving_up`.
    pub fn close(&mut self, handle: Handle, giving_up: bool) -> Result<()> {
        let opened = self.opened(handle)?;
        let committed = self.commit(opened);
        if matches!(committed, Err(Stop::Critical(_))) && !giving_up {
            return committed;
        }
        self.handle_slot(handle)?.set(&mut self.machine, UNUSED_HANDLE);
        if let Target::Port(port) = opened.target {
            port.announce(&mut self.machine, false);
        }
        let handles = opened.entry.handles().get(&self.machine).saturating_sub(1);
        opened.entry.handles().set(&mut self.machine, handles);
        if handles == 0 {
            self.release_backing(opened.index);
        }
        committed.map_err(|stop| stop.code().into())
    }

    pub(super) fn release_backing(&mut self, index: u8) {
        if let Some(Backing::File(file)) =
            self.backings.get_mut(usize::from(index)).and_then(Option::take)
        {
            self.release_locks_made_through(index);
            // What matters has been committed. At worst, a deleted file's clusters are lost.
            let _ = self.let_go(file);
        }
    }

    /// The entries of the file table that have this file open.
    pub(super) fn opens_of(&self, file: File) -> impl Iterator<Item = Opened> + '_ {
        let backings = self.backings.iter().zip(0..);
        let matching = backings.filter(move |(backing, _)| **backing == Some(Backing::File(file)));
        matching.filter_map(|(_, index)| self.opened_at(index))
    }

    /// Gives a new process the handles of the current one.
    pub fn inherit_handles(&mut self, child: Segment) {
        let slots = Place::<u8>::new(child.psp().first_handles().pointer());
        for handle in 0..20 {
            let inherited = self.opened(Handle(handle)).ok();
            match inherited.filter(|&opened| !self.info(opened).contains(FileInfo::NOT_INHERITED)) {
                Some(opened) => self.share_entry(opened, slots.nth(handle.into())),
                None => slots.nth(handle.into()).set(&mut self.machine, UNUSED_HANDLE),
            }
        }
    }

    /// The file behind a handle, for a call that makes no sense on a device.
    pub fn file_of(&self, handle: Handle) -> Result<(Opened, File)> {
        let opened = self.opened(handle)?;
        let Target::File(file) = opened.target else { return Err(Code::InvalidFunction.into()) };
        Ok((opened, file))
    }
}
