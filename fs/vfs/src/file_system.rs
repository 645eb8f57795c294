//! One drive's files and directories.

use crate::{
    CodePage, DirId, Entry, Metadata, Name, Pattern, RawVolume, Remote, Result, ShortName,
    Timestamp,
};
use alloc::string::String;

/// An open file. Opening the same file again gives the same id, and each open needs its close.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// What [`FileSystem::refresh`] found in the drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Media {
    Same,
    /// A first, another or a rewritten volume: earlier entries and [`DirId`]s mean nothing now.
    Changed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Space {
    pub bytes_per_sector: u32,
    pub sectors_per_cluster: u32,
    pub total_clusters: u32,
    pub free_clusters: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VolumeInfo {
    pub serial: u32,
    /// The label in the root directory, which is no file and is never listed as one.
    pub label: Option<(ShortName, Timestamp)>,
}

/// Which file of the host an entry leads to. Several entries, on several drives, can lead to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HostFile {
    pub device: u64,
    pub inode: u64,
    /// The entry is a symbolic link.
    pub is_link: bool,
}

/// A volume, as DOS and the host tools use it. It knows nothing of paths, handles, sharing or
/// what the read-only attribute forbids: those rules are its caller's.
///
/// A call that fails changes nothing. A call that changes a directory has reached the device when
/// it returns; a file's data has once it is committed or closed.
pub trait FileSystem {
    /// Mounts the volume if need be, and notices a swapped disk. Comes before a series of calls
    /// that starts from a path, and is cheap when nothing has happened.
    fn refresh(&mut self) -> Result<Media>;

    /// Finds a file or directory. A long name also matches a short one, and case is ignored.
    fn lookup(&mut self, dir: DirId, name: Name<'_>) -> Result<Entry>;

    /// The first file or directory in `slot` or after it. Below the root, `.` and `..` come first.
    fn next_entry(&mut self, dir: DirId, slot: u32) -> Result<Option<Entry>>;

    /// As [`next_entry`](Self::next_entry), but passes over those that do not fit. A volume on which
    /// names are cheaper than entries does it faster.
    fn next_match(
        &mut self,
        dir: DirId,
        mut slot: u32,
        wanted: Pattern<'_>,
    ) -> Result<Option<Entry>> {
        while let Some(entry) = self.next_entry(dir, slot)? {
            if wanted.fits(&entry.short_name, entry.long_name.as_deref()) {
                return Ok(Some(entry));
            }
            slot = entry.slot + 1;
        }
        Ok(None)
    }

    /// The name that a copy of the entry should get, unless that is just its short name.
    fn real_name(&mut self, entry: &Entry) -> Result<Option<String>> {
        Ok(entry.long_name.clone())
    }

    /// Whether another name in the entry's directory differs from its own only by case.
    fn has_twin(&mut self, _entry: &Entry) -> Result<bool> {
        Ok(false)
    }

    /// None on a volume where each file has one entry. It also takes [`Entry::root`].
    fn host_file(&mut self, _entry: &Entry) -> Result<Option<HostFile>> {
        Ok(None)
    }

    /// Makes an empty file or, with the directory attribute, an empty directory.
    fn create(&mut self, dir: DirId, name: Name<'_>, metadata: Metadata) -> Result<Entry>;

    /// Removes a file or an empty directory. An open file loses its name at once and its contents
    /// when it is last closed.
    fn remove(&mut self, entry: &Entry) -> Result<()>;

    /// As [`remove`](Self::remove), but also takes a link to a directory, and a directory that
    /// holds only links and special files. What a link leads to is never touched.
    fn purge(&mut self, entry: &Entry) -> Result<()> {
        self.remove(entry)
    }

    /// Renames or moves an entry, open or not. A new name may differ from the old by case alone.
    fn rename(&mut self, entry: &Entry, dir: DirId, name: Name<'_>) -> Result<Entry>;

    /// Moves a file to the name and the place of another, which is removed in the same step.
    fn rename_over(&mut self, entry: &Entry, old: &Entry) -> Result<()>;

    /// Sets everything but the directory attribute.
    fn set_metadata(&mut self, entry: &Entry, metadata: Metadata) -> Result<()>;

    fn open(&mut self, entry: &Entry) -> Result<FileId>;

    /// Opens an empty file without a name, to be filled with new contents for `old`. It vanishes
    /// when it is closed, unless it has [`succeed`](Self::succeed)ed.
    fn open_successor(&mut self, old: &Entry) -> Result<FileId>;

    /// Gives `old` the contents of its successor, and this metadata. It keeps its names, its place
    /// and, on the host, its owner, permissions and links. All that is left to do is to close.
    fn succeed(&mut self, successor: FileId, old: &Entry, metadata: Metadata) -> Result<()>;

    /// The id of this file if it is open.
    fn opened(&self, entry: &Entry) -> Option<FileId>;

    /// The size of an open file, counting what is not yet committed.
    fn size(&mut self, file: FileId) -> Result<u32>;

    /// Reads until the buffer is full or the file ends, and returns the count.
    fn read(&mut self, file: FileId, offset: u32, buffer: &mut [u8]) -> Result<usize>;

    /// Writes all the data or, when it does not fit, none. A gap before `offset` reads as zeros.
    fn write(&mut self, file: FileId, offset: u32, data: &[u8]) -> Result<()>;

    /// How many bytes, up to `wanted`, can be written at `offset` without running out of space,
    /// if nothing else is written first.
    fn room(&mut self, file: FileId, offset: u32, wanted: u32) -> Result<u32>;

    /// Cuts the file, or extends it with zeros.
    fn set_size(&mut self, file: FileId, size: u32) -> Result<()>;

    /// The metadata of an open file.
    fn file_metadata(&mut self, file: FileId) -> Result<Metadata>;

    /// Writes the file's data and size to the device, along with new metadata if there is any.
    fn commit(&mut self, file: FileId, metadata: Option<Metadata>) -> Result<()>;

    /// Undoes one open. The caller commits first: what could not be committed by the last close
    /// is dropped, and the file stays as it last was on the device.
    fn close(&mut self, file: FileId) -> Result<()>;

    /// Commits every open file and empties the device's own cache.
    fn flush(&mut self) -> Result<()>;

    fn space(&mut self) -> Result<Space>;

    fn info(&mut self) -> Result<VolumeInfo>;

    fn set_label(&mut self, label: Option<ShortName>, now: Timestamp) -> Result<()>;

    /// The code page of short names.
    fn set_code_page(&mut self, code_page: CodePage);

    /// While on, file data that cannot be read comes back as zeros and file data that cannot be
    /// written is dropped. This is the "Ignore" of "Abort, Retry, Ignore, Fail?".
    fn ignore_data_errors(&mut self, _on: bool) {}

    /// The sectors under the volume, if it has any.
    fn raw(&mut self) -> Option<&mut dyn RawVolume> {
        None
    }

    fn remote(&mut self) -> Option<&mut dyn Remote> {
        None
    }
}
