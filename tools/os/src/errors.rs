//! What the host's errors mean to DOS.

use rustix::io::Errno;
use std::io;
use vfs::{BROKEN, Error};

pub trait ForDos<T> {
    fn for_dos(self) -> vfs::Result<T>;
}

impl<T, E: Into<io::Error>> ForDos<T> for Result<T, E> {
    fn for_dos(self) -> vfs::Result<T> {
        self.map_err(|error| meaning(&error.into()))
    }
}

fn meaning(error: &io::Error) -> Error {
    let Some(number) = Errno::from_io_error(error) else {
        // Among these is cap-std's refusal of a path that leads outside.
        return match error.kind() {
            io::ErrorKind::PermissionDenied => Error::Denied,
            io::ErrorKind::InvalidInput => Error::InvalidName,
            io::ErrorKind::WriteZero => Error::DiskFull,
            _ => BROKEN,
        };
    };
    match number {
        Errno::NOENT | Errno::LOOP | Errno::NXIO => Error::NotFound,
        Errno::PERM | Errno::ACCESS | Errno::BUSY | Errno::XDEV => Error::Denied,
        Errno::TXTBSY | Errno::ROFS | Errno::OPNOTSUPP | Errno::BADF => Error::Denied,
        Errno::EXIST => Error::AlreadyExists,
        Errno::NOTDIR => Error::NotDirectory,
        Errno::ISDIR => Error::IsDirectory,
        Errno::INVAL | Errno::NAMETOOLONG | Errno::ILSEQ => Error::InvalidName,
        Errno::FBIG | Errno::NOSPC | Errno::DQUOT => Error::DiskFull,
        Errno::NOTEMPTY => Error::NotEmpty,
        Errno::NOMEM | Errno::MFILE | Errno::NFILE | Errno::NOLCK => Error::OutOfMemory,
        _ => BROKEN,
    }
}
