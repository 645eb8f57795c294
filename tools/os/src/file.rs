//! An open file in a folder.

use crate::errors::ForDos;
use crate::{Capacity, Change, Stat};
use rustix::fs::{self, Mode};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use vfs::{BROKEN, Result};

pub struct HostFile(pub(crate) File);

impl HostFile {
    /// A file without a name, where the host keeps temporary ones.
    pub fn temporary() -> Result<Self> {
        tempfile::tempfile().for_dos().map(Self)
    }

    /// The same file, whatever has become of its name, where the host can do that.
    pub fn reopen_for_writing(&self) -> Option<Self> {
        use std::os::fd::AsRawFd;
        let path = format!("/proc/self/fd/{}", self.0.as_raw_fd());
        cfg!(target_os = "linux")
            .then(|| File::options().read(true).write(true).open(path).ok())?
            .map(Self)
    }

    pub fn stat(&self) -> Result<Stat> {
        fs::fstat(&self.0).for_dos().map(Stat::from)
    }

    /// Of the disk that holds it.
    pub fn capacity(&self) -> Result<Capacity> {
        fs::fstatvfs(&self.0).for_dos().map(Capacity::from)
    }

    /// Reads until the buffer is full or the file ends.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        let mut done = 0;
        while done < buffer.len() {
            match self.0.read_at(&mut buffer[done..], offset + done as u64) {
                Ok(0) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                count => done += count.for_dos()?,
            }
        }
        Ok(done)
    }

    pub fn write(&self, offset: u64, data: &[u8]) -> Result<()> {
        self.0.write_all_at(data, offset).for_dos()
    }

    /// Gives these bytes the values that they have in another file.
    pub fn copy_from(&self, other: &Self, bytes: Range<u64>) -> Result<()> {
        let (mut from, mut to, length) = (&other.0, &self.0, bytes.end.saturating_sub(bytes.start));
        from.seek(SeekFrom::Start(bytes.start))
            .and(to.seek(SeekFrom::Start(bytes.start)))
            .for_dos()?;
        if io::copy(&mut from.take(length), &mut to).for_dos()? == length {
            Ok(())
        } else {
            Err(BROKEN)
        }
    }

    /// Takes disk space for any holes in its first bytes, where the host can do that.
    pub fn fill_holes(&self, length: u64) -> Result<()> {
        #[cfg(target_os = "linux")]
        if let full @ Err(vfs::Error::DiskFull) =
            fs::fallocate(&self.0, fs::FallocateFlags::KEEP_SIZE, 0, length).for_dos()
        {
            return full;
        }
        Ok(())
    }

    pub fn set_size(&self, size: u64) -> Result<()> {
        self.0.set_len(size).for_dos()
    }

    pub fn change(&self, change: &Change) -> Result<()> {
        change.times().map_or(Ok(()), |times| fs::futimens(&self.0, &times)).for_dos()?;
        change
            .permissions
            .map_or(Ok(()), |bits| fs::fchmod(&self.0, Mode::from_raw_mode(bits as _)))
            .for_dos()
    }

    pub fn sync(&self) -> Result<()> {
        self.0.sync_all().for_dos()
    }
}
