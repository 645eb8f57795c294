//! `image put`.

use crate::disk::Disk;
use crate::tools::must;
use crate::user::{User, pattern};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, symlink};
use std::time::{Duration, SystemTime};
use vfs::FatType;

#[test]
fn a_folder_arrives_whole_on_every_type_of_volume() {
    for fat_type in [FatType::Fat12, FatType::Fat16, FatType::Fat32] {
        let user = User::with(Disk::hard(fat_type));
        let files =
            [("Big file.bin", 700_001), ("empty", 0), ("sub/Größe.TXT", 1), ("sub/x/y.c", 4096)];
        files.into_iter().for_each(|(name, size)| user.write(&format!("in/{name}"), pattern(size)));
        fs::create_dir(user.path("in/void")).unwrap();
        user.ok("put", &["in"]);
        user.disk.assert_clean();
        for (name, size) in files {
            assert_eq!(user.disk.read(&format!("in/{name}")), Some(pattern(size)), "{name}");
        }
        assert!(user.disk.tree().contains(&"in/void/".into()));
    }
}

#[test]
fn the_last_argument_is_a_new_name_or_a_directory() {
    let user = User::with_floppy();
    ["a", "b", "in/c"].into_iter().for_each(|name| user.write(name, name));
    user.ok("put", &["in", "DIR"]);
    user.ok("put", &["a", "\\dir\\NEW.TXT"]);
    user.ok("put", &["a", "b", "/Dir/"]);
    user.ok("put", &["in/."]);
    assert_eq!(user.disk.tree(), ["DIR/", "DIR/NEW.TXT", "DIR/a", "DIR/b", "DIR/c", "c"]);
    user.refused("put", &["a", "none/a"], "/none: no such directory");
    user.refused("put", &["a", "none/"], "/none: no such directory");
    user.refused("put", &["a", "b", "c"], "/c: no such directory");
    user.refused("put", &["missing"], "missing: No such file");
}

#[test]
fn the_time_is_local_and_the_read_only_bit_carries_over() {
    let user = User::with_floppy();
    user.write("a", "text");
    let file = File::open(user.path("a")).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000)).unwrap();
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o444)).unwrap();
    must(user.command("put", &["a"]).env("TZ", "JST-9"), b"");
    assert!(user.disk.mtools("mdir", &["::"]).contains("2001-09-09  10:46"));
    assert_eq!(user.json("ls", &[])[0]["attributes"], "RA");

    must(user.command("get", &["a", "b"]).env("TZ", "JST-9"), b"");
    let copy = fs::metadata(user.path("b")).unwrap();
    assert!(copy.mtime() == 1_000_000_000 && copy.permissions().readonly());
}

#[test]
fn a_file_is_replaced_only_by_force_and_gives_up_its_space() {
    let user = User::with_floppy();
    user.disk.file("Z.BIN", pattern(1_400_000)).file("D/F", "");
    user.write("in/a.bin", pattern(1_000_000));
    user.write("in/z.bin", "small");
    user.refused("put", &["in/."], "/Z.BIN exists already; --force");
    user.refused("put", &["in", "z.bin", "--force"], "is a file, which a folder cannot replace");
    user.ok("put", &["in/.", "--force"]);
    assert_eq!(user.disk.text("Z.BIN"), "small");
    user.disk.assert_clean();
}

#[test]
fn what_does_not_fit_leaves_the_image_as_it_was() {
    let user = User::with_floppy();
    user.disk.file("OLD", pattern(100_000)).file("DELETED", pattern(100_000));
    user.disk.mtools("mdel", &["::DELETED"]);
    user.write("big", pattern(1_460_000));
    user.refused(
        "put",
        &["big", "old", "--force"],
        "needs 1,460,224 bytes, and 1,457,664 are free",
    );

    // These fail only late: the files fit but their directory does not, and the root fills up.
    user.write("exact/old", "new");
    user.write("exact/sub/file", pattern(1_457_664 - 512));
    user.refused("put", &["exact/.", "--force"], "the disk is full");
    (0..300).for_each(|number| user.write(&format!("many/{number}"), "text"));
    user.refused("put", &["many/."], "the directory is full");
}

#[test]
fn what_fat_cannot_hold_is_named() {
    let refused = |prepare: &dyn Fn(&User), words| {
        let user = User::with_floppy();
        user.write("in/sub/good", "text");
        prepare(&user);
        user.refused("put", &["in"], words);
    };
    refused(&|user| user.write("in/a:b", ""), "in/a:b: a name on FAT cannot have ':'");
    refused(&|user| user.write("in/a\\b", ""), "cannot have '\\\\'");
    refused(&|user| user.write("in/etc.", ""), "cannot end in a dot");
    refused(
        &|user| user.write("in/sub/GOOD", ""),
        "in/sub/GOOD and in/sub/good would have the same",
    );
    refused(&|user| symlink("..", user.path("in/sub/up")).unwrap(), "in/sub/up: the link leads to");
    refused(&|user| symlink("none", user.path("in/link")).unwrap(), "the link leads nowhere");
    let latin_1 = |user: &User| user.path("in").join(OsStr::from_bytes(b"\xE4"));
    refused(&|user| fs::write(latin_1(user), "").unwrap(), "not valid UTF-8");
    let pipe = |user: &User| must(crate::tools::tool("mkfifo").arg(user.path("in/pipe")), b"");
    refused(&|user| drop(pipe(user)), "in/pipe: it is a device, pipe or socket");
    let huge = |user: &User| File::create(user.path("in/huge")).unwrap().set_len(4 << 30).unwrap();
    refused(&huge, "smaller than 4 GiB");
}

#[test]
fn links_are_followed_and_the_image_is_not_put_into_itself() {
    let user = User::with_floppy();
    user.write("in/real/file", "text");
    symlink("real", user.path("in/link")).unwrap();
    user.ok("put", &["in/."]);
    assert_eq!(user.disk.text("link/file"), "text");
    user.refused("put", &[user.disk.path().to_str().unwrap()], "cannot be put into itself");
}

#[test]
fn a_name_like_an_alias_does_not_collide_with_a_long_name() {
    let user = User::with_floppy();
    let names = ["longfilename.txt", "longfi~1.txt"];
    names.into_iter().for_each(|name| user.write(&format!("in/{name}"), name));
    user.ok("put", &["in/."]);
    assert_eq!(names.map(|name| user.disk.text(name)), names);
}
