//! Keeping out of an image that another process is writing.

use anyhow::{Result, bail};
use std::fs::{File, TryLockError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// Locks a file until it is closed. On a file system without locks there is nothing to go by.
pub fn take(file: &File, access: Access) -> Result<()> {
    let (locked, doing) = match access {
        Access::Read => (file.try_lock_shared(), "writing"),
        Access::Write => (file.try_lock(), "using"),
    };
    if matches!(locked, Err(TryLockError::WouldBlock)) || qemu_objects(file, access) {
        bail!("another process is {doing} the image; try again when it has ended");
    }
    Ok(())
}

/// QEMU locks single bytes, one for each thing that it does with an image. A writer's lock on all
/// of them also keeps QEMU from starting on the image meanwhile.
#[cfg(target_os = "linux")]
fn qemu_objects(file: &File, access: Access) -> bool {
    use rustix::fs::{FlockOperation, fcntl_lock};
    use rustix::io::Errno;
    use rustix::process::{Flock, FlockType, fcntl_getlk};
    const WRITING_BYTE: u64 = 101;

    let writing = Flock { start: WRITING_BYTE, length: 1, ..FlockType::WriteLock.into() };
    match access {
        Access::Read => matches!(fcntl_getlk(file, &writing), Ok(Some(_))),
        Access::Write => {
            let locked = fcntl_lock(file, FlockOperation::NonBlockingLockExclusive);
            matches!(locked, Err(Errno::AGAIN | Errno::ACCESS))
        }
    }
}

/// Elsewhere QEMU takes no locks unless it is told to.
#[cfg(not(target_os = "linux"))]
fn qemu_objects(_: &File, _: Access) -> bool {
    false
}
