//! What the host knows of a file, and what can be changed about it.

use rustix::fs::{FileType, StatVfs, Timespec, Timestamps, UTIME_OMIT};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Directory,
    Link,
    /// A pipe, a socket or a device.
    Special,
}

/// No two files have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    pub device: u64,
    pub inode: u64,
}

/// Times are seconds since 1970 in UTC, and nanoseconds.
#[derive(Clone, Copy, Debug)]
pub struct Stat {
    pub identity: Identity,
    pub kind: Kind,
    pub permissions: u32,
    pub size: u64,
    pub is_only_name: bool,
    pub accessed: (i64, i64),
    pub modified: (i64, i64),
    pub changed: (i64, i64),
}

impl From<rustix::fs::Stat> for Stat {
    #[allow(clippy::unnecessary_cast, reason = "the fields' types differ between hosts")]
    fn from(stat: rustix::fs::Stat) -> Self {
        Self {
            identity: Identity { device: stat.st_dev as u64, inode: stat.st_ino as u64 },
            kind: match FileType::from_raw_mode(stat.st_mode) {
                FileType::RegularFile => Kind::File,
                FileType::Directory => Kind::Directory,
                FileType::Symlink => Kind::Link,
                _ => Kind::Special,
            },
            permissions: stat.st_mode as u32 & 0o7777,
            size: stat.st_size as u64,
            is_only_name: stat.st_nlink <= 1,
            accessed: (stat.st_atime as i64, stat.st_atime_nsec as i64),
            modified: (stat.st_mtime as i64, stat.st_mtime_nsec as i64),
            changed: (stat.st_ctime as i64, stat.st_ctime_nsec as i64),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Change {
    pub permissions: Option<u32>,
    pub accessed: Option<(i64, i64)>,
    pub modified: Option<(i64, i64)>,
}

impl Change {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn times(&self) -> Option<Timestamps> {
        let time = |time: Option<(i64, i64)>| {
            let (tv_sec, nanoseconds) = time.unwrap_or((0, UTIME_OMIT as _));
            Timespec { tv_sec, tv_nsec: nanoseconds as _ }
        };
        let times =
            Timestamps { last_access: time(self.accessed), last_modification: time(self.modified) };
        self.accessed.or(self.modified).map(|_| times)
    }
}

/// In bytes. What only root may use is not free.
#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    pub total: u64,
    pub free: u64,
}

impl From<StatVfs> for Capacity {
    fn from(disk: StatVfs) -> Self {
        let bytes = |blocks: u64| blocks.saturating_mul(disk.f_frsize);
        Self { total: bytes(disk.f_blocks), free: bytes(disk.f_bavail) }
    }
}
