//! A FAT volume as a [`FileSystem`].
//!
//! From the top down: `drive` and `mount` follow the disks that come and go; `tree` has the calls on
//! names, over `directory`, and `replace` those that put one file in another's place; `file` and `file_edit` have those on contents; both keep their clusters
//! in a `chain`, which gets them from `space` and `table`; `store` reads sectors through the caches,
//! and `journal` writes every change in the order that a power cut cannot harm.

mod budget;
mod cache;
mod chain;
mod directories;
mod directory;
mod directory_edit;
mod draft;
mod drive;
mod file;
mod file_edit;
mod files;
mod journal;
mod label;
mod mount;
mod name_index;
mod naming;
mod replace;
mod slot_map;
mod space;
mod store;
mod table;
mod tree;

use crate::transfer;
use drive::DriveHistory;
use tree::Tree;
use vfs::{
    Area, BlockDevice, CheckReport, CodePage, DirId, Entry, Error, FileId, FileSystem, Layout,
    Media, Metadata, Name, RawVolume, Result, ShortName, Space, Timestamp, VolumeInfo,
};

pub struct Volume<D> {
    device: D,
    drive: DriveHistory,
}

impl<D: BlockDevice> Volume<D> {
    /// Reads nothing until it is first used. It then keeps up to `cache_bytes` in memory, or 32 KiB
    /// if that is more.
    pub fn new(device: D, cache_bytes: usize) -> Self {
        Self { device, drive: DriveHistory::new(cache_bytes) }
    }

    #[inline]
    fn tree(&mut self) -> Result<Tree<'_>> {
        self.drive.tree(&mut self.device)
    }

    #[inline]
    fn addressed_tree(&mut self) -> Result<Tree<'_>> {
        self.drive.addressed_tree(&mut self.device)
    }

    /// For a call on an open file, to which a disk with no volume is just the wrong one.
    #[inline]
    fn file_tree(&mut self) -> Result<Tree<'_>> {
        self.tree()
            .map_err(|error| if let Error::Invalid(_) = error { Error::WrongDisk } else { error })
    }
}

impl<D: BlockDevice> FileSystem for Volume<D> {
    fn refresh(&mut self) -> Result<Media> {
        self.drive.refresh(&mut self.device)
    }

    fn lookup(&mut self, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.addressed_tree()?.lookup(dir, name)
    }

    fn next_entry(&mut self, dir: DirId, slot: u32) -> Result<Option<Entry>> {
        self.addressed_tree()?.next_entry(dir, slot)
    }

    fn create(&mut self, dir: DirId, name: Name<'_>, metadata: Metadata) -> Result<Entry> {
        self.addressed_tree()?.create(dir, name, metadata)
    }

    fn remove(&mut self, entry: &Entry) -> Result<()> {
        self.addressed_tree()?.remove(entry)
    }

    fn rename(&mut self, entry: &Entry, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.addressed_tree()?.rename(entry, dir, name)
    }

    fn rename_over(&mut self, entry: &Entry, old: &Entry) -> Result<()> {
        self.addressed_tree()?.rename_over(entry, old)
    }

    fn set_metadata(&mut self, entry: &Entry, metadata: Metadata) -> Result<()> {
        self.addressed_tree()?.set_metadata(entry, metadata)
    }

    fn open(&mut self, entry: &Entry) -> Result<FileId> {
        let unused = FileId(self.drive.next_number());
        self.addressed_tree()?.open(entry, unused)
    }

    fn open_successor(&mut self, old: &Entry) -> Result<FileId> {
        let unused = FileId(self.drive.next_number());
        self.addressed_tree()?.open_successor(old, unused).map(|()| unused)
    }

    fn succeed(&mut self, successor: FileId, old: &Entry, metadata: Metadata) -> Result<()> {
        self.addressed_tree()?.succeed(successor, old, metadata)
    }

    fn opened(&self, entry: &Entry) -> Option<FileId> {
        let files = &self.drive.mounted.as_ref()?.files;
        files.index_at(entry.parent, entry.slot).map(|index| files.open[index].id)
    }

    fn size(&mut self, file: FileId) -> Result<u32> {
        Ok(self.file_tree()?.files.get(file)?.size)
    }

    fn read(&mut self, file: FileId, offset: u32, buffer: &mut [u8]) -> Result<usize> {
        let Tree { mut store, files, .. } = self.file_tree()?;
        files.loaded(&mut store, file)?.read(&mut store, offset, buffer)
    }

    fn write(&mut self, file: FileId, offset: u32, data: &[u8]) -> Result<()> {
        let Tree { mut store, files, .. } = self.file_tree()?;
        let file = files.writable(&mut store, file)?;
        if data.is_empty() { Ok(()) } else { file.write(&mut store, offset, data) }
    }

    fn room(&mut self, file: FileId, offset: u32, wanted: u32) -> Result<u32> {
        let Tree { mut store, files, .. } = self.file_tree()?;
        files.loaded(&mut store, file)?.room(&mut store, offset, wanted)
    }

    fn set_size(&mut self, file: FileId, size: u32) -> Result<()> {
        let Tree { mut store, files, .. } = self.file_tree()?;
        if size > files.get(file)?.size {
            files.writable(&mut store, file)?.write(&mut store, size, &[])
        } else {
            files.loaded(&mut store, file)?.shrink(&mut store, size)
        }
    }

    fn file_metadata(&mut self, file: FileId) -> Result<Metadata> {
        Ok(self.file_tree()?.files.get(file)?.stored.metadata())
    }

    fn commit(&mut self, file: FileId, metadata: Option<Metadata>) -> Result<()> {
        if metadata.is_none() && !self.drive.may_have_changes(file) {
            return Ok(());
        }
        let Tree { mut store, files, .. } = self.file_tree()?;
        files.get(file)?.commit(&mut store, metadata)
    }

    fn close(&mut self, file: FileId) -> Result<()> {
        self.drive.close(&mut self.device, file);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let committed = self.drive.write_back(&mut self.device);
        committed.and(transfer::flush(&mut self.device, Area::Data))?;
        if self.drive.has_parked_changes() { Err(Error::WrongDisk) } else { Ok(()) }
    }

    fn space(&mut self) -> Result<Space> {
        let layout = self.layout()?;
        Ok(Space {
            bytes_per_sector: layout.bytes_per_sector.into(),
            sectors_per_cluster: layout.sectors_per_cluster.into(),
            total_clusters: layout.clusters,
            free_clusters: self.tree()?.store.free_clusters()?,
        })
    }

    fn info(&mut self) -> Result<VolumeInfo> {
        let serial = self.drive.mount(&mut self.device)?.serial.unwrap_or(0);
        Ok(VolumeInfo { serial, label: self.tree()?.label()? })
    }

    fn set_label(&mut self, label: Option<ShortName>, now: Timestamp) -> Result<()> {
        self.tree()?.set_label(label, now)
    }

    fn set_code_page(&mut self, code_page: CodePage) {
        self.drive.code_page = code_page;
        if let Some(mounted) = &mut self.drive.mounted {
            mounted.directories.code_page = code_page;
            mounted.directories.forget_all();
        }
    }

    fn ignore_data_errors(&mut self, on: bool) {
        self.drive.ignore_data_errors = on;
    }

    fn raw(&mut self) -> Option<&mut dyn RawVolume> {
        Some(self)
    }
}

impl<D: BlockDevice> RawVolume for Volume<D> {
    fn device(&mut self) -> &mut dyn BlockDevice {
        self.drive.lend(&mut self.device);
        &mut self.device
    }

    fn write_back(&mut self) -> Result<()> {
        self.drive.write_back(&mut self.device).inspect_err(|_| {
            // A change that cannot be undone must not keep the repair tools away for ever.
            if self.drive.mounted.as_ref().is_some_and(|mounted| mounted.has_unfinished_change()) {
                self.drive.invalidate();
            }
        })
    }

    fn invalidate(&mut self) {
        self.drive.invalidate();
    }

    fn layout(&mut self) -> Result<Layout> {
        Ok(self.drive.mount(&mut self.device)?.layout)
    }

    fn set_serial(&mut self, serial: u32) -> Result<()> {
        let mounted = self.drive.mount(&mut self.device)?;
        mounted.serial.ok_or(Error::Denied)?;
        let mut store = mounted.tree(&mut self.device, false).store;
        store.change(|store| {
            label::stage_identity(store, &|identity| identity.serial.set(serial))
        })?;
        mounted.serial = Some(serial);
        Ok(())
    }

    fn check(&mut self, repair: Option<Timestamp>) -> Result<CheckReport> {
        self.write_back()?;
        let report = crate::check::run(&mut self.device, repair);
        if repair.is_some() {
            self.invalidate();
        }
        report
    }
}
