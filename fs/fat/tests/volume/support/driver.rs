//! A volume on a test disk, driven by paths and by calls written as data.

use super::snapshot;
use fat::Volume;
use fat::test_disk::{Image, TestDisk};
use vfs::{
    Attributes, Date, DirId, Entry, Error, FileId, FileSystem, Metadata, Name, RawVolume, Result,
    ShortName, Time, Timestamp,
};

/// The least there is, so that caches overflow early.
pub const SMALL_CACHE: usize = 32 * 1024;
pub const HANDLES: usize = 4;
/// 2024-02-29 13:42:06.
pub const NOW: Timestamp = Timestamp { date: Date(0x585D), time: Time(0x6D43) };

/// One call that can change something. Numbers of type `usize` are handles.
#[derive(Clone, Debug)]
pub enum Op {
    Create(String),
    MakeDir(String),
    Remove(String),
    Rename(String, String),
    RenameOver(String, String),
    /// As `Open`, for the file's successor.
    OpenSuccessor(usize, String),
    Succeed(usize, String),
    Hide(String),
    Open(usize, String),
    Write {
        handle: usize,
        offset: u32,
        length: u32,
        seed: u8,
    },
    SetSize(usize, u32),
    Commit(usize),
    Close(usize),
    Flush,
    Label(Option<ShortName>),
    Serial(u32),
}

/// Bytes that are never zero, and that differ from sector to sector and from seed to seed.
pub fn pattern(seed: u8, offset: u32, length: u32) -> Vec<u8> {
    let byte = |at: u32| ((at % 251 + at / 509 + u32::from(seed) * 37) % 255) as u8 + 1;
    (0..length).map(|index| byte(offset + index)).collect()
}

pub fn metadata(attributes: Attributes) -> Metadata {
    Metadata::new(attributes, NOW)
}

pub struct Driver {
    pub disk: TestDisk,
    pub volume: Volume<TestDisk>,
    pub handles: [Option<FileId>; HANDLES],
}

impl Driver {
    pub fn new(image: Image) -> Self {
        Self::with_cache(image, SMALL_CACHE)
    }

    pub fn with_cache(image: Image, cache_bytes: usize) -> Self {
        let disk = TestDisk::from(image);
        Self { volume: Volume::new(disk.clone(), cache_bytes), disk, handles: [None; HANDLES] }
    }

    /// The directory that a path leads to, and its last name.
    pub fn parent<'p>(&mut self, path: &'p str) -> Result<(DirId, Name<'p>)> {
        let Some((parent, name)) = path.rsplit_once('/') else {
            return Ok((DirId::ROOT, Name::Long(path)));
        };
        Ok((self.lookup(parent)?.dir().ok_or(Error::NotDirectory)?, Name::Long(name)))
    }

    pub fn lookup(&mut self, path: &str) -> Result<Entry> {
        let (dir, name) = self.parent(path)?;
        self.volume.lookup(dir, name)
    }

    fn make(&mut self, path: &str, attributes: Attributes) -> Result<Entry> {
        let (dir, name) = self.parent(path)?;
        self.volume.create(dir, name, metadata(attributes))
    }

    pub fn create(&mut self, path: &str) -> Result<Entry> {
        self.make(path, Attributes::ARCHIVE)
    }

    pub fn make_dir(&mut self, path: &str) -> Result<Entry> {
        self.make(path, Attributes::DIRECTORY)
    }

    pub fn remove(&mut self, path: &str) -> Result<()> {
        let entry = self.lookup(path)?;
        self.volume.remove(&entry)
    }

    pub fn rename(&mut self, from: &str, to: &str) -> Result<Entry> {
        let (entry, (dir, name)) = (self.lookup(from)?, self.parent(to)?);
        self.volume.rename(&entry, dir, name)
    }

    pub fn open(&mut self, path: &str) -> Result<FileId> {
        let entry = self.lookup(path)?;
        self.volume.open(&entry)
    }

    pub fn create_open(&mut self, path: &str) -> FileId {
        let entry = self.create(path).unwrap();
        self.volume.open(&entry).unwrap()
    }

    pub fn finish(&mut self, file: FileId) {
        self.volume.commit(file, None).unwrap();
        self.volume.close(file).unwrap();
    }

    pub fn put(&mut self, path: &str, contents: &[u8]) {
        let file = self.create_open(path);
        self.volume.write(file, 0, contents).unwrap();
        self.finish(file);
    }

    pub fn get(&mut self, path: &str) -> Result<Vec<u8>> {
        let entry = self.lookup(path)?;
        snapshot::contents(&mut self.volume, &entry)
    }

    pub fn read(&mut self, file: FileId, offset: u32, length: u32) -> Result<Vec<u8>> {
        let mut buffer = vec![0xAA; length as usize];
        let count = self.volume.read(file, offset, &mut buffer)?;
        buffer.truncate(count);
        Ok(buffer)
    }

    pub fn free_clusters(&mut self) -> u32 {
        self.volume.space().unwrap().free_clusters
    }

    fn file(&self, handle: usize) -> Result<FileId> {
        self.handles[handle].ok_or(Error::Denied)
    }

    /// A handle that is closed, or for `Open` one that is not, gives `Denied`.
    pub fn apply(&mut self, op: &Op) -> Result<()> {
        match *op {
            Op::Create(ref path) => self.create(path).map(drop),
            Op::MakeDir(ref path) => self.make_dir(path).map(drop),
            Op::Remove(ref path) => self.remove(path),
            Op::Rename(ref from, ref to) => self.rename(from, to).map(drop),
            Op::RenameOver(ref from, ref to) => {
                let (entry, old) = (self.lookup(from)?, self.lookup(to)?);
                self.volume.rename_over(&entry, &old)
            }
            Op::OpenSuccessor(handle, ref path) => {
                let old = self.lookup(path)?;
                self.volume.open_successor(&old).map(|id| self.handles[handle] = Some(id))
            }
            Op::Succeed(handle, ref path) => {
                let old = self.lookup(path)?;
                self.volume.succeed(self.file(handle)?, &old, metadata(Attributes::ARCHIVE))
            }
            Op::Hide(ref path) => {
                let entry = self.lookup(path)?;
                self.volume.set_metadata(&entry, metadata(Attributes::HIDDEN))
            }
            Op::Open(handle, _) if self.handles[handle].is_some() => Err(Error::Denied),
            Op::Open(handle, ref path) => self.open(path).map(|id| self.handles[handle] = Some(id)),
            Op::Write { handle, offset, length, seed } => {
                self.volume.write(self.file(handle)?, offset, &pattern(seed, offset, length))
            }
            Op::SetSize(handle, size) => self.volume.set_size(self.file(handle)?, size),
            Op::Commit(handle) => self.volume.commit(self.file(handle)?, None),
            Op::Close(handle) => {
                self.volume.commit(self.file(handle)?, None)?;
                self.volume.close(self.file(handle)?).map(|()| self.handles[handle] = None)
            }
            Op::Flush => self.volume.flush(),
            Op::Label(label) => self.volume.set_label(label, NOW),
            Op::Serial(serial) => self.volume.set_serial(serial),
        }
    }

    pub fn apply_all(&mut self, ops: &[Op]) {
        for op in ops {
            self.apply(op).unwrap_or_else(|error| panic!("{op:?}: {error:?}"));
        }
    }

    pub fn close_all(&mut self) {
        for handle in 0..HANDLES {
            if self.handles[handle].is_some() {
                self.apply_all(&[Op::Close(handle)]);
            }
        }
    }
}
