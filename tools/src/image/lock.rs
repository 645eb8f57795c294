//! Keeping out of an image that another process is writing.

use anyhow::{Result, bail};
use os::image_lock::qemu_objects;
use std::fs::{File, TryLockError};

pub use os::image_lock::Access;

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
