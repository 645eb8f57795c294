//! Links, special files, and the edge of the folder.

use crate::*;
use std::os::unix::fs::symlink;
use vfs::Error;

#[test]
fn links_that_stay_inside_work() {
    let mut drive = Served::with(&["dir/file"]);
    let absolute = drive.root.join("dir/file").into_os_string().into_string().unwrap();
    symlink("dir", drive.root.join("folder")).unwrap();
    symlink("..", drive.root.join("dir/up")).unwrap();
    let targets = ["dir/file", "./folder/../folder/file", "../drive/dir/file", &absolute, "0"];
    for (name, target) in targets.iter().enumerate() {
        symlink(target, drive.root.join(name.to_string())).unwrap();
        assert_eq!(drive.read(short(&name.to_string())).unwrap(), "dir/file", "{target}");
    }
    assert_eq!(drive.find("folder/up").unwrap().dir(), Some(ROOT));
}

#[test]
fn nothing_outside_is_seen_or_touched() {
    let mut drive = Served::with(&["file"]);
    let secret = drive.root.with_file_name("secret");
    fs::write(&secret, "secret").unwrap();
    let targets = ["../secret", secret.to_str().unwrap(), "..", "/", "../new", "5", "file/x"];
    let file = drive.find("file").unwrap();
    for (name, target) in targets.iter().enumerate() {
        symlink(target, drive.root.join(name.to_string())).unwrap();
        let name = short(&name.to_string());
        assert_eq!(drive.fs.lookup(ROOT, name), Err(Error::NotFound), "{target}");
        assert_eq!(drive.create(name), Err(Error::AlreadyExists), "{target}");
        assert_eq!(drive.fs.rename(&file, ROOT, name), Err(Error::AlreadyExists), "{target}");
    }
    assert_eq!(drive.list(ROOT), ["FILE"]);
    for name in [Name::Short(ShortName::DOT_DOT), Name::Long(".."), Name::Long("../secret")] {
        assert_eq!(drive.fs.lookup(ROOT, name), Err(Error::NotFound));
    }
    assert_eq!(drive.fs.next_entry(DirId(77), 0), Err(Error::NotFound));
    assert_eq!(fs::read_dir(drive.outside.path()).unwrap().count(), 2);
}

#[test]
fn removing_a_link_leaves_what_it_names() {
    let mut drive = Served::with(&["dir/file"]);
    symlink("dir/file", drive.root.join("link")).unwrap();
    symlink("dir", drive.root.join("folder")).unwrap();
    let [link, folder] = ["link", "folder"].map(|name| drive.find(name).unwrap());
    assert_eq!(drive.fs.remove(&link), Ok(()));
    assert_eq!(drive.fs.remove(&folder), Err(Error::Denied));
    assert_eq!(drive.on_host(), ["dir", "folder"]);
    assert!(drive.root.join("dir/file").exists());
}

#[test]
fn special_files_are_not_there() {
    let mut drive = Served::with(&[]);
    std::os::unix::net::UnixListener::bind(drive.root.join("socket")).unwrap();
    assert_eq!(drive.find("socket"), Err(Error::NotFound));
    assert!(drive.list(ROOT).is_empty());
}
