//! Who owns a file and may use it, and what else a file has besides its contents.

use rustix::fs::Mode;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

/// The permissions that new files do not get.
pub fn umask() -> u16 {
    let mask = rustix::process::umask(Mode::RWXG | Mode::RWXO);
    rustix::process::umask(mask);
    mask.as_raw_mode() as u16
}

pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// Whether two files have the same disk, owner, group, mode and number of names.
pub fn are_alike(a: &Metadata, b: &Metadata) -> bool {
    let traits = |file: &Metadata| (file.dev(), file.uid(), file.gid(), file.mode(), file.nlink());
    traits(a) == traits(b)
}

/// Keeps other users out, on a disk that has modes.
pub fn make_private(file: &File) {
    let _ = rustix::fs::fchmod(file, Mode::RUSR | Mode::WUSR);
}

/// Gives a file the mode of another and, as far as this user may, its owner and group.
pub fn take_after(file: &File, old: &Metadata) -> io::Result<()> {
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
    file.set_permissions(old.permissions())
}

/// Refuses a symbolic link.
pub fn open_to_write(path: &Path) -> io::Result<File> {
    File::options().write(true).custom_flags(libc::O_NOFOLLOW).open(path)
}

/// Access lists are among them. SELinux gives every file a label, the draft too.
pub fn has_extended_attributes(file: &File) -> bool {
    let mut names = [0; 32];
    match rustix::fs::flistxattr(file, &mut names[..]) {
        Ok(length) => !matches!(&names[..length], b"" | b"security.selinux\0"),
        Err(error) => error == rustix::io::Errno::RANGE,
    }
}
