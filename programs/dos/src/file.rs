//! An open file that closes itself, and temporary files.

use crate::text::{Text, hex};
use crate::{Dos, Error, Handle, Open, Result, Seek};
use alloc::vec::Vec;
use core::cell::OnceCell;

/// The most that one call moves: whole sectors, and under 64 KiB.
const CHUNK: usize = 60 * 1024;
const FIRST_CHUNK: usize = 4096;

/// Writes everything, or fails with `DISK_FULL`. A device may stop early, at Ctrl-Z.
pub fn write_all(dos: &impl Dos, handle: Handle, data: &[u8]) -> Result<()> {
    let is_done = dos.write(handle, data)? == data.len() || dos.is_device(handle);
    if is_done { Ok(()) } else { Err(Error::DISK_FULL) }
}

pub struct File<'a, D: Dos> {
    dos: &'a D,
    handle: Handle,
    /// Once DOS has been asked.
    is_device: OnceCell<bool>,
}

impl<'a, D: Dos> File<'a, D> {
    fn new(dos: &'a D, handle: Handle) -> Self {
        Self { dos, handle, is_device: OnceCell::new() }
    }

    pub fn open(dos: &'a D, path: &[u8], mode: Open) -> Result<Self> {
        Ok(Self::new(dos, dos.open(path, mode)?))
    }

    pub(crate) fn successor_of(dos: &'a D, path: &[u8]) -> Result<Self> {
        Ok(Self::new(dos, dos.open_successor(path)?))
    }

    /// Another handle for what `handle` has open.
    pub fn duplicate(dos: &'a D, handle: Handle) -> Result<Self> {
        Ok(Self::new(dos, dos.duplicate(handle)?))
    }

    pub fn handle(&self) -> Handle {
        self.handle
    }

    pub fn is_device(&self) -> bool {
        *self.is_device.get_or_init(|| self.dos.is_device(self.handle))
    }

    pub fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        self.dos.read(self.handle, buffer)
    }

    /// Reads some more onto the end of `data`, and says how much: 0 at the end of the file.
    pub fn read_more(&self, data: &mut Vec<u8>) -> Result<usize> {
        let start = data.len();
        let room = data.try_reserve(CHUNK).or_else(|_| data.try_reserve_exact(CHUNK));
        room.or(Err(Error::NO_MEMORY))?;
        data.resize(start + CHUNK, 0);
        let count = self.read(&mut data[start..]);
        data.truncate(start + count.unwrap_or(0));
        count
    }

    /// Hands `take` all the rest, piece by piece, for as long as it answers true.
    pub fn each_piece(&self, take: &mut dyn FnMut(&[u8]) -> Result<bool>) -> Result<()> {
        // Most files are small, and clearing a large buffer takes longer than copying one of them.
        let mut buffer = alloc::vec![0; FIRST_CHUNK];
        loop {
            let count = self.read(&mut buffer)?;
            if count == 0 || !take(&buffer[..count])? || count < buffer.len() && !self.is_device() {
                return Ok(());
            }
            if count == buffer.len() {
                buffer.resize(CHUNK, 0);
            }
        }
    }

    /// All the rest of the file, or `NO_MEMORY`.
    pub fn read_to_end(&self) -> Result<Vec<u8>> {
        let mut data = Vec::new();
        let size = (self.size().unwrap_or(0) as usize).saturating_add(CHUNK);
        data.try_reserve_exact(size).or(Err(Error::NO_MEMORY))?;
        while self.read_more(&mut data)? > 0 {}
        Ok(data)
    }

    pub fn write_all(&self, data: &[u8]) -> Result<()> {
        write_all(self.dos, self.handle, data)
    }

    pub fn seek(&self, to: Seek) -> Result<u32> {
        self.dos.seek(self.handle, to)
    }

    pub fn size(&self) -> Result<u32> {
        let position = self.seek(Seek::Current(0))?;
        let size = self.seek(Seek::End(0))?;
        self.seek(Seek::Start(position))?;
        Ok(size)
    }

    /// Closes the file and, unlike dropping it, tells whether that worked.
    pub fn close(self) -> Result<()> {
        let file = core::mem::ManuallyDrop::new(self);
        file.dos.close(file.handle)
    }
}

impl<D: Dos> Drop for File<'_, D> {
    fn drop(&mut self) {
        let _ = self.dos.close(self.handle);
    }
}

fn temporary_names(dir: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let name = |number| ("~FD", hex(4, number), ".TMP").to_bytes();
    (0..=u16::MAX).map(move |number| crate::path::join(dir, &name(number)))
}

/// A path for a temporary file in a directory.
pub fn unused_name(dos: &impl Dos, dir: &[u8]) -> Result<Vec<u8>> {
    temporary_names(dir).find(|path| dos.attributes(path).is_err()).ok_or(Error::CANNOT_MAKE)
}

/// Makes a file with an unused name in a directory, and gives its path.
pub fn create_temporary<'a, D: Dos>(dos: &'a D, dir: &[u8]) -> Result<(File<'a, D>, Vec<u8>)> {
    for path in temporary_names(dir) {
        // Another run that shares a host folder may take any name at any moment.
        match File::open(dos, &path, Open::CreateNew) {
            Err(Error::FILE_EXISTS) => {}
            Err(Error::ACCESS_DENIED) if dos.attributes(&path).is_ok() => {}
            file => return Ok((file?, path)),
        }
    }
    Err(Error::CANNOT_MAKE)
}
