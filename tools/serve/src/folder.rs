//! One folder, and all that is remembered of it.

use crate::aliases::Aliases;
use crate::files::OpenFile;
use crate::metadata::Marks;
use crate::names;
use crate::places::Places;
use crate::scans::Scans;
use crate::spellings::Spellings;
use hostlink::Zone;
use os::{Kind, Root};
use vfs::{CodePage, Entry, Error, HostFile, Metadata, Result, SECTOR_SIZE, Space, Timestamp};

/// What is set aside of [`Options::memory`] for each name in a listing, and each directory met.
const BYTES_PER_NAME: usize = 128;
const BYTES_PER_DIRECTORY: usize = 256;
const BYTES_PER_SPELLING: usize = 1024;

pub struct Options {
    /// The folder's absolute path on the host, without links. It tells which links stay inside.
    pub host_path: Vec<u8>,
    pub read_only: bool,
    /// Open modes and record locks hold between runs.
    pub is_shared: bool,
    /// The permissions that a file does not get back when it stops being read-only.
    pub umask: u32,
    pub zone: Zone,
    /// The bytes to spend on listings. Directories and aliases can take as much again.
    pub memory: usize,
}

pub struct Folder {
    pub(crate) root: Root,
    pub(crate) options: Options,
    pub(crate) code_page: CodePage,
    pub(crate) places: Places,
    pub(crate) scans: Scans,
    pub(crate) aliases: Aliases,
    pub(crate) spellings: Spellings,
    pub(crate) marks: Marks,
    pub(crate) files: Vec<Option<OpenFile>>,
    /// DOS's idea of the present, as of the last request that changed a file.
    pub(crate) now: Timestamp,
    /// Whether the disk had room to spare after the last write.
    pub(crate) is_roomy: bool,
}

impl Folder {
    pub fn new(root: Root, options: Options) -> Self {
        Self {
            root,
            code_page: CodePage::default(),
            places: Places::new(options.memory / BYTES_PER_DIRECTORY),
            scans: Scans::default(),
            aliases: Aliases::new(options.memory / BYTES_PER_NAME),
            spellings: Spellings::new(options.memory / BYTES_PER_SPELLING),
            marks: Marks::default(),
            files: Vec::new(),
            now: Timestamp::default(),
            is_roomy: false,
            options,
        }
    }

    pub(crate) fn name_limit(&self) -> usize {
        self.options.memory / BYTES_PER_NAME
    }

    pub(crate) fn check_writable(&self) -> Result<()> {
        if self.options.read_only { Err(Error::Denied) } else { Ok(()) }
    }

    pub(crate) fn real_name(&mut self, entry: &Entry) -> Result<Option<String>> {
        Ok(Some(names::real(&self.host_name(entry)?)))
    }

    pub(crate) fn host_file(&mut self, entry: &Entry) -> Result<Option<HostFile>> {
        let (is_link, target) = match entry.dir().filter(|_| entry.short_name.is_dot()) {
            Some(dir) => (false, self.directory_itself(dir)?),
            None => {
                let place = self.location(entry)?;
                let kind = self.root.stat(&self.path_of(&place)?)?.kind;
                (kind == Kind::Link, self.follow(place.dir, &place.name)?)
            }
        };
        let os::Identity { device, inode } = target.stat.identity;
        Ok(Some(HostFile { device, inode, is_link }))
    }

    pub(crate) fn set_metadata(&mut self, entry: &Entry, metadata: Metadata) -> Result<()> {
        self.check_writable()?;
        let host = self.host_name(entry)?;
        let target = self.follow(entry.parent, &host)?;
        self.apply((&target.stat, &host), metadata, false, |folder, change| {
            if change.permissions.is_some() {
                folder.keep_writable(target.stat.identity);
            }
            folder.root.change(&folder.path_of(&target.place)?, change)
        })
    }

    pub(crate) fn space(&mut self) -> Result<Space> {
        const SECTORS_PER_CLUSTER: u32 = 64;
        let capacity = self.root.capacity()?;
        let clusters = |bytes: u64| {
            let clusters = bytes / (SECTOR_SIZE as u64 * u64::from(SECTORS_PER_CLUSTER));
            // So that the sectors can be counted in 32 bits too.
            clusters.min((u32::MAX / SECTORS_PER_CLUSTER).into()) as u32
        };
        Ok(Space {
            bytes_per_sector: SECTOR_SIZE as u32,
            sectors_per_cluster: SECTORS_PER_CLUSTER,
            total_clusters: clusters(capacity.total),
            free_clusters: clusters(capacity.free),
        })
    }

    pub(crate) fn serial_number(&self) -> u32 {
        names::hash_bytes(&self.options.host_path)
    }

    pub(crate) fn set_code_page(&mut self, code_page: CodePage) {
        if std::mem::replace(&mut self.code_page, code_page) != code_page {
            self.scans = Scans::default();
        }
    }
}
