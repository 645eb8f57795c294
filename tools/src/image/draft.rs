//! A host file that is written under a temporary name, and takes its place only when it is whole.
//!
//! A file that it replaces keeps its mode, its owner and its hard links, as under `cp`. Where a
//! rename cannot keep them, the draft is copied into that file instead.

use anyhow::{Context, Result};
use os::ownership::{are_alike, has_extended_attributes, make_private, open_to_write, take_after};
use os::sparse::fill_holes;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

/// Removed when it is dropped. It holds no file open, so there may be any number.
pub struct Draft {
    temporary: TempPath,
    path: PathBuf,
    way: Way,
}

/// How a draft takes its place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// There is nothing to replace, and what appears meanwhile is spared.
    Add,
    Rename,
    Copy,
}

impl Draft {
    /// For a path with nothing there, or with a file or a link to replace. The draft is written
    /// through the file that comes with it.
    pub fn new(path: &Path) -> Result<(Self, File)> {
        let (file, way) = match fs::symlink_metadata(path) {
            Ok(found) if found.is_file() => replacement(path)?,
            Ok(_) => (beside(path)?, Way::Rename),
            Err(_) => (beside(path)?, Way::Add),
        };
        let (file, temporary) = file.into_parts();
        Ok((Self { temporary, path: path.into(), way }, file))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether [`Self::finish`] needs room on the disk.
    pub fn is_copied(&self) -> bool {
        self.way == Way::Copy
    }

    pub fn finish(self) -> io::Result<()> {
        match self.way {
            Way::Add => Ok(self.temporary.persist_noclobber(self.path)?),
            Way::Rename => Ok(self.temporary.persist(self.path)?),
            Way::Copy => copy_over(File::open(&self.temporary)?, open_to_write(&self.path)?),
        }
    }
}

/// A new file with a name of its own in the folder of `path`.
pub fn beside(path: &Path) -> Result<NamedTempFile> {
    let folder = path.parent().context("that is no file name")?;
    // A temporary file's own mode would keep everybody else out.
    let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    Ok(tempfile::Builder::new().prefix(".ferrodos").make_in(folder, create)?)
}

fn replacement(path: &Path) -> Result<(NamedTempFile, Way)> {
    let old_file = open_to_write(path)?;
    let old = old_file.metadata()?;
    let Ok(draft) = beside(path) else {
        // A file may be writable in a folder that is not.
        return Ok((NamedTempFile::new()?, Way::Copy));
    };
    let is_alike = take_after(draft.as_file(), &old).is_ok()
        && are_alike(&draft.as_file().metadata()?, &old)
        && !has_extended_attributes(&old_file);
    if !is_alike {
        make_private(draft.as_file());
    }
    Ok((draft, if is_alike { Way::Rename } else { Way::Copy }))
}

/// What lies past the old end is written first, so a full disk is met while the old file is whole.
fn copy_over(mut new: File, mut old: File) -> io::Result<()> {
    let (before, after) = (old.metadata()?, new.metadata()?);
    let shared = before.len().min(after.len());
    new.seek(SeekFrom::Start(shared))?;
    old.seek(SeekFrom::Start(shared))?;
    if let Err(error) = fill_holes(&old, shared).and_then(|()| io::copy(&mut new, &mut old)) {
        old.set_len(before.len())?;
        let _ = old.set_modified(before.modified()?);
        return Err(error);
    }
    new.rewind()?;
    old.rewind()?;
    io::copy(&mut new.take(shared), &mut old)?;
    old.set_len(after.len())?;
    // Only a file's owner may set its time.
    let _ = old.set_modified(after.modified()?);
    Ok(())
}
