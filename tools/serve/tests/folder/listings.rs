//! Listings while directories change, and what they cost.

use crate::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use vfs::Error;

fn crowded(count: usize) -> Served {
    let drive = Served::with(&[]);
    (0..count).for_each(|number| drive.put(&format!("f{number}.txt")));
    drive
}

#[test]
fn directories_come_first_and_then_the_alphabet() {
    let mut drive = Served::with(&["B", "a", "z/x", "c"]);
    assert_eq!(drive.list(ROOT), ["Z", "A", "B", "C"]);
    let z = drive.find("z").unwrap().dir().unwrap();
    let entries = drive.entries(z);
    assert_eq!(entries.iter().map(Entry::dir).collect::<Vec<_>>(), [Some(z), Some(ROOT), None]);
}

#[test]
fn slots_stay_while_others_come_and_go() {
    let mut drive = Served::with(&["b", "c", "d", "e"]);
    let before = drive.entries(ROOT);
    drive.fs.remove(&before[0]).unwrap();
    fs::remove_file(drive.root.join("c")).unwrap();
    drive.put("a");
    drive.create(short("AA")).unwrap();
    assert_eq!(drive.entries(ROOT)[2..], before[2..]);
    let renamed = drive.fs.rename(&before[2], ROOT, short("Z")).unwrap();
    assert_eq!(renamed.slot, before[2].slot);
}

#[test]
fn slots_stay_while_many_other_directories_are_listed() {
    let mut drive = Served::with(&["a", "b"]);
    (0..300).for_each(|number| fs::create_dir(drive.root.join(format!("d{number}"))).unwrap());
    let before = drive.entries(ROOT);
    drive.fs.remove(&before[300]).unwrap();
    before[..300].iter().for_each(|entry| drop(drive.entries(entry.dir().unwrap())));
    assert_eq!(drive.entries(ROOT).last(), before.last());
}

#[test]
fn changes_by_the_host_are_seen_at_once() {
    let mut drive = Served::with(&["old"]);
    assert_eq!(drive.list(ROOT), ["OLD"]);
    fs::remove_file(drive.root.join("old")).unwrap();
    drive.put("New Name");
    assert_eq!(drive.find("old"), Err(Error::NotFound));
    assert_eq!(drive.find("new name").unwrap().size, 8);
    fs::write(drive.root.join("New Name"), "changed").unwrap();
    assert_eq!(drive.read(Name::Long("new name")).unwrap(), "changed");
}

#[test]
fn a_search_never_fails_while_the_host_makes_and_deletes_files() {
    let mut drive = crowded(20);
    let (root, is_over) = (drive.root.clone(), AtomicBool::new(false));
    let counts: Vec<_> = std::thread::scope(|scope| {
        scope.spawn(|| {
            for number in (0..).take_while(|_| !is_over.load(Relaxed)) {
                let path = root.join(format!("temporary {}.tmp", number % 7));
                fs::write(&path, "").and_then(|()| fs::remove_file(path)).unwrap();
            }
        });
        let count = |_| {
            let (mut slot, mut count) = (0, 0);
            while let Some(entry) = drive.fs.next_entry(ROOT, slot)? {
                slot = entry.slot + 1;
                count += usize::from(entry.short_name.extension() == b"TXT");
            }
            Ok::<_, Error>(count)
        };
        let counts = (0..300).map(count).collect();
        is_over.store(true, Relaxed);
        counts
    });
    assert_eq!(counts, [Ok(20); 300]);
}

#[test]
fn a_directory_too_large_to_list_still_serves_names() {
    let mut drive = crowded(50).again(|options| options.memory = 4096);
    drive.put("Long Name");
    assert_eq!(drive.fs.next_entry(ROOT, 0), Err(Error::OutOfMemory));
    assert_eq!(drive.read(short("F7.TXT")).unwrap(), "f7.txt");
    assert_eq!(drive.read(Name::Long("Long Name")).unwrap(), "Long Name");
    let entry = drive.create(short("NEW")).unwrap();
    assert_eq!(drive.fs.remove(&entry), Ok(()));
}

#[test]
fn a_listing_that_made_way_for_others_goes_on_where_it_was() {
    let mut drive = crowded(20).again(|options| options.memory = 4096);
    (0..20).for_each(|number| drive.put(&format!("sub/{number}")));
    let entries = drive.entries(ROOT);
    assert_eq!(drive.list(entries[0].dir().unwrap()).len(), 22);
    let next = drive.fs.next_entry(ROOT, entries[5].slot + 1).unwrap();
    assert_eq!(next.as_ref(), entries.get(6));
}
