//! The files in which machines are kept.
//!
//! Each holds a machine, a line of JSON that says what it is good for, the machine's length, and a
//! checksum of all that. It is only ever replaced as a whole, so runs need no locks.

use os::cache::stamp;
use serde_json::json;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Beyond so many files, the oldest go.
const MOST_FILES: usize = 16;
/// Far more than a machine takes.
const MOST_BYTES: u64 = 16 << 20;
/// For so many seconds after a failure, no machine is saved.
const RESPITE: u64 = 600;

/// The place for one kind of machine.
pub struct Shelf {
    folder: PathBuf,
    key: String,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Found {
    Machine(Vec<u8>),
    /// Such a machine could not be saved or restored a short while ago.
    Failure,
    /// Or nothing that is whole and up to date.
    Nothing,
}

/// The key, the time of saving, and the path and stamp of each file that the machine was made from.
type Label = (String, u64, Vec<(String, String)>);

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}

impl Shelf {
    pub fn new(folder: PathBuf, key: String) -> Self {
        Self { folder, key }
    }

    fn path(&self) -> PathBuf {
        let mut hasher = DefaultHasher::new();
        self.key.hash(&mut hasher);
        self.folder.join(format!("{:016x}", hasher.finish()))
    }

    pub fn look(&self) -> Found {
        self.look_at(now()).unwrap_or(Found::Nothing)
    }

    fn look_at(&self, now: u64) -> Option<Found> {
        let (machine, (key, time, sources)) = read(&self.path())?;
        // After the host's clock was set back, the machine's timers would lie in the future.
        let age = now.checked_sub(time)?;
        let is_unchanged = sources.iter().all(|(path, old)| stamp(path.as_ref()) == *old);
        (key == self.key && is_unchanged).then_some(())?;
        match machine.is_empty() {
            true => (age < RESPITE).then_some(Found::Failure),
            false => Some(Found::Machine(machine)),
        }
    }

    pub fn is_writable(&self) -> bool {
        tempfile::tempfile_in(&self.folder).is_ok()
    }

    /// If it cannot be kept, the next run saves another.
    pub fn put(&self, machine: &[u8], sources: &[PathBuf]) {
        let _ = self.make_room().and_then(|()| self.write(machine, sources));
    }

    pub fn note_failure(&self) {
        self.put(&[], &[]);
    }

    fn write(&self, machine: &[u8], sources: &[PathBuf]) -> io::Result<()> {
        let sources = Vec::from_iter(sources.iter().map(|it| (it.to_string_lossy(), stamp(it))));
        let label = json!([self.key, now(), sources]).to_string();
        let mut bytes = [machine, label.as_bytes(), &(machine.len() as u32).to_le_bytes()].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        let mut draft = tempfile::NamedTempFile::new_in(&self.folder)?;
        draft.write_all(&bytes)?;
        Ok(draft.persist(self.path()).map(drop)?)
    }

    /// This also removes, in time, the draft of a run that was killed.
    fn make_room(&self) -> io::Result<()> {
        let dated = |it: fs::DirEntry| Some((it.metadata().ok()?.modified().ok()?, it.path()));
        let mut files = Vec::from_iter(self.folder.read_dir()?.flatten().filter_map(dated));
        files.sort();
        for (_, path) in files.iter().rev().skip(MOST_FILES - 1) {
            // Another run may have been quicker.
            let _ = fs::remove_file(path);
        }
        Ok(())
    }
}

fn read(path: &Path) -> Option<(Vec<u8>, Label)> {
    let size = path.metadata().ok().filter(|it| it.is_file() && it.len() <= MOST_BYTES)?.len();
    let mut bytes = Vec::with_capacity(size as usize);
    fs::File::open(path).ok()?.take(size).read_to_end(&mut bytes).ok()?;
    let (rest, sum) = bytes.split_last_chunk()?;
    (crc32fast::hash(rest) == u32::from_le_bytes(*sum)).then_some(())?;
    let (rest, length) = rest.split_last_chunk()?;
    let length = u32::from_le_bytes(*length) as usize;
    let label = serde_json::from_slice(rest.get(length..)?).ok()?;
    bytes.truncate(length);
    Some((bytes, label))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shelf(folder: &tempfile::TempDir, key: &str) -> Shelf {
        Shelf::new(folder.path().into(), key.into())
    }

    #[test]
    fn a_file_with_any_byte_changed_or_missing_is_no_machine() {
        let folder = tempfile::tempdir().unwrap();
        let shelf = shelf(&folder, "a");
        shelf.put(b"machine", &[]);
        assert_eq!(shelf.look(), Found::Machine(b"machine".into()));
        let whole = fs::read(shelf.path()).unwrap();
        for place in 0..whole.len() {
            let mut changed = whole.clone();
            changed[place] ^= 1 << (place % 8);
            for damaged in [&changed, &whole[..place]] {
                fs::write(shelf.path(), damaged).unwrap();
                assert_eq!(shelf.look(), Found::Nothing, "{place}");
            }
        }
    }

    #[test]
    fn a_machine_is_stale_once_a_source_or_the_key_has_changed_or_time_has_gone_back() {
        let folder = tempfile::tempdir().unwrap();
        let (ours, other) = (shelf(&folder, "a"), shelf(&folder, "b"));
        let bios = [folder.path().join("bios")];
        for contents in ["new", "longer"] {
            ours.put(b"machine", &bios);
            assert!(ours.look() != Found::Nothing && ours.look_at(now() - 3600).is_none());
            fs::copy(ours.path(), other.path()).unwrap();
            assert_eq!(other.look(), Found::Nothing);
            fs::write(&bios[0], contents).unwrap();
            assert_eq!(ours.look(), Found::Nothing);
        }
    }

    #[test]
    fn a_failure_is_forgotten_and_the_folder_stays_small() {
        let folder = tempfile::tempdir().unwrap();
        for key in 0..2 * MOST_FILES {
            let shelf = shelf(&folder, &key.to_string());
            shelf.note_failure();
            assert_eq!((shelf.look(), shelf.look_at(now() + RESPITE)), (Found::Failure, None));
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), MOST_FILES);
    }
}
