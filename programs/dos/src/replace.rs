//! Writing a whole file so that a failure leaves the old one.

use crate::copies::{Target, is_same_file, spelled_out};
use crate::{Attributes, Dos, Drive, Error, File, Open, Regs, Result, Seek, Spelling};
use crate::{create_temporary, path};

/// Writes a file's new contents.
pub type Fill<'f, D> = &'f mut dyn FnMut(&File<'_, D>) -> Result<()>;

/// Makes or replaces a file with what `fill` writes. If anything fails, the old file stays as it
/// was and no new one is left. A replaced file keeps its name, its attributes and its place in
/// the directory, and on a host folder its owner, its permissions and its links.
pub fn replace_file<D: Dos>(dos: &D, path: &[u8], fill: Fill<'_, D>) -> Result<()> {
    match File::open(dos, path, Open::CreateNew) {
        Ok(device) if device.is_device() => return fill(&device),
        Ok(file) => return fill_new(dos, Ok(file), path, fill),
        Err(Error::FILE_EXISTS) => {}
        Err(error) => return Err(error),
    }
    match File::successor_of(dos, path) {
        Err(Error::INVALID_FUNCTION) => replace_by_renaming(dos, path, fill),
        // The name is taken by something that DOS cannot see, such as a link that leads nowhere.
        Err(Error::FILE_NOT_FOUND) => Err(Error::ACCESS_DENIED),
        successor => {
            let successor = successor?;
            fill(&successor)?;
            dos.succeed(successor.handle(), path)?;
            successor.close()
        }
    }
}

/// Fills a file that was just made, or deletes it again.
pub fn fill_new<D: Dos>(
    dos: &D,
    file: Result<File<'_, D>>,
    path: &[u8],
    fill: Fill<'_, D>,
) -> Result<()> {
    file.and_then(|file| fill(&file).and(file.close())).inspect_err(|_| discard(dos, path))
}

/// For another DOS: the data goes to a temporary file, which then takes the name.
fn replace_by_renaming<D: Dos>(dos: &D, path: &[u8], fill: Fill<'_, D>) -> Result<()> {
    // Opening asks DOS whether the file may be written at all.
    let old = File::open(dos, path, Open::Write)?;
    if old.is_device() || old.size()? == 0 {
        let filled = fill(&old);
        if filled.is_err() && !old.is_device() {
            let _ = old.seek(Seek::Start(0)).and_then(|_| dos.truncate(old.handle()));
        }
        return filled.and(old.close());
    }
    drop(old);
    let path = spelled_out(dos, path)?;
    let attributes = dos.attributes(&path)? | Attributes::ARCHIVE;
    // The old file can be written, so a refusal means that a root directory is full.
    let (file, temporary) = create_temporary(dos, path::parent(&path))
        .map_err(|error| if error == Error::ACCESS_DENIED { Error::CANNOT_MAKE } else { error })?;
    fill_new(dos, Ok(file), &temporary, fill)?;
    dos.remove(&path).inspect_err(|_| discard(dos, &temporary))?;
    dos.rename(&temporary, &path)?;
    if attributes == Attributes::ARCHIVE { Ok(()) } else { dos.set_attributes(&path, attributes) }
}

/// Deletes a file of our own making, when an error is already on its way to the user.
fn discard(dos: &impl Dos, path: &[u8]) {
    while dos.remove(path) == Err(Error::INTERRUPTED) {}
}

/// Others write to such a drive too, so its free space is only a guess.
fn is_remote(dos: &impl Dos, drive: Drive) -> bool {
    const REMOTE: u16 = 0x1000;
    let mut regs = Regs { ebx: drive.number().into(), ..Regs::with_ax(0x4409) };
    dos.int21(&mut regs).is_ok() && regs.dx() & REMOTE != 0
}

/// Whether a copy has failed only for lack of room beside its target, and is certain to fit in its
/// place with `extra` bytes. The source must be readable to its end.
fn fits_in_place(dos: &impl Dos, failure: Error, from: &[u8], to: &[u8], extra: u32) -> bool {
    let fits = || -> Result<bool> {
        let drive = path::drive(&dos.true_name(to, Spelling::AsGiven)?);
        let drive = drive.ok_or(Error::INVALID_DRIVE)?;
        let space = dos.space(drive)?;
        let clusters = |bytes: u32| bytes.div_ceil(space.bytes_per_cluster.max(1));
        let room = space.free_clusters + clusters(File::open(dos, to, Open::Write)?.size()?);
        let source = File::open(dos, from, Open::Read)?;
        if source.is_device()
            || clusters(source.size()?.saturating_add(extra)) > room
            || is_remote(dos, drive)
            || is_same_file(dos, from, to)
        {
            return Ok(false);
        }
        source.each_piece(&mut |_| Ok(true)).and(Ok(true))
    };
    matches!(failure, Error::DISK_FULL | Error::CANNOT_MAKE) && fits() == Ok(true)
}

/// For a copy that has failed for lack of room beside its target: empties the target, if the copy
/// is certain to fit in its place with `extra` bytes. Says whether it did.
pub fn empty_for_copy(dos: &impl Dos, failure: Error, from: &[u8], to: &[u8], extra: u32) -> bool {
    let empty = |file: File<'_, _>| dos.truncate(file.handle()).and(file.close());
    fits_in_place(dos, failure, from, to, extra)
        && File::open(dos, to, Open::Write).and_then(empty).is_ok()
}

/// As [`empty_for_copy`], but deletes the target.
pub fn make_way(dos: &impl Dos, failure: Error, from: &[u8], to: &[u8], extra: u32) -> bool {
    fits_in_place(dos, failure, from, to, extra) && dos.remove(to).is_ok()
}

/// Copies a file's bytes and date, by [`replace_file`] and if need be [`empty_for_copy`].
pub fn copy_file(dos: &impl Dos, from: &[u8], to: &[u8]) -> Result<()> {
    Target::named(to).copy_from(dos, from)
}

impl Target {
    /// As [`copy_file`].
    pub fn copy_from(&mut self, dos: &impl Dos, from: &[u8]) -> Result<()> {
        let source = File::open(dos, from, Open::Read)?;
        let mut fill = |target: &File<'_, _>| {
            source.each_piece(&mut |piece| target.write_all(piece).and(Ok(true)))?;
            if target.is_device() {
                return Ok(());
            }
            dos.set_modified(target.handle(), dos.modified(source.handle())?)
        };
        match (self.write(dos, &mut fill), self.path()) {
            (Err(error), Some(to)) if empty_for_copy(dos, error, from, to, 0) => {
                source.seek(Seek::Start(0))?;
                self.write(dos, &mut fill)
            }
            (outcome, _) => outcome,
        }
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
