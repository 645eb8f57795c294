//! COPY.

use crate::{batch, command, run};
use dos::fake::Fake;
use dos::{Attributes, Date, Directories, System, Timestamp};

const ONE_COPIED: &str = "        1 file(s) copied\n";
const NONE_COPIED: &str = "        0 file(s) copied\n";

fn two_files() -> Fake {
    Fake::new().with_file("A", "one\x1Ahidden").with_file("B", "two")
}

fn modified(dos: &Fake, name: &str) -> Timestamp {
    dos.find(name.as_bytes(), Attributes::empty()).unwrap()[0].modified
}

#[test]
fn a_switch_holds_for_the_name_before_it_and_all_after_it() {
    for (line, expected) in [
        ("A T", "one\x1Ahidden"),
        ("/A A T", "one\x1A"),
        ("A/A T/B", "one"),
        ("A T /A", "one\x1Ahidden\x1A"),
        ("A + NOPE + B T", "onetwo\x1A"),
        ("A/B+B T", "one\x1Ahiddentwo"),
        ("A+B T/B", "onetwo"),
        ("/B A+A/A+B T/B", "one\x1Ahiddenonetwo"),
        ("? T", "onetwo\x1A"),
    ] {
        let dos = two_files();
        assert!(run(&dos, &format!("COPY {line}")).ends_with(ONE_COPIED), "{line}");
        assert_eq!(dos.text("T"), expected, "{line}");
    }
}

#[test]
fn a_copy_keeps_its_date_and_a_join_gets_todays() {
    let old = Timestamp { date: Date::new(1985, 1, 2).unwrap(), ..Timestamp::default() };
    let dos = two_files().with_modified("A", old);
    batch(&dos, &["COPY A COPY", "COPY /B A+B JOIN", "COPY A+,,"]);
    assert_eq!(["COPY", "JOIN", "A"].map(|name| modified(&dos, name)), [old, dos.now(), dos.now()]);
    assert_eq!(dos.text("A"), "one\x1Ahidden");
}

#[test]
fn a_file_is_never_copied_onto_itself() {
    let dos = Fake::new().with_file("A long name", "data").with_dir("D");
    for line in ["\"A long name\"", "ALONGN~1 \"D\\..\\a LONG name\"", "ALONGN~1 ."] {
        let expected = format!("File cannot be copied onto itself\n{NONE_COPIED}");
        assert_eq!(run(&dos, &format!("COPY {line}")), expected);
    }
    assert_eq!(dos.text("A long name"), "data");
}

#[test]
fn a_target_may_be_one_of_the_parts() {
    let dos = two_files();
    batch(&dos, &["COPY A+B", "COPY /B B+B B", "COPY /B ? B"]);
    assert_eq!(dos.text("A"), "onetwo\x1A");
    assert_eq!(dos.text("B"), "onetwo\x1A");
}

#[test]
fn patterns_and_directories_keep_long_names_and_empty_files() {
    let dos = Fake::new().with_file("S\\A+long name.txt", "").with_file("S\\B", "").with_dir("T");
    assert_eq!(run(&dos, "COPY S T\\"), "S\\A+long name.txt\nS\\B\n        2 file(s) copied\n");
    run(&dos, "COPY \"S\\A+long name.txt\" T\\*.bak");
    assert_eq!(dos.tree("T"), ["A+long name.bak", "A+long name.txt", "B"]);
}

#[test]
fn patterns_on_both_sides_join_files_of_the_same_name() {
    let dos = Fake::new().with_file("X.A", "1").with_file("Y.A", "2").with_file("Y.B", "3");
    run(&dos, "COPY /B *.A+*.B *.C");
    assert_eq!([dos.text("X.C"), dos.text("Y.C")], ["1", "23"]);
}

#[test]
fn the_console_is_a_source_up_to_ctrl_z_and_a_target() {
    let dos = two_files().with_keys("typed\r\x1A\r");
    run(&dos, "COPY CON: T");
    assert_eq!(dos.text("T"), "typed\r\n");
    assert_eq!(run(&dos, "COPY A CON"), format!("one{ONE_COPIED}"));
    assert_eq!(run(&dos, "COPY /B A CON"), format!("one\x1Ahidden{ONE_COPIED}"));
    assert!(run(&dos, "COPY /B CON T").starts_with("Cannot do binary reads from a device\n"));
}

#[test]
fn a_copy_that_fails_leaves_the_old_target() {
    let dos = two_files().with_keys("half\r\x03");
    assert_eq!(command(&dos, "/C COPY CON B").0, 130);
    dos.set_free_bytes('C', 6);
    assert_eq!(run(&dos, "COPY A B"), format!("Insufficient disk space\n{NONE_COPIED}"));
    assert_eq!((dos.text("B"), dos.tree("C:\\").len()), ("two".into(), 2));
}

#[test]
fn a_copy_that_fits_only_in_the_targets_place_is_made() {
    let dos = two_files();
    dos.set_free_bytes('C', 7);
    assert_eq!(run(&dos, "COPY A B"), ONE_COPIED);
    assert_eq!(dos.text("B"), "one\x1Ahidden");
}

#[test]
fn replacing_is_asked_about_at_the_prompt_unless_copycmd_says_no() {
    let dos = two_files().with_file("T\\A", "").with_file("T\\B", "");
    let dos = dos.with_keys("COPY ? T\rn\ry\rSET COPYCMD=/Y\rCOPY B A\rCOPY/-Y T\\A B\rn\rEXIT\r");
    assert_eq!(command(&dos, "").1.matches("(Yes/No/All)?").count(), 3);
    assert_eq!(["T\\A", "T\\B", "A", "B"].map(|name| dos.text(name)), ["", "two", "two", "two"]);
}

#[test]
fn mistakes_are_named() {
    let dos = two_files().with_attributes("B", Attributes::READ_ONLY);
    for (line, message) in [
        ("", "Required parameter missing\n".into()),
        ("A B C", "Too many parameters - C\n".into()),
        ("A C /x", "Invalid switch - /x\n".into()),
        ("A Q:", "Invalid drive specification\n".into()),
        ("NOPE C", format!("File not found - NOPE\n{NONE_COPIED}")),
        ("A NO\\C", format!("Path not found - NO\\C\n{NONE_COPIED}")),
        ("A B /V", format!("Access denied - B\n{NONE_COPIED}")),
    ] {
        assert_eq!(run(&dos, &format!("COPY {line}")), message);
    }
    assert!(!dos.verify());
}

#[test]
fn a_missing_directory_does_not_become_a_file() {
    let dos = two_files();
    assert_eq!(batch(&dos, &["COPY A NEW\\", "COPY ? NEW\\."]), "Invalid directory\n".repeat(2));
    assert_eq!(dos.tree("C:\\"), ["A", "B"]);
}

#[test]
fn a_batch_file_can_tell_an_empty_file_by_its_missing_copy() {
    let dos = two_files().with_file("EMPTY", "");
    let screen = batch(&dos, &["COPY EMPTY NEW", "COPY EMPTY B", "COPY EMPTY NUL", "COPY E* *.X"]);
    assert_eq!(screen, format!("{}EMPTY\n{ONE_COPIED}", NONE_COPIED.repeat(3)));
    assert_eq!(run(&dos, "COPY EMPTY TYPED"), ONE_COPIED);
    assert_eq!(dos.tree("C:\\"), ["A", "EMPTY", "EMPTY.X", "TYPED"]);
}
