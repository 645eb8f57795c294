//! Listings while directories change, and what they cost.

use crate::*;
use vfs::Error;

fn crowded(count: usize) -> Drive {
    let drive = Drive::with(&[]);
    (0..count).for_each(|number| drive.put(&format!("f{number}.txt")));
    drive
}

#[test]
fn directories_come_first_and_then_the_alphabet() {
    let mut drive = Drive::with(&["B", "a", "z/x", "c"]);
    assert_eq!(drive.list(ROOT), ["Z", "A", "B", "C"]);
    let z = drive.find("z").unwrap().dir().unwrap();
    let entries = drive.entries(z);
    assert_eq!(entries.iter().map(Entry::dir).collect::<Vec<_>>(), [Some(z), Some(ROOT), None]);
}

#[test]
fn slots_stay_while_others_come_and_go() {
    let mut drive = Drive::with(&["b", "c", "d", "e"]);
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
fn changes_by_the_host_are_seen_at_once() {
    let mut drive = Drive::with(&["old"]);
    assert_eq!(drive.list(ROOT), ["OLD"]);
    fs::remove_file(drive.root.join("old")).unwrap();
    drive.put("New Name");
    assert_eq!(drive.find("old"), Err(Error::NotFound));
    assert_eq!(drive.find("new name").unwrap().size, 8);
    fs::write(drive.root.join("New Name"), "changed").unwrap();
    assert_eq!(drive.read(Name::Long("new name")).unwrap(), "changed");
}

#[test]
fn opening_a_plain_name_reads_no_directory() {
    let mut drive = Drive::with(&["lower.com", "UPPER.COM"]);
    for name in [short("LOWER.COM"), short("UPPER.COM"), Name::Long("UPPER.COM")] {
        drive.read(name).unwrap();
    }
    assert_eq!(drive.server.borrow().directory_reads(), 0);
}

#[test]
fn calls_on_a_large_directory_do_not_each_scan_it() {
    let mut drive = crowded(2000);
    drive.list(ROOT);
    let one_scan = drive.server.borrow().directory_reads();
    for number in 0..100 {
        let entry = drive.create(short(&format!("N{number}"))).unwrap();
        let entry = drive.fs.rename(&entry, ROOT, short(&format!("M{number}"))).unwrap();
        drive.fs.remove(&entry).unwrap();
    }
    assert!(drive.server.borrow().directory_reads() <= 5 * one_scan);
}

#[test]
fn a_path_that_was_just_used_costs_two_calls_for_each_name() {
    let mut drive = Drive::with(&["a/b/c"]);
    drive.find("a/b/c").unwrap();
    let before = drive.calls();
    drive.find("a/b/c").unwrap();
    assert_eq!(drive.calls() - before, 6);
}

#[test]
fn the_server_is_left_with_few_fids() {
    let mut drive = crowded(300);
    drive.list(ROOT);
    assert!(drive.server.borrow().open_fids() < 100);
}

#[test]
fn a_search_asks_only_about_the_names_it_wants() {
    let mut drive = crowded(500);
    let found = drive.fs.next_match(ROOT, 0, &|_, long| long == Some("f99.txt")).unwrap();
    assert_eq!(found.unwrap().size, 7);
    assert!(drive.calls() < 20);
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
