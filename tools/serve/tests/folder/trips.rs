//! What a DOS call costs in round trips, and which deeds are left to DOS's rules.

use crate::*;
use vfs::{Deed, Error, Pattern, Remote};

const PATH: [Name<'_>; 3] = [Name::Long("a"), Name::Long("b"), Name::Long("file")];

fn new_file(replaces: bool) -> Deed<'static> {
    Deed::Create { metadata: Metadata::new(Attributes::ARCHIVE, clock()), replaces }
}

#[test]
fn opening_reading_and_closing_a_small_file_takes_one_trip() {
    let mut drive = Served::with(&["a/b/file"]);
    let before = drive.trips();
    assert_eq!(drive.fs.attempt(&PATH, Deed::Open), None);
    drive.fs.attempt(&PATH[..2], Deed::Look);
    let entry = drive.find("a/b/file").unwrap();
    assert_eq!((drive.contents(&entry).as_str(), drive.trips() - before), ("a/b/file", 1));
}

#[test]
fn making_writing_and_closing_a_file_takes_two() {
    let mut drive = Served::with(&["a/b/other"]);
    for (contents, was_there) in [("first", false), ("2nd", true)] {
        let before = drive.trips();
        let made = drive.fs.attempt(&PATH, new_file(true)).unwrap();
        let file = drive.fs.open(&made.entry).unwrap();
        drive.fs.write(file, 0, contents.as_bytes()).unwrap();
        drive.fs.commit(file, Some(made.entry.metadata)).unwrap();
        drive.fs.close(file).unwrap();
        assert_eq!((made.was_there, drive.trips() - before), (was_there, 2));
        assert_eq!(fs::read_to_string(drive.root.join("a/b/file")).unwrap(), contents);
    }
}

#[test]
fn a_search_fetches_only_its_matches_and_many_at_a_time() {
    let mut drive = Served::with(&[]);
    (0..400).for_each(|number| drive.put(&format!("f{number}.{}", ["c", "h"][number % 2])));
    let (wanted, before) = (Pattern::Long("*.C", CodePage::Cp437), drive.trips());
    drive.fs.attempt(&[], Deed::Search(wanted));
    let first = drive.fs.next_match(ROOT, 0, wanted).unwrap();
    let next = |entry: &Entry| drive.fs.next_match(ROOT, entry.slot + 1, wanted).unwrap();
    assert_eq!(std::iter::successors(first, next).count(), 200);
    assert!(drive.trips() - before <= 6);
}

#[test]
fn what_was_fetched_ahead_does_not_outlast_its_call_or_a_change() {
    let mut drive = Served::with(&["a/b/file", "x", "y"]);
    drive.fs.attempt(&PATH, Deed::Open);
    drive.fs.attempt(&[], Deed::Search(Pattern::ALL));
    fs::remove_dir_all(drive.root.join("a")).unwrap();
    drive.fs.refresh().unwrap();
    assert_eq!(drive.find("a"), Err(Error::NotFound));
    let x = drive.fs.next_entry(ROOT, 0).unwrap().unwrap();
    assert!(drive.fs.attempt(&[short("Y")], Deed::Delete).is_some());
    assert_eq!((spelling(&x).as_str(), drive.fs.next_entry(ROOT, x.slot + 1)), ("X", Ok(None)));
}

#[test]
fn a_deed_is_left_undone_wherever_a_rule_could_apply() {
    let mut drive = Served::with(&["open", "locked", "dir/file", ".hidden", "plain"]);
    let [open, locked] = ["open", "locked"].map(|name| drive.find(name).unwrap());
    drive.fs.open(&open).unwrap();
    drive.fs.set_metadata(&locked, Metadata::new(Attributes::READ_ONLY, clock())).unwrap();
    let (free, taken) = ([short("NEW")], [short("LOCKED")]);
    for (name, deeds) in [
        ("open", &[Deed::Delete, new_file(true), Deed::Rename(&free)][..]),
        ("locked", &[Deed::Delete, new_file(true)]),
        ("dir", &[Deed::Delete, new_file(true), Deed::Rename(&free)]),
        (".hidden", &[new_file(true)]),
        ("plain", &[new_file(false), Deed::Rename(&taken)]),
    ] {
        for &deed in deeds {
            assert_eq!(drive.fs.attempt(&[Name::Long(name)], deed), None, "{name} {deed:?}");
        }
    }
    assert_eq!(drive.on_host(), [".hidden", "dir", "locked", "open", "plain"]);
    assert_eq!(drive.read(short("PLAIN")).unwrap(), "plain");
}
