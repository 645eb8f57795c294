//! Times, attributes and sizes.

use crate::*;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::time::Duration;
use vfs::{Date, Error, Time};

fn on_host(drive: &Served, name: &str) -> fs::Metadata {
    fs::metadata(drive.root.join(name)).unwrap()
}

#[test]
fn times_are_local_in_both_directions() {
    let shift = hostlink::Shift { from: 0.into(), offset: 7200.into() };
    let mut drive = Served::with(&["a"]).again(|options| options.zone = Zone(vec![shift]));
    let file = fs::File::open(drive.root.join("a")).unwrap();
    file.set_modified(UNIX_EPOCH + Duration::from_secs(1_000_000_000)).unwrap();
    let entry = drive.find("a").unwrap();
    let (date, time) = (Date::new(2001, 9, 9).unwrap(), Time::new(3, 46, 40).unwrap());
    assert_eq!(entry.metadata.modified, Timestamp { date, time });
    let modified = Timestamp { date, time: Time::new(4, 46, 40).unwrap() };
    drive.fs.set_metadata(&entry, Metadata { modified, ..entry.metadata }).unwrap();
    assert_eq!(on_host(&drive, "a").mtime(), 1_000_003_600);
}

#[test]
fn a_written_file_keeps_the_hosts_exact_time_unless_dos_gives_another() {
    let mut drive = Served::with(&["source"]);
    let entry = drive.create(short("OBJECT")).unwrap();
    let file = drive.fs.open(&entry).unwrap();
    for (time, is_kept) in [(clock(), false), (Timestamp::from_unix(1_000_000_000), true)] {
        drive.fs.write(file, 0, b"x").unwrap();
        drive.fs.commit(file, Some(Metadata::new(Attributes::ARCHIVE, time))).unwrap();
        let [source, object] = ["source", "object"].map(|name| on_host(&drive, name));
        assert_eq!(object.mtime() == time.to_unix(), is_kept);
        assert_eq!(object.modified().unwrap() < source.modified().unwrap(), is_kept);
    }
}

#[test]
fn the_read_only_bit_is_the_permission_to_write() {
    let mut drive = Served::with(&[]);
    let entry = drive.create(short("A")).unwrap();
    fs::set_permissions(drive.root.join("a"), fs::Permissions::from_mode(0o775)).unwrap();
    for (attributes, mode) in [(Attributes::READ_ONLY, 0o555), (Attributes::empty(), 0o755)] {
        drive.fs.set_metadata(&entry, Metadata { attributes, ..entry.metadata }).unwrap();
        assert_eq!(on_host(&drive, "a").mode() & 0o777, mode);
        let seen = drive.again(|_| {}).find("a").unwrap().metadata.attributes;
        assert_eq!(seen, attributes | Attributes::ARCHIVE);
    }
}

#[test]
fn other_attributes_last_for_the_run_and_dot_files_are_hidden() {
    let mut drive = Served::with(&["a", ".git/config"]);
    let entry = drive.find("a").unwrap();
    let attributes = Attributes::HIDDEN | Attributes::SYSTEM;
    drive.fs.set_metadata(&entry, Metadata { attributes, ..entry.metadata }).unwrap();
    drive.fs.rename(&entry, ROOT, short("B")).unwrap();
    assert_eq!(drive.find("b").unwrap().metadata.attributes, attributes);
    let git = drive.find(".git").unwrap().metadata.attributes;
    assert_eq!(git, Attributes::HIDDEN | Attributes::DIRECTORY);
}

#[test]
fn a_file_over_4_gib_is_listed_but_not_opened() {
    let mut drive = Served::with(&[]);
    fs::File::create(drive.root.join("huge")).unwrap().set_len(5 << 30).unwrap();
    let entry = drive.find("huge").unwrap();
    assert_eq!((entry.size, drive.fs.open(&entry)), (u32::MAX, Err(Error::Denied)));
}

#[test]
fn free_space_is_the_hosts() {
    let mut drive = Served::with(&[]);
    let space = drive.fs.space().unwrap();
    let cluster = u64::from(space.bytes_per_sector * space.sectors_per_cluster);
    let total = os::Root::new(&drive.root).unwrap().capacity().unwrap().total;
    assert_eq!(u64::from(space.total_clusters), total.min(u64::from(u32::MAX) * 512) / cluster);
    assert!((1..=space.total_clusters).contains(&space.free_clusters));
}

#[test]
#[cfg(target_os = "linux")]
fn a_new_directory_inherits_the_setgid_bit() {
    let mut drive = Served::with(&[]);
    fs::set_permissions(&drive.root, fs::Permissions::from_mode(0o2775)).unwrap();
    drive.fs.create(ROOT, short("SUB"), Metadata::new(Attributes::DIRECTORY, clock())).unwrap();
    assert_eq!(on_host(&drive, "sub").mode() & 0o2000, 0o2000);
}
