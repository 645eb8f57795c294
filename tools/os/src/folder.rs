//! A folder, and nothing outside it.
//!
//! A path starts at the folder and has `/` between its names. `cap-std` finds the directory that
//! holds the last name, and refuses any way out. That name is then used without following a link.

use crate::errors::ForDos;
use crate::{Capacity, Change, HostFile, Stat};
use cap_std::fs::{Dir, Permissions, PermissionsExt};
use rustix::fs::{self, AtFlags, FileType, Mode, OFlags};
use rustix::io::Errno;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use vfs::{Error, Result};

/// Opening must neither wait for a pipe that has just taken a file's name, nor follow a link.
const CAREFULLY: OFlags =
    OFlags::NOFOLLOW.union(OFlags::NONBLOCK).union(OFlags::NOCTTY).union(OFlags::CLOEXEC);

pub struct Root(Dir);

/// A name in a directory.
pub struct Listed<'a> {
    pub name: &'a [u8],
    pub is_directory: bool,
    pub inode: u64,
}

fn as_path(bytes: &[u8]) -> &Path {
    OsStr::from_bytes(bytes).as_ref()
}

fn trimmed(path: &[u8]) -> &[u8] {
    let path = path.strip_prefix(b"/").unwrap_or(path);
    path.strip_suffix(b"/").unwrap_or(path)
}

impl Root {
    pub fn new(path: &Path) -> io::Result<Self> {
        Dir::open_ambient_dir(path, cap_std::ambient_authority()).map(Self)
    }

    /// Calls `act` with the directory that holds the path's last name, and with that name.
    fn at<T>(&self, path: &[u8], act: impl FnOnce(&Dir, &[u8]) -> Result<T>) -> Result<T> {
        let path = trimmed(path);
        let start = path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1);
        match path.split_at(start) {
            (_, b"..") => Err(Error::NotFound),
            (b"", b"") => act(&self.0, b"."),
            (b"", name) => act(&self.0, name),
            (parent, name) => act(&self.0.open_dir(as_path(parent)).for_dos()?, name),
        }
    }

    pub fn stat(&self, path: &[u8]) -> Result<Stat> {
        self.at(path, |dir, name| fs::statat(dir, name, AtFlags::SYMLINK_NOFOLLOW).for_dos())
            .map(Stat::from)
    }

    pub fn read_link(&self, path: &[u8]) -> Result<Vec<u8>> {
        self.at(path, |dir, name| Ok(fs::readlinkat(dir, name, Vec::new()).for_dos()?.into_bytes()))
    }

    /// Calls `visit` with each name but `.` and `..`.
    pub fn list(&self, path: &[u8], mut visit: impl FnMut(Listed<'_>) -> Result<()>) -> Result<()> {
        let flags = OFlags::RDONLY | OFlags::DIRECTORY | CAREFULLY;
        let dir =
            self.at(path, |dir, name| fs::openat(dir, name, flags, Mode::empty()).for_dos())?;
        for entry in fs::Dir::new(dir).for_dos()? {
            let entry = entry.for_dos()?;
            let (name, is_directory) =
                (entry.file_name().to_bytes(), entry.file_type() == FileType::Directory);
            if name != b"." && name != b".." {
                visit(Listed { name, is_directory, inode: entry.ino() })?;
            }
        }
        Ok(())
    }

    fn open_with(&self, path: &[u8], flags: OFlags) -> Result<HostFile> {
        let mode = Mode::from_raw_mode(0o666);
        let file =
            self.at(path, |dir, name| fs::openat(dir, name, flags | CAREFULLY, mode).for_dos())?;
        Ok(HostFile(file.into()))
    }

    pub fn open(&self, path: &[u8], for_writing: bool) -> Result<HostFile> {
        self.open_with(path, if for_writing { OFlags::RDWR } else { OFlags::RDONLY })
    }

    /// Unlike opening, asking does not look like a change to those who watch the file.
    pub fn may_write(&self, path: &[u8]) -> bool {
        let ask = |dir: &Dir, name: &[u8]| {
            fs::accessat(dir, name, fs::Access::WRITE_OK, AtFlags::empty()).for_dos()
        };
        self.at(path, ask).is_ok()
    }

    /// Makes a file under a name that nothing has, and opens it for reading and writing.
    pub fn create(&self, path: &[u8]) -> Result<HostFile> {
        self.open_with(path, OFlags::RDWR | OFlags::CREATE | OFlags::EXCL)
    }

    /// A file without a name on the disk of this directory, where the host can make one.
    pub fn nameless_in(&self, dir: &[u8]) -> Option<HostFile> {
        #[cfg(target_os = "linux")]
        return self.open_with(dir, OFlags::RDWR | OFlags::TMPFILE).ok();
        #[cfg(not(target_os = "linux"))]
        dir.first().and(None)
    }

    pub fn make_directory(&self, path: &[u8]) -> Result<()> {
        self.at(path, |dir, name| fs::mkdirat(dir, name, Mode::from_raw_mode(0o777)).for_dos())
    }

    pub fn unlink(&self, path: &[u8], is_directory: bool) -> Result<()> {
        let flags = if is_directory { AtFlags::REMOVEDIR } else { AtFlags::empty() };
        self.at(path, |dir, name| fs::unlinkat(dir, name, flags).for_dos())
    }

    /// Unless it `replaces`, it fails if the new name is taken, wherever the host can promise that.
    pub fn rename(&self, from: &[u8], to: &[u8], replaces: bool) -> Result<()> {
        self.at(from, |old_dir, old| {
            self.at(to, |new_dir, new| {
                #[cfg(any(target_os = "linux", target_os = "macos"))]
                if !replaces {
                    match fs::renameat_with(old_dir, old, new_dir, new, fs::RenameFlags::NOREPLACE)
                    {
                        Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP) => {}
                        outcome => return outcome.for_dos(),
                    }
                }
                fs::renameat(old_dir, old, new_dir, new).for_dos()
            })
        })
    }

    pub fn change(&self, path: &[u8], change: &Change) -> Result<()> {
        if let Some(times) = change.times() {
            self.at(path, |dir, name| {
                fs::utimensat(dir, name, &times, AtFlags::SYMLINK_NOFOLLOW).for_dos()
            })?;
        }
        let Some(permissions) = change.permissions.map(Permissions::from_mode) else {
            return Ok(());
        };
        self.0.set_permissions(as_path(trimmed(path)), permissions).for_dos()
    }

    pub fn capacity(&self) -> Result<Capacity> {
        fs::fstatvfs(&self.0).for_dos().map(Capacity::from)
    }
}
