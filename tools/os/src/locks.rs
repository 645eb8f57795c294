//! Locks on bytes of a file. They belong to one open of it, and go when that is closed.

use crate::HostFile;
use crate::errors::ForDos;
use rustix::io::Errno;
use std::io;
use std::ops::Range;
use std::os::fd::AsRawFd;
use vfs::Result;

#[cfg(any(target_os = "linux", target_os = "macos"))]
use libc::{F_OFD_GETLK as TEST, F_OFD_SETLK as SET};
// These belong to the process, which has each file open only once on a shared drive.
#[cfg(not(any(target_os = "linux", target_os = "macos")))]
use libc::{F_GETLK as TEST, F_SETLK as SET};

impl HostFile {
    /// Returns the kind of lock that the host leaves in the request.
    fn control(
        &self,
        command: libc::c_int,
        kind: libc::c_int,
        bytes: &Range<u64>,
    ) -> io::Result<libc::c_int> {
        // To the host, no bytes would mean all.
        if bytes.is_empty() {
            return Ok(libc::F_UNLCK as _);
        }
        // SAFETY: `flock` holds only integers.
        let mut request: libc::flock = unsafe { std::mem::zeroed() };
        request.l_type = kind as _;
        request.l_whence = libc::SEEK_SET as _;
        request.l_start = bytes.start.try_into().or(Err(Errno::INVAL))?;
        request.l_len = (bytes.end - bytes.start).try_into().or(Err(Errno::INVAL))?;
        // SAFETY: the file is open, and both commands take a pointer to a `flock`.
        match unsafe { libc::fcntl(self.0.as_raw_fd(), command, &mut request) } {
            -1 => Err(io::Error::last_os_error()),
            _ => Ok(request.l_type.into()),
        }
    }

    /// Says whether it got the lock. An exclusive one needs the file open for writing.
    pub fn try_lock(&self, bytes: &Range<u64>, is_exclusive: bool) -> Result<bool> {
        let kind = if is_exclusive { libc::F_WRLCK } else { libc::F_RDLCK };
        match self.control(SET, kind as _, bytes) {
            Err(error)
                if matches!(Errno::from_io_error(&error), Some(Errno::AGAIN | Errno::ACCESS)) =>
            {
                Ok(false)
            }
            outcome => outcome.map(|_| true).for_dos(),
        }
    }

    pub fn unlock(&self, bytes: &Range<u64>) -> Result<()> {
        self.control(SET, libc::F_UNLCK as _, bytes).map(drop).for_dos()
    }

    /// Whether another open of the file has a lock of any kind on one of these bytes.
    pub fn is_locked(&self, bytes: &Range<u64>) -> Result<bool> {
        Ok(self.control(TEST, libc::F_WRLCK as _, bytes).for_dos()? != libc::F_UNLCK as libc::c_int)
    }
}
