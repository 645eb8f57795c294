//! `image rm`, `image mkdir` and `image mv`.

use crate::user::User;

#[test]
fn rm_needs_to_be_told_of_full_directories_and_read_only_files() {
    let user = User::with_floppy();
    user.disk.file("A.TXT", "a").file("B.TXT", "b").file("KEEP", "").file("DIR/SUB/Long name", "c");
    user.disk.mtools("mattrib", &["+r", "::DIR/SUB/Long name"]);
    user.refused("rm", &["dir"], "not empty; -r");
    user.refused("rm", &["-r", "a.txt", "dir"], "read-only; --force");
    user.refused("rm", &["a.txt", "none"], "/none: no such file");
    user.refused("rm", &["-rf", "/"], "the root directory cannot be removed");
    user.ok("rm", &["-rf", "*.txt", "dir"]);
    assert_eq!(user.disk.tree(), ["KEEP"]);
    user.disk.assert_clean();
}

#[test]
fn mkdir_makes_parents_when_asked() {
    let user = User::with_floppy();
    user.refused("mkdir", &["a/b"], "-p makes it");
    user.refused("mkdir", &["a|b"], "cannot have '|'");
    user.ok("mkdir", &["-p", "a\\Long name", "A"]);
    user.refused("mkdir", &["A"], "exists already");
    assert_eq!(user.disk.tree(), ["a/", "a/Long name/"]);
    user.disk.assert_clean();
}

#[test]
fn mv_renames_moves_and_changes_case() {
    let user = User::with_floppy();
    user.disk.file("A", "a").file("B", "b").file("ONE/X", "x").file("TWO/Y", "y");
    user.refused("mv", &["a", "b"], "--force");
    user.refused("mv", &["one", "one/inner"], "cannot move into itself");
    user.ok("mv", &["a", "b", "--force"]);
    user.ok("mv", &["b", "one/New name"]);
    user.ok("mv", &["one", "two"]);
    user.ok("mv", &["two", "Two"]);
    assert_eq!(user.disk.tree(), ["Two/", "Two/ONE/", "Two/ONE/New name", "Two/ONE/X", "Two/Y"]);
    assert_eq!(user.disk.text("two/one/new name"), "a");
    user.disk.assert_clean();
}
