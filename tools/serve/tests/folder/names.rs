//! What things are called, on either side.

use crate::*;
use vfs::Error;

#[test]
fn names_match_in_any_case() {
    let mut drive = Served::with(&["lower.txt", "UPPER.TXT", "Mixed.Txt", "Größe Ünd.text"]);
    for host in ["lower.txt", "UPPER.TXT", "Mixed.Txt"] {
        assert_eq!(drive.read(short(host)).unwrap(), host);
        assert_eq!(drive.again(|_| {}).read(Name::Long(&host.to_lowercase())).unwrap(), host);
    }
    assert_eq!(drive.read(Name::Long("GRÖßE üND.TEXT")).unwrap(), "Größe Ünd.text");
    assert_eq!(drive.read(short("OTHER.TXT")), Err(Error::NotFound));
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_differ_by_case_alone_are_each_reachable() {
    let hosts = ["MAKEFILE", "Makefile", "makefile"];
    let mut drive = Served::with(&hosts);
    assert_eq!(drive.read(short("MAKEFILE")).unwrap(), "makefile");
    for entry in drive.entries(ROOT) {
        let host = entry.long_name.unwrap();
        let short_name = entry.short_name.decode(CodePage::Cp437);
        for name in [short(&short_name), Name::Long(&short_name), Name::Long(&host)] {
            assert_eq!(drive.again(|_| {}).read(name).unwrap(), host);
        }
    }
    let entry = drive.find("MAKEFILE").unwrap();
    assert_eq!(drive.fs.rename(&entry, ROOT, Name::Long("MAKEFILE")), Err(Error::AlreadyExists));
    assert_eq!(drive.on_host(), hosts);
}

#[test]
fn any_host_path_has_a_short_one() {
    let mut drive = Served::with(&["A long name.html/what?/a.com"]);
    let mut folder = serve::Folder::new(os::Root::new(&drive.root).unwrap(), options(&drive.root));
    let path = String::from_utf8(folder.short_path(b"A long name.html/what?/a.com").unwrap());
    let entry = drive.find(&path.unwrap()[1..].replace('\\', "/")).unwrap();
    assert_eq!(drive.contents(&entry), "A long name.html/what?/a.com");
}

#[test]
fn awkward_names_are_reached_through_aliases() {
    let hosts = ["aux.c", "a b.txt", "what?", "back\\slash", "dot.", ".git", "日本語.txt", "a+b"];
    let mut drive = Served::with(&hosts);
    let mut found = Vec::new();
    for entry in drive.entries(ROOT) {
        assert!(spelling(&entry).contains('~') && spelling(&entry).is_ascii(), "{entry:?}");
        found.push(drive.again(|_| {}).read(Name::Short(entry.short_name)).unwrap());
    }
    assert!(found.len() == hosts.len() && hosts.iter().all(|&host| found.contains(&host.into())));
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf_8_has_only_its_alias() {
    let mut drive = Served::with(&[]);
    fs::write(drive.root.join(std::ffi::OsStr::from_bytes(b"caf\xE9.txt")), "latin").unwrap();
    let entry = drive.entries(ROOT).remove(0);
    assert_eq!((drive.contents(&entry).as_str(), &entry.long_name), ("latin", &None));
    drive.fs.remove(&entry).unwrap();
    assert!(drive.on_host().is_empty());
}

#[test]
fn new_8_3_names_are_lower_case_and_long_ones_stay_as_given() {
    let mut drive = Served::with(&[]);
    let long = ["OUT.TXT", "Makefile", "A LONG NAME"].map(Name::Long);
    for name in [short("ÄB.OBJ"), short("A B.C")].into_iter().chain(long) {
        let made = drive.create(name).unwrap();
        assert_eq!(drive.fs.lookup(ROOT, name), Ok(made));
        assert_eq!(drive.create(name), Err(Error::AlreadyExists));
    }
    assert_eq!(drive.on_host(), ["A LONG NAME", "Makefile", "a b.c", "out.txt", "äb.obj"]);
}

#[test]
fn a_rename_replaces_nothing_but_may_change_the_case() {
    let mut drive = Served::with(&["one.txt", "Two.Txt"]);
    let one = drive.find("one.txt").unwrap();
    assert_eq!(drive.fs.rename(&one, ROOT, short("TWO.TXT")), Err(Error::AlreadyExists));
    let renamed = drive.fs.rename(&one, ROOT, Name::Long("One.txt")).unwrap();
    assert_eq!(drive.contents(&renamed), "one.txt");
    assert_eq!(drive.on_host(), ["One.txt", "Two.Txt"]);
}

#[test]
fn a_moved_directory_keeps_its_number_and_cannot_enter_itself() {
    let mut drive = Served::with(&["a/b/file", "c/other"]);
    let [a, b, c] = ["a", "a/b", "c"].map(|path| drive.find(path).unwrap());
    assert_eq!(drive.fs.rename(&a, b.dir().unwrap(), short("X")), Err(Error::IntoItself));
    drive.fs.rename(&a, c.dir().unwrap(), short("X")).unwrap();
    assert_eq!(drive.list(b.dir().unwrap()), [".", "..", "FILE"]);
    assert_eq!(drive.find("c/x/b").unwrap().dir(), b.dir());
    assert_eq!(drive.fs.remove(&c), Err(Error::NotEmpty));
}

#[test]
fn a_name_that_was_moved_away_is_free_for_another() {
    let mut drive = Served::with(&["a/file"]);
    let [a, _] = ["a", "a/file"].map(|path| drive.find(path).unwrap());
    drive.fs.rename(&a, ROOT, short("B")).unwrap();
    assert_eq!(drive.find("a"), Err(Error::NotFound));
    fs::create_dir(drive.root.join("a")).unwrap();
    assert_eq!(drive.find("a/file"), Err(Error::NotFound));
    assert_eq!(drive.find("b/file").unwrap().size, 6);
}

#[test]
fn paths_may_be_deep() {
    let path = "d/".repeat(40) + "file";
    let mut drive = Served::with(&[&path]);
    let entry = drive.find(&path).unwrap();
    assert_eq!(drive.contents(&entry), path);
    fs::remove_file(drive.root.join(&path)).unwrap();
    assert_eq!(drive.find(&path), Err(Error::NotFound));
}

#[test]
fn a_read_only_drive_refuses_every_change() {
    let mut drive = Served::with(&["a"]).again(|options| options.read_only = true);
    let entry = drive.find("a").unwrap();
    let file = drive.fs.open(&entry).unwrap();
    let results = [
        drive.create(short("B")).map(drop),
        drive.fs.remove(&entry),
        drive.fs.rename(&entry, ROOT, short("B")).map(drop),
        drive.fs.set_metadata(&entry, Metadata::default()),
        drive.fs.write(file, 0, b"x"),
        drive.fs.set_size(file, 0),
        drive.fs.commit(file, Some(Metadata::default())),
    ];
    assert_eq!(results, [Err(Error::Denied); 7]);
    assert_eq!(drive.contents(&entry), "a");
}
