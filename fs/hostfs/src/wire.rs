//! The messages of 9P2000.L as bytes. Numbers are little-endian; a string follows its length.

use alloc::vec::Vec;
use vfs::{Area, DeviceError, Error, Fault, Result};
use zerocopy::little_endian::{I64, U16, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// The type of each request. Its reply has the next number.
#[derive(Clone, Copy)]
pub enum Call {
    StatFs = 8,
    Open = 12,
    Create = 14,
    ReadLink = 22,
    GetAttr = 24,
    SetAttr = 26,
    ReadDir = 40,
    Sync = 50,
    MakeDir = 72,
    RenameAt = 74,
    UnlinkAt = 76,
    Version = 100,
    Attach = 104,
    Walk = 110,
    Read = 116,
    Write = 118,
    Clunk = 120,
}

pub const ERROR_REPLY: u8 = 7;

/// What is reported when the server makes no sense, or fails in a way that DOS has no word for.
pub const BROKEN: Error =
    Error::Device(Fault { error: DeviceError::Failed, area: Area::Data, writing: false });

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Header {
    pub size: U32,
    pub kind: u8,
    pub tag: U16,
}

/// The server's identity for a file.
#[derive(Clone, Copy, FromBytes)]
#[repr(C)]
pub struct Qid {
    _kind_and_version: [u8; 5],
    pub inode: U64,
}

/// Since 1970, in UTC.
#[derive(Clone, Copy, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Instant {
    pub seconds: I64,
    pub nanoseconds: U64,
}

#[derive(Clone, Copy, FromBytes)]
#[repr(C)]
pub struct Stat {
    _valid: U64,
    pub qid: Qid,
    pub mode: U32,
    _owners_links_and_device: [u8; 24],
    pub size: U64,
    _blocks: [U64; 2],
    pub accessed: Instant,
    pub modified: Instant,
    pub changed: Instant,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Directory,
    Link,
    /// A pipe, a socket or a device.
    Special,
}

impl Stat {
    pub fn inode(&self) -> u64 {
        self.qid.inode.get()
    }

    pub fn kind(&self) -> Kind {
        match self.mode.get() & 0o170_000 {
            0o100_000 => Kind::File,
            0o040_000 => Kind::Directory,
            0o120_000 => Kind::Link,
            _ => Kind::Special,
        }
    }

    pub fn permissions(&self) -> u32 {
        self.mode.get() & 0o7777
    }
}

/// What to set about a file: the fields that `valid` names.
#[derive(Default, IntoBytes, Immutable)]
#[repr(C)]
pub struct Change {
    valid: U32,
    mode: U32,
    _owners: [U32; 2],
    size: U64,
    accessed: Instant,
    modified: Instant,
}

impl Change {
    pub fn is_empty(&self) -> bool {
        self.valid == 0
    }

    pub fn set_permissions(&mut self, permissions: u32) {
        self.valid |= 0x001;
        self.mode = permissions.into();
    }

    pub fn set_size(&mut self, size: u32) {
        self.valid |= 0x008;
        self.size = u64::from(size).into();
    }

    pub fn set_accessed(&mut self, seconds: i64) {
        self.valid |= 0x090;
        self.accessed.seconds = seconds.into();
    }

    pub fn set_modified(&mut self, seconds: i64) {
        self.valid |= 0x120;
        self.modified.seconds = seconds.into();
    }
}

#[derive(FromBytes)]
#[repr(C)]
pub struct Capacity {
    _kind: U32,
    pub block_size: U32,
    pub blocks: U64,
    _free_for_root: U64,
    pub free_blocks: U64,
}

/// A directory entry, up to its name.
#[derive(FromBytes)]
#[repr(C)]
pub struct DirectoryRecord {
    pub qid: Qid,
    /// Where to go on reading after this entry.
    pub next: U64,
    kind: u8,
}

impl DirectoryRecord {
    pub fn is_directory(&self) -> bool {
        self.kind == 4
    }
}

/// A request in the making.
#[derive(Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    pub fn u16(&mut self, value: u16) -> &mut Self {
        self.bytes(&value.to_le_bytes())
    }

    pub fn u32(&mut self, value: u32) -> &mut Self {
        self.bytes(&value.to_le_bytes())
    }

    pub fn u64(&mut self, value: u64) -> &mut Self {
        self.bytes(&value.to_le_bytes())
    }

    pub fn string(&mut self, text: &[u8]) -> &mut Self {
        self.u16(text.len() as u16).bytes(text)
    }
}

/// What is left of a reply.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn take<T: FromBytes>(&mut self) -> Result<T> {
        let (value, rest) = T::read_from_prefix(self.0).map_err(|_| BROKEN)?;
        self.0 = rest;
        Ok(value)
    }

    pub fn string(&mut self) -> Result<&'a [u8]> {
        let length = self.take::<U16>()?.get();
        self.0.split_off(..usize::from(length)).ok_or(BROKEN)
    }
}

/// The meaning of an error number. The protocol uses Linux's on every host.
pub fn error(number: u32) -> Error {
    const EPERM: u32 = 1;
    const ENOENT: u32 = 2;
    const EACCES: u32 = 13;
    const EBUSY: u32 = 16;
    const EEXIST: u32 = 17;
    const EXDEV: u32 = 18;
    const ENOTDIR: u32 = 20;
    const EISDIR: u32 = 21;
    const EINVAL: u32 = 22;
    const ETXTBSY: u32 = 26;
    const EFBIG: u32 = 27;
    const ENOSPC: u32 = 28;
    const EROFS: u32 = 30;
    const ENAMETOOLONG: u32 = 36;
    const ENOTEMPTY: u32 = 39;
    const ELOOP: u32 = 40;
    const EILSEQ: u32 = 84;
    const EOPNOTSUPP: u32 = 95;
    const EDQUOT: u32 = 122;
    match number {
        ENOENT | ELOOP => Error::NotFound,
        EPERM | EACCES | EBUSY | EXDEV | ETXTBSY | EROFS | EOPNOTSUPP => Error::Denied,
        EEXIST => Error::AlreadyExists,
        ENOTDIR => Error::NotDirectory,
        EISDIR => Error::IsDirectory,
        EINVAL | ENAMETOOLONG | EILSEQ => Error::InvalidName,
        EFBIG | ENOSPC | EDQUOT => Error::DiskFull,
        ENOTEMPTY => Error::NotEmpty,
        _ => BROKEN,
    }
}
