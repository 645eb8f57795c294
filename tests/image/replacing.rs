//! What `put`, `get`, `mv` and `rm` do to the files that are there already.

use crate::tools::{must, tool};
use crate::user::{User, assert_fails, pattern};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;

const NOBODY: u32 = 65_534;

fn set_mode(user: &User, name: &str, mode: u32) {
    fs::set_permissions(user.path(name), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_name_that_is_only_the_alias_of_another_file_replaces_nothing() {
    let user = User::with_floppy();
    user.disk.file("T/Long name.txt", "mine").file("T/Program files/X", "mine");
    user.disk.file("S/LONGNA~1.TXT", "other");
    ["LONGNA~1.TXT", "progra~1/X"].into_iter().for_each(|name| user.write(name, "other"));
    let words = "that is the 8.3 name of /T/";
    user.refused("put", &["LONGNA~1.TXT", "T", "--force"], words);
    user.refused("put", &["progra~1", "T", "--force"], words);
    user.refused("mv", &["S/*", "T", "--force"], words);

    // An alias that the user types does name its file.
    user.ok("put", &["LONGNA~1.TXT", "T/longna~1.txt", "--force"]);
    assert_eq!(user.disk.text("T/Long name.txt"), "other");
}

#[test]
fn mv_gives_no_file_an_alias_that_the_next_one_has_for_its_name() {
    let user = User::with_floppy();
    user.disk.file("T/Long name 1", "1").file("S/Long name 2", "2").file("S/LONGNA~2", "3");
    user.ok("mv", &["S/*", "T", "--force"]);
    let texts =
        ["Long name 1", "Long name 2", "LONGNA~2"].map(|it| user.disk.text(&format!("T/{it}")));
    assert_eq!(texts, ["1", "2", "3"]);
}

#[test]
fn foreign_names_and_those_of_devices_are_carried_both_ways() {
    let user = User::with_floppy();
    let names = ["aux.c", "con", "nul.txt", "книга.txt", "отчет.txt"];
    for name in names {
        user.write(name, name);
        user.ok("mkdir", &["S"]);
        user.ok("put", &[name, "S"]);
        user.ok("mv", &["S/*", "/", "--force"]);
        user.ok("rm", &["S"]);
    }
    user.ok("get", &["/", "out"]);
    assert_eq!(user.names("out"), names);
    assert!(names.iter().all(|name| user.read(&format!("out/{name}")) == name.as_bytes()));
}

#[test]
fn get_spares_a_host_file_that_has_only_the_alias_of_a_name_too_long_for_the_host() {
    let user = User::with_floppy();
    user.write("source", "other");
    user.ok("put", &["source", &"я".repeat(200)]);
    user.write("______~1", "precious");
    user.ok("get", &["/", "--force"]);
    assert_eq!((user.read("______~1"), user.names("").len()), (b"precious".into(), 3));
}

#[test]
fn put_keeps_the_place_the_names_and_the_hidden_bit_of_what_it_replaces() {
    let user = User::with_floppy();
    for name in ["Long name 1", "GAP", "Long name 2", "Key.Txt", "LAST"] {
        user.disk.file(name, "old");
    }
    user.ok("rm", &["Long name 1", "GAP"]);
    user.disk.mtools("mattrib", &["+h", "::Key.Txt"]);
    let listing = || {
        let entries = user.json("ls", &[]).as_array().unwrap().clone();
        let facts = |entry: &serde_json::Value| {
            ["name", "short_name", "attributes"].map(|key| entry[key].clone())
        };
        entries.iter().map(facts).collect::<Vec<_>>()
    };
    let before = listing();
    ["LONG NAME 2", "key.txt"].into_iter().for_each(|name| user.write(name, pattern(5000)));
    user.ok("put", &["LONG NAME 2", "key.txt", "/", "--force"]);
    assert_eq!(listing(), before);
    assert_eq!(user.disk.read("Key.Txt"), Some(pattern(5000)));
    user.disk.assert_clean();
}

#[test]
fn get_keeps_the_mode_the_owner_and_the_hard_links_of_what_it_replaces() {
    let user = User::with_floppy();
    let files =
        [("KEY", 0o600, 9), ("RUN", 0o755, 9), ("GROWS", 0o640, 9000), ("SHRINKS", 0o666, 2)];
    for (name, mode, size) in files {
        user.disk.file(name, pattern(size));
        user.write(name, "old text");
        set_mode(&user, name, mode);
        if rustix::process::geteuid().is_root() {
            chown(user.path(name), Some(NOBODY), Some(NOBODY)).unwrap();
        }
    }
    user.disk.mtools("mattrib", &["+r", "::KEY"]);
    fs::hard_link(user.path("GROWS"), user.path("grown")).unwrap();
    fs::hard_link(user.path("SHRINKS"), user.path("shrunk")).unwrap();
    let traits = || {
        let found = files.map(|(name, ..)| fs::metadata(user.path(name)).unwrap());
        found.map(|file| (file.mode(), file.uid(), file.gid(), file.nlink()))
    };
    let before = traits();
    user.ok("get", &["/", "--force"]);
    assert_eq!(traits(), before);
    assert!(files.iter().all(|&(name, _, size)| user.read(name) == pattern(size)));
    assert!(user.read("grown") == pattern(9000) && user.read("shrunk") == pattern(2));
    assert_eq!(user.names("").len(), 6);

    fs::hard_link(user.disk.path(), user.path("image")).unwrap();
    user.refused("get", &["KEY", "image", "--force"], "it is the image");
}

#[test]
fn get_is_refused_where_writing_is_and_only_there() {
    let user = User::with_floppy();
    user.disk.file("A", "new").file("B", "new");
    ["open/A", "open/B", "shut/A"].into_iter().for_each(|name| user.write(name, "old"));
    // Root may write anything, so it hands the work to somebody who can reach only this folder.
    must(tool("cp").arg(crate::tools::ferrodos()).arg(user.disk.path()).arg(user.path("")), b"");
    let get = |path, to| {
        let mut command = tool("./ferrodos");
        command.current_dir(user.path("")).args(["image", "get", "disk.img", path, to, "--force"]);
        if rustix::process::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY).env_remove("TMPDIR");
        }
        command
    };
    let modes = [("", 0o755), ("ferrodos", 0o755), ("disk.img", 0o644), ("open", 0o777)];
    let more = [("open/A", 0o666), ("open/B", 0o444), ("shut/A", 0o666), ("shut", 0o555)];
    modes.into_iter().chain(more).for_each(|(name, mode)| set_mode(&user, name, mode));
    assert_fails(&mut get("/", "open"), "open/B: Permission denied");
    assert!(user.names("open") == ["A", "B"] && user.read("open/A") == b"old");
    must(&mut get("A", "shut"), b"");
    assert_eq!(user.read("shut/A"), b"new");
    set_mode(&user, "shut", 0o755);
}

#[test]
fn runs_side_by_side_share_a_folder() {
    let user = User::with_floppy();
    let names: Vec<_> = (0..8).map(|number| format!("F{number}")).collect();
    for name in &names {
        user.disk.file(name, pattern(100_000));
    }
    let runs: Vec<_> =
        names.iter().map(|name| user.command("get", &[name]).spawn().unwrap()).collect();
    assert!(runs.into_iter().all(|mut run| run.wait().unwrap().success()));
    assert_eq!(user.names(""), names);
}

#[test]
fn a_pattern_with_a_slash_names_directories_alone_and_none_goes_by_alias() {
    let user = User::with_floppy();
    user.disk.file("D/KEEP.TXT", "").file("D/SUB/X", "").file("D/page.html", "");
    user.ok("rm", &["-r", "D/*/"]);
    user.refused("rm", &["D/*.htm"], "nothing matches");
    assert_eq!(user.disk.tree(), ["D/", "D/KEEP.TXT", "D/page.html"]);
}

#[test]
fn rm_does_not_follow_an_entry_into_the_directory_of_another() {
    let user = User::with_floppy();
    user.disk.file("A/SUB/X", "").file("B/PRECIOUS", "mine");
    let cluster = |path: &str, index: usize| {
        user.json("ls", &[path])[index]["first_cluster"].as_u64().unwrap()
    };
    // SUB is the third slot of A, and cluster 2 is sector 33.
    user.disk.patch((31 + cluster("/", 0)) * 512 + 64 + 26, &[cluster("/", 1) as u8]);
    user.refused("rm", &["-r", "A"], "/A/SUB: the volume is damaged");
}
