//! An open file that closes itself, and whole-file operations.

use crate::text::{Text, hex};
use crate::{Attributes, Dos, Error, Handle, Open, Result, Seek};
use alloc::vec::Vec;

/// The most that one call moves: whole sectors, and under 64 KiB.
const CHUNK: usize = 60 * 1024;

/// Writes everything, or fails with `DISK_FULL`. A device may stop early, at Ctrl-Z.
pub fn write_all(dos: &impl Dos, handle: Handle, data: &[u8]) -> Result<()> {
    let is_done = dos.write(handle, data)? == data.len() || dos.is_device(handle);
    if is_done { Ok(()) } else { Err(Error::DISK_FULL) }
}

pub struct File<'a, D: Dos> {
    dos: &'a D,
    handle: Handle,
}

impl<'a, D: Dos> File<'a, D> {
    pub fn open(dos: &'a D, path: &[u8], mode: Open) -> Result<Self> {
        Ok(Self { dos, handle: dos.open(path, mode)? })
    }

    /// Another handle for what `handle` has open.
    pub fn duplicate(dos: &'a D, handle: Handle) -> Result<Self> {
        Ok(Self { dos, handle: dos.duplicate(handle)? })
    }

    pub fn handle(&self) -> Handle {
        self.handle
    }

    pub fn is_device(&self) -> bool {
        self.dos.is_device(self.handle)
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

/// Makes or replaces a file with what `fill` writes. If anything fails, the old file stays as it
/// was and no new one is left: the data goes to a temporary file, which then takes the name.
pub fn replace_file<D: Dos>(
    dos: &D,
    path: &[u8],
    fill: &mut dyn FnMut(&File<'_, D>) -> Result<()>,
) -> Result<()> {
    let mut fill_new = |file: File<'_, D>, path: &[u8]| {
        fill(&file).and(file.close()).inspect_err(|_| discard(dos, path))
    };
    match File::open(dos, path, Open::CreateNew) {
        Ok(device) if device.is_device() => return fill(&device),
        Ok(file) => return fill_new(file, path),
        Err(Error::FILE_EXISTS) => {}
        Err(error) => return Err(error),
    }
    // Opening asks DOS whether the file may be written at all.
    let old = File::open(dos, path, Open::Write)?;
    if old.is_device() {
        return fill(&old);
    }
    drop(old);
    let path = dos.true_name(path, crate::Spelling::Long)?;
    let attributes = dos.attributes(&path)? | Attributes::ARCHIVE;
    // The old file can be written, so a refusal means that a root directory is full.
    let (file, temporary) = create_temporary(dos, crate::path::parent(&path))
        .map_err(|error| if error == Error::ACCESS_DENIED { Error::CANNOT_MAKE } else { error })?;
    fill_new(file, &temporary)?;
    dos.remove(&path).inspect_err(|_| discard(dos, &temporary))?;
    dos.rename(&temporary, &path)?;
    if attributes == Attributes::ARCHIVE { Ok(()) } else { dos.set_attributes(&path, attributes) }
}

/// Deletes a file of our own making, when an error is already on its way to the user.
fn discard(dos: &impl Dos, path: &[u8]) {
    let _ = dos.remove(path);
}

/// A path for a temporary file in a directory.
pub fn unused_name(dos: &impl Dos, dir: &[u8]) -> Result<Vec<u8>> {
    let name = |number| ("~FD", hex(4, number), ".TMP").to_bytes();
    let mut paths = (0..=u16::MAX).map(|number| crate::path::join(dir, &name(number)));
    paths.find(|path| dos.attributes(path).is_err()).ok_or(Error::CANNOT_MAKE)
}

/// Makes a file with an unused name in a directory, and gives its path.
pub fn create_temporary<'a, D: Dos>(dos: &'a D, dir: &[u8]) -> Result<(File<'a, D>, Vec<u8>)> {
    let path = unused_name(dos, dir)?;
    Ok((File::open(dos, &path, Open::CreateNew)?, path))
}

/// For a copy that has failed for lack of room beside its target: deletes the target, if the source
/// can be read to its end and fits in its place with `extra` bytes. Says whether it did.
pub fn make_way(dos: &impl Dos, failure: Error, from: &[u8], to: &[u8], extra: u32) -> bool {
    let fits = || -> Result<bool> {
        let full_name = dos.true_name(to, crate::Spelling::AsGiven)?;
        let space = dos.space(crate::path::drive(&full_name).ok_or(Error::INVALID_DRIVE)?)?;
        let clusters = |bytes: u32| bytes.div_ceil(space.bytes_per_cluster.max(1));
        let room = space.free_clusters + clusters(File::open(dos, to, Open::Write)?.size()?);
        let source = File::open(dos, from, Open::Read)?;
        if source.is_device() || clusters(source.size()?.saturating_add(extra)) > room {
            return Ok(false);
        }
        let mut buffer = alloc::vec![0; CHUNK];
        while source.read(&mut buffer)? > 0 {}
        Ok(true)
    };
    matches!(failure, Error::DISK_FULL | Error::CANNOT_MAKE)
        && fits() == Ok(true)
        && dos.remove(to).is_ok()
}

/// Copies a file's bytes and date, by [`replace_file`] and if need be [`make_way`].
pub fn copy_file(dos: &impl Dos, from: &[u8], to: &[u8]) -> Result<()> {
    let source = File::open(dos, from, Open::Read)?;
    let mut buffer = alloc::vec![0; (source.size()? as usize).clamp(1, CHUNK)];
    let mut copy = || {
        replace_file(dos, to, &mut |target| loop {
            match source.read(&mut buffer)? {
                0 if target.is_device() => return Ok(()),
                0 => return dos.set_modified(target.handle, dos.modified(source.handle)?),
                count => target.write_all(&buffer[..count])?,
            }
        })
    };
    match copy() {
        Err(error) if make_way(dos, error, from, to, 0) => {
            source.seek(Seek::Start(0)).and_then(|_| copy())
        }
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Directories;
    use crate::fake::Fake;

    #[test]
    fn a_copy_that_does_not_fit_leaves_the_old_file_and_nothing_else() {
        let dos = Fake::new().with_file("new", "0123456789").with_file("old", "abc");
        dos.set_free_bytes('C', 6);
        assert_eq!(copy_file(&dos, b"new", b"old"), Err(Error::DISK_FULL));
        assert_eq!(copy_file(&dos, b"new", b"other"), Err(Error::DISK_FULL));
        assert_eq!(dos.text("old"), "abc");
        assert_eq!(dos.tree("C:\\"), ["new", "old"]);
        assert_eq!(dos.open_handles(), 5);
    }

    #[test]
    fn a_copy_that_fits_only_in_place_of_the_old_file_is_made() {
        let dos = Fake::new().with_file("new", "0123456789").with_file("old", "abc");
        dos.set_free_bytes('C', 7);
        assert_eq!(copy_file(&dos, b"new", b"old"), Ok(()));
        assert_eq!(dos.text("old"), "0123456789");
    }

    #[test]
    fn a_replaced_file_keeps_its_long_name_and_attributes() {
        let dos = Fake::new().with_file("a", "new").with_file("A long name", "old");
        let dos = dos.with_attributes("A long name", Attributes::HIDDEN);
        copy_file(&dos, b"a", b"ALONGN~1").unwrap();
        assert_eq!(dos.tree("C:\\"), ["A long name", "a"]);
        assert_eq!(dos.text("a long name"), "new");
        assert_eq!(dos.attributes(b"a long name"), Ok(Attributes::HIDDEN | Attributes::ARCHIVE));
    }
}
