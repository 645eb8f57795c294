//! `image get` and `image cat`.

use crate::user::{User, pattern};
use std::fs;
use std::os::unix::fs::symlink;

/// Where the root directory of a 1.44 MB floppy starts.
const ROOT: u64 = 19 * 512;

fn with_files() -> User {
    let user = User::with_floppy();
    user.disk.file("Docs/Read me.txt", "hello").file("Docs/DEEP/DATA.BIN", pattern(300_000));
    user
}

#[test]
fn a_dash_makes_no_file_of_that_name() {
    let user = with_files();
    user.refused("get", &["docs/read me.txt", "-"], "`image cat`");
    assert!(!user.path("-").exists());
}

#[test]
fn cat_gives_exact_bytes_by_any_spelling_of_the_path() {
    let user = with_files();
    assert_eq!(user.run("cat", &["docs\\deep/data.bin"]).stdout, pattern(300_000));
    assert_eq!(user.ok("cat", &["/DOCS/READ ME.TXT", "a:\\docs\\readme~1.txt"]), "hellohello");
    user.refused("cat", &["docs"], "/Docs: is a directory");
    user.refused("cat", &["docs/none"], "/docs/none: no such file");
}

#[test]
fn files_directories_patterns_and_the_root_are_copied() {
    let user = with_files();
    user.ok("get", &["docs/read me.txt"]);
    user.ok("get", &["docs", "copy"]);
    user.ok("get", &["/", "all"]);
    user.ok("get", &["docs/*.TXT", "copy/DEEP"]);
    for name in ["Read me.txt", "copy/Read me.txt", "all/Docs/Read me.txt", "copy/DEEP/Read me.txt"]
    {
        assert_eq!(user.read(name), b"hello", "{name}");
    }
    assert_eq!(user.read("all/Docs/DEEP/DATA.BIN"), pattern(300_000));
    user.refused("get", &["docs/*", "none"], "none: no such folder");
}

#[test]
fn nothing_is_written_if_one_file_would_be_overwritten() {
    let user = with_files();
    user.write("Docs/DEEP/DATA.BIN", "mine");
    user.refused("get", &["docs"], "DATA.BIN: it exists already; --force");
    assert!(user.read("Docs/DEEP/DATA.BIN") == b"mine" && !user.path("Docs/Read me.txt").exists());
    user.ok("get", &["docs", "--force"]);
    assert_eq!(user.read("Docs/DEEP/DATA.BIN"), pattern(300_000));
    let image = user.disk.path().to_str().unwrap();
    user.refused("get", &["docs/read me.txt", image, "--force"], "it is the image");
}

#[test]
fn no_name_in_an_image_leads_outside_the_target() {
    let user = User::with_floppy();
    user.disk.file("a b c", "1").file("d e f", "2").file("THIRD", "3").file("FOURTH", "4");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    user.disk.patch(ROOT + 1, &utf16("../up"));
    user.disk.patch(ROOT + 64 + 1, &utf16("..\0"));
    user.disk.patch(ROOT + 128, b"../UP      ");
    user.disk.patch(ROOT + 160, b"/TMP/X     ");
    fs::create_dir(user.path("outer")).unwrap();
    user.ok("get", &["/", "outer/target"]);
    let count = |folder| fs::read_dir(user.path(folder)).unwrap().count();
    assert_eq!((count("outer"), count("outer/target")), (1, 4));
    assert_eq!(user.read("outer/target/___UP"), b"3");
}

#[test]
fn no_link_in_the_target_is_followed() {
    let user = with_files();
    user.write("outside/precious", "mine");
    fs::create_dir_all(user.path("to/Docs")).unwrap();
    symlink("../../outside", user.path("to/Docs/DEEP")).unwrap();
    symlink("../../outside/precious", user.path("to/Docs/Read me.txt")).unwrap();
    user.refused("get", &["docs", "to", "--force"], "it is a file or a link");
    user.ok("get", &["docs/read me.txt", "to/Docs", "--force"]);
    assert_eq!(user.read("outside/precious"), b"mine");
    assert_eq!(fs::read_dir(user.path("outside")).unwrap().count(), 1);
}

#[test]
fn a_link_that_the_user_names_is_followed() {
    let user = with_files();
    user.write("real", "old");
    symlink("real", user.path("link")).unwrap();
    user.ok("get", &["docs/read me.txt", "link", "--force"]);
    assert!(user.path("link").is_symlink() && user.read("real") == b"hello");
}

#[test]
fn damaged_files_and_directories_are_reported_and_the_rest_saved() {
    let user = User::with_floppy();
    user.disk.file("BAD", "text").file("LOOP/SUB/X", "").file("GOOD", "text");
    user.disk.patch(ROOT + 28, &[0, 0, 1]);
    // SUB, the third slot of cluster 3, now names cluster 3.
    user.disk.patch(34 * 512 + 64 + 26, &[3]);
    user.refused("get", &["/"], "2 could not be read");
    assert!(user.read("GOOD") == b"text" && !user.path("BAD").exists());
    user.refused("tree", &[], "/LOOP/SUB: the volume is damaged");
}
