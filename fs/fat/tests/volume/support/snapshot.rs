//! All that a volume holds, to compare.

use super::Driver;
use fat::test_disk::Image;
use std::collections::BTreeMap;
use vfs::{CodePage, DirId, Entry, FileSystem, Result};

/// Each path with its contents, which a directory has none of.
pub type Snapshot = BTreeMap<String, Option<Vec<u8>>>;

pub fn name_of(entry: &Entry) -> String {
    entry.long_name.clone().unwrap_or_else(|| entry.short_name.decode(CodePage::Cp437))
}

/// A directory's entries without `.` and `..`.
pub fn list(volume: &mut dyn FileSystem, dir: DirId) -> Result<Vec<Entry>> {
    let (mut entries, mut slot) = (Vec::new(), 0);
    while let Some(entry) = volume.next_entry(dir, slot)? {
        slot = entry.slot + 1;
        entries.extend(Some(entry).filter(|entry| !entry.short_name.is_dot()));
    }
    Ok(entries)
}

pub fn contents(volume: &mut dyn FileSystem, entry: &Entry) -> Result<Vec<u8>> {
    let file = volume.open(entry)?;
    let mut contents = vec![0; volume.size(file)? as usize];
    let count = volume.read(file, 0, &mut contents);
    volume.close(file)?;
    assert_eq!(count?, contents.len());
    Ok(contents)
}

/// What the volume shows, uncommitted writes included.
pub fn take(volume: &mut dyn FileSystem) -> Result<Snapshot> {
    let (mut snapshot, mut unread) = (Snapshot::new(), vec![(String::new(), DirId::ROOT)]);
    while let Some((parent, dir)) = unread.pop() {
        for entry in list(volume, dir)? {
            let path = format!("{parent}{}", name_of(&entry));
            unread.extend(entry.dir().map(|dir| (format!("{path}/"), dir)));
            let contents = (!entry.is_dir()).then(|| contents(volume, &entry)).transpose()?;
            snapshot.insert(path, contents);
        }
    }
    Ok(snapshot)
}

/// What a fresh mount finds.
pub fn of_image(image: &Image) -> Snapshot {
    take(&mut Driver::new(image.clone()).volume).unwrap()
}

/// Compares without printing megabytes.
#[track_caller]
pub fn assert_same(found: &Snapshot, expected: &Snapshot) {
    assert_eq!(found.keys().collect::<Vec<_>>(), expected.keys().collect::<Vec<_>>());
    for ((path, found), expected) in found.iter().zip(expected.values()) {
        let length = |contents: &Option<Vec<u8>>| contents.as_ref().map(Vec::len);
        assert_eq!(length(found), length(expected), "the size of {path}");
        assert!(found == expected, "the contents of {path} differ");
    }
}
