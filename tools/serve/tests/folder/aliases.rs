//! Which alias a long name gets, and that no other name gets it afterwards.

use crate::*;
use std::os::unix::fs::MetadataExt;
use vfs::Error;

/// With so little memory, one listing makes way for the next.
fn forgetful(files: &[&str]) -> Served {
    let drive = Served::with(files).again(|options| options.memory = 4096);
    (0..32).for_each(|number| drive.put(&format!("sub/{number}")));
    drive
}

fn forget_root(drive: &mut Served) {
    let sub = drive.find("sub").unwrap().dir().unwrap();
    assert_eq!(drive.list(sub).len(), 34);
}

#[test]
fn a_name_like_no_other_has_the_first_number() {
    let mut drive = Served::with(&["Program Files", "A long name.html", "A long name.text"]);
    assert_eq!(drive.read(short("PROGRA~1")).unwrap(), "Program Files");
    assert_eq!(drive.list(ROOT), ["ALONGN~1.HTM", "ALONGN~1.TEX", "PROGRA~1"]);
}

#[test]
fn names_that_start_alike_are_numbered_by_inode_and_then_hashed() {
    let mut hosts = ["f", "b", "e", "a", "d", "c"].map(|end| format!("Chapter {end}.txt"));
    let mut drive = Served::with(&hosts.each_ref().map(String::as_str));
    hosts.sort_by_key(|host| drive.root.join(host).metadata().unwrap().ino());
    let aliases = hosts.each_ref().map(|host| spelling(&drive.find(host).unwrap()));
    assert_eq!(aliases[..4], ["CHAPTE~1.TXT", "CHAPTE~2.TXT", "CHAPTE~3.TXT", "CHAPTE~4.TXT"]);
    for (alias, host) in aliases.iter().zip(hosts).skip(4) {
        assert!(alias.starts_with("CH") && alias.ends_with("~1.TXT"), "{alias}");
        assert_eq!(drive.again(|_| {}).read(short(alias)).unwrap(), host);
    }
}

#[test]
fn an_alias_never_passes_to_another_name() {
    let mut drive = forgetful(&["Report B"]);
    assert_eq!(drive.read(short("REPORT~1")).unwrap(), "Report B");
    fs::remove_file(drive.root.join("Report B")).unwrap();
    drive.put("Report A");
    for _ in 0..2 {
        assert_eq!(drive.read(short("REPORT~1")), Err(Error::NotFound));
        assert_eq!(drive.read(short("REPORT~2")).unwrap(), "Report A");
        forget_root(&mut drive);
    }
    assert_eq!(spelling(&drive.create(Name::Long("Report C")).unwrap()), "REPORT~3");
    assert_eq!(spelling(&drive.create(Name::Long("Report B")).unwrap()), "REPORT~1");
}

#[test]
fn a_name_that_spells_an_alias_has_it_unless_it_comes_too_late() {
    let mut drive = forgetful(&["Report A", "report~1"]);
    assert_eq!(drive.read(short("REPORT~2")).unwrap(), "Report A");
    drive.put("report~2");
    forget_root(&mut drive);
    assert_eq!(drive.read(short("REPORT~2")).unwrap(), "Report A");
    assert_eq!(drive.read(short("REPORT~1")).unwrap(), "report~1");
    assert_eq!(drive.read(short("REPORT~3")).unwrap(), "report~2");
}

#[test]
fn dos_may_make_a_file_anew_under_its_alias() {
    let mut drive = forgetful(&["Report A"]);
    let old = drive.find("REPORT~1").unwrap();
    drive.fs.remove(&old).unwrap();
    assert_eq!(spelling(&drive.create(short("REPORT~1")).unwrap()), "REPORT~1");
    forget_root(&mut drive);
    assert_eq!(drive.list(ROOT), ["SUB", "REPORT~1"]);
}

#[test]
fn names_past_what_can_be_remembered_get_hashed_aliases() {
    let mut drive = Served::with(&[]).again(|options| options.memory = 4096);
    let aliases = (0..33).map(|number| {
        let entry = drive.create(Name::Long(&format!("Long name.{number}"))).unwrap();
        drive.fs.remove(&entry).unwrap();
        spelling(&entry)
    });
    let is_numbered: Vec<_> = aliases.map(|alias| alias.starts_with("LONGNA~1")).collect();
    assert_eq!(is_numbered, [[true; 32].as_slice(), &[false]].concat());
}

#[test]
fn a_newcomer_that_spells_an_alias_in_capitals_does_not_take_it() {
    let mut drive = Served::with(&["Report A"]);
    assert_eq!(drive.list(ROOT), ["REPORT~1"]);
    let newcomer = drive.create(Name::Real("REPORT~1")).unwrap();
    assert_eq!((spelling(&newcomer).as_str(), &newcomer.long_name), ("REPORT~2", &None));
    assert_eq!(drive.read(Name::Long("REPORT~1")).unwrap(), "Report A");
    assert_eq!(drive.fs.lookup(ROOT, Name::Real("REPORT~1")), Ok(newcomer));
}
