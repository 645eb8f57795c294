//! The drive as DOS sees it.

use crate::aliases::Aliases;
use crate::client::{Client, Fid, Transport};
use crate::files::OpenFile;
use crate::lookup::Wanted;
use crate::metadata::Marks;
use crate::places::Places;
use crate::scans::Scans;
use crate::spellings::Spellings;
use crate::windows::Windows;
use crate::wire::Kind;
use crate::{Zone, names};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use vfs::{CodePage, DirId, Entry, Error, FileId, FileSystem, Media, Metadata, Name, Result};
use vfs::{HostFile, SECTOR_SIZE, ShortName, Space, Timestamp, VolumeInfo};

/// What is set aside of [`Options::memory`] for each name in a listing, and each directory met.
const BYTES_PER_NAME: usize = 128;
const BYTES_PER_DIRECTORY: usize = 256;
const BYTES_PER_SPELLING: usize = 1024;

pub struct Options {
    /// The folder's absolute path on the host, without links. It tells which links stay inside.
    pub host_path: Vec<u8>,
    pub read_only: bool,
    /// The permissions that new files do not get.
    pub umask: u32,
    pub zone: Zone,
    /// DOS's idea of the present.
    pub clock: fn() -> Timestamp,
    /// The bytes to spend on listings. Directories and aliases can take as much again.
    pub memory: usize,
}

pub struct Folder {
    pub(crate) client: Client,
    pub(crate) options: Options,
    pub(crate) code_page: CodePage,
    pub(crate) places: Places,
    pub(crate) scans: Scans,
    pub(crate) aliases: Aliases,
    pub(crate) spellings: Spellings,
    pub(crate) marks: Marks,
    pub(crate) files: Vec<Option<OpenFile>>,
    pub(crate) windows: Windows,
    /// The file that was made last and its inode, until it is opened.
    pub(crate) created: Option<(Fid, u64)>,
}

impl Folder {
    /// The server hears nothing until the first [`FileSystem::refresh`].
    pub fn new(transport: Box<dyn Transport>, options: Options) -> Self {
        Self {
            client: Client::new(transport),
            code_page: CodePage::default(),
            places: Places::new(options.memory / BYTES_PER_DIRECTORY),
            scans: Scans::default(),
            aliases: Aliases::new(options.memory / BYTES_PER_NAME),
            spellings: Spellings::new(options.memory / BYTES_PER_SPELLING),
            marks: Marks::default(),
            files: Vec::new(),
            windows: Windows::default(),
            created: None,
            options,
        }
    }

    pub(crate) fn name_limit(&self) -> usize {
        self.options.memory / BYTES_PER_NAME
    }

    pub(crate) fn check_writable(&self) -> Result<()> {
        if self.options.read_only { Err(Error::Denied) } else { Ok(()) }
    }
}

impl FileSystem for Folder {
    fn refresh(&mut self) -> Result<Media> {
        if self.client.is_connected() {
            return Ok(Media::Same);
        }
        self.client.connect().map(|()| Media::Changed)
    }

    fn lookup(&mut self, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.find(dir, name)
    }

    fn next_entry(&mut self, dir: DirId, slot: u32) -> Result<Option<Entry>> {
        self.next(dir, slot, &|_, _| true)
    }

    fn next_match(&mut self, dir: DirId, slot: u32, wanted: Wanted<'_>) -> Result<Option<Entry>> {
        self.next(dir, slot, wanted)
    }

    fn real_name(&mut self, entry: &Entry) -> Result<Option<String>> {
        Ok(Some(names::real(&self.host_name(entry)?)))
    }

    fn has_twin(&mut self, entry: &Entry) -> Result<bool> {
        match self.is_twin(entry) {
            // In a directory that cannot be listed, DOS meets only one of them.
            Err(Error::OutOfMemory | Error::Denied) => Ok(false),
            answer => answer,
        }
    }

    fn host_file(&mut self, entry: &Entry) -> Result<Option<HostFile>> {
        let (is_link, target) = match entry.dir().filter(|_| entry.short_name.is_dot()) {
            Some(dir) => (false, self.directory_itself(dir)?),
            None => {
                let place = self.location(entry)?;
                let kind = self.client.stat(&self.path_of(&place)?)?.kind();
                (kind == Kind::Link, self.follow(place.dir, &place.name)?)
            }
        };
        Ok(Some(HostFile { device: 0, inode: target.stat.inode(), is_link }))
    }

    fn create(&mut self, dir: DirId, name: Name<'_>, metadata: Metadata) -> Result<Entry> {
        self.make(dir, name, metadata)
    }

    fn remove(&mut self, entry: &Entry) -> Result<()> {
        self.unlink(entry, entry.is_dir())
    }

    fn purge(&mut self, entry: &Entry) -> Result<()> {
        self.unlink_with_links(entry)
    }

    fn rename(&mut self, entry: &Entry, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.relocate(entry, dir, name)
    }

    fn rename_over(&mut self, entry: &Entry, old: &Entry) -> Result<()> {
        self.move_over(entry, old)
    }

    fn set_metadata(&mut self, entry: &Entry, metadata: Metadata) -> Result<()> {
        self.check_writable()?;
        let host = self.host_name(entry)?;
        let target = self.follow(entry.parent, &host)?;
        self.apply(&target, metadata, false).map(drop)
    }

    fn open(&mut self, entry: &Entry) -> Result<FileId> {
        self.open_file(entry)
    }

    fn open_successor(&mut self, old: &Entry) -> Result<FileId> {
        self.open_nameless(old)
    }

    fn succeed(&mut self, successor: FileId, old: &Entry, metadata: Metadata) -> Result<()> {
        self.overwrite(successor, old, metadata)
    }

    fn opened(&self, entry: &Entry) -> Option<FileId> {
        self.find_open(entry)
    }

    fn size(&mut self, file: FileId) -> Result<u32> {
        self.file_size(file)
    }

    fn read(&mut self, file: FileId, offset: u32, buffer: &mut [u8]) -> Result<usize> {
        self.read_file(file, offset, buffer)
    }

    fn write(&mut self, file: FileId, offset: u32, data: &[u8]) -> Result<()> {
        self.write_file(file, offset, data)
    }

    /// Others share the host's disk, so only the write itself can tell whether it is full.
    fn room(&mut self, _file: FileId, offset: u32, wanted: u32) -> Result<u32> {
        Ok(wanted.min(u32::MAX - offset))
    }

    fn set_size(&mut self, file: FileId, size: u32) -> Result<()> {
        self.resize_file(file, size)
    }

    fn file_metadata(&mut self, file: FileId) -> Result<Metadata> {
        self.metadata_of_file(file)
    }

    fn commit(&mut self, file: FileId, metadata: Option<Metadata>) -> Result<()> {
        self.commit_file(file, metadata)
    }

    fn close(&mut self, file: FileId) -> Result<()> {
        self.close_file(file)
    }

    fn flush(&mut self) -> Result<()> {
        self.sync_files()
    }

    fn space(&mut self) -> Result<Space> {
        const SECTORS_PER_CLUSTER: u32 = 64;
        let capacity = self.client.capacity()?;
        let clusters = |blocks: u64| {
            let bytes = blocks.saturating_mul(capacity.block_size.get().into());
            let clusters = bytes / (SECTOR_SIZE as u64 * u64::from(SECTORS_PER_CLUSTER));
            // So that the sectors can be counted in 32 bits too.
            clusters.min((u32::MAX / SECTORS_PER_CLUSTER).into()) as u32
        };
        Ok(Space {
            bytes_per_sector: SECTOR_SIZE as u32,
            sectors_per_cluster: SECTORS_PER_CLUSTER,
            total_clusters: clusters(capacity.blocks.get()),
            free_clusters: clusters(capacity.free_blocks.get()),
        })
    }

    fn info(&mut self) -> Result<VolumeInfo> {
        Ok(VolumeInfo { serial: names::hash_bytes(&self.options.host_path), label: None })
    }

    fn set_label(&mut self, _label: Option<ShortName>, _now: Timestamp) -> Result<()> {
        Err(Error::Denied)
    }

    fn set_code_page(&mut self, code_page: CodePage) {
        if core::mem::replace(&mut self.code_page, code_page) != code_page {
            self.scans = Scans::default();
        }
    }
}
