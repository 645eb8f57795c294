//! DIR.

use crate::run;
use dos::fake::Fake;
use dos::{Attributes, Date, Timestamp};

const HEADING: &str = "\n Volume in drive C is WORK\n Volume Serial Number is 1234-ABCD\n";

fn disk() -> Fake {
    let old = Timestamp { date: Date::new(1985, 1, 2).unwrap(), ..Timestamp::default() };
    let dos = Fake::new()
        .with_label('C', "WORK")
        .with_file("Z.BAT", [0; 1234])
        .with_file("SUB\\DEEP.TXT", "12")
        .with_file("A long name.txt", "1")
        .with_file("IO.SYS", "")
        .with_attributes("IO.SYS", Attributes::HIDDEN | Attributes::SYSTEM)
        .with_modified("Z.BAT", old);
    dos.set_free_bytes('C', 1_000_000);
    dos
}

#[test]
fn the_layout_is_that_of_ms_dos_7() {
    let expected = r" Directory of C:\

Z        BAT         1,234  01-02-85 12:00a
SUB            <DIR>        08-24-95  1:05p
ALONGN~1 TXT             1  08-24-95  1:05p A long name.txt
         2 file(s)          1,235 bytes
         1 dir(s)       1,000,000 bytes free
";
    assert_eq!(run(&disk(), "DIR"), [HEADING, expected].concat());
}

#[test]
fn subdirectories_are_listed_where_something_fits() {
    let expected = r"
Directory of C:\SUB

deep     txt             2  08-24-1995  1:05p
         1 file(s)              2 bytes

Total files listed:
         1 file(s)              2 bytes
         0 dir(s)       1,000,000 bytes free
";
    assert_eq!(run(&disk(), "DIR deep /s/l/4"), [HEADING, expected].concat());
}

#[test]
fn the_wide_form_brackets_directories() {
    assert!(run(&disk(), "DIR/W SUB").contains("\n\n[.]             [..]            DEEP.TXT\n"));
}

#[test]
fn switches_select_and_sort() {
    let dos = disk();
    for (tail, expected) in [
        ("/O", "SUB,A long name.txt,Z.BAT,"),
        ("/O:-N/Z", "Z.BAT,SUB,ALONGN~1.TXT,"),
        ("/OE/A", "SUB,Z.BAT,IO.SYS,A long name.txt,"),
        ("/O-GS", "A long name.txt,Z.BAT,SUB,"),
        ("/O-D/A-D-H", "A long name.txt,Z.BAT,"),
        ("/A:HS", "IO.SYS,"),
        (".txt /S", "C:\\A long name.txt,C:\\SUB\\DEEP.TXT,"),
        ("*.", "SUB,"),
        ("\"a long*\"", "A long name.txt,"),
        ("SUB\\", "DEEP.TXT,"),
        ("NOPE", "File not found,"),
        ("NUL.X", "File not found,"),
        ("NO\\PE", "Path not found,"),
        ("/OX", "Invalid switch - /OX,"),
    ] {
        assert_eq!(run(&dos, &format!("DIR /B {tail}")).replace('\n', ","), expected, "{tail}");
    }
}

#[test]
fn the_command_line_overrides_dircmd() {
    let dos = disk().with_variable("DIRCMD", "/B /L /AH");
    assert_eq!(run(&dos, "DIR"), "io.sys\n");
    assert_eq!(run(&dos, "DIR /-L /-A Z"), "Z.BAT\n");
}

#[test]
fn paging_waits_before_the_screen_is_full() {
    let dos = (0..50).fold(Fake::new(), |dos, number| dos.with_file(&format!("F{number}"), ""));
    let screen = run(&dos.with_keys("  "), "DIR /B /P");
    let pages = screen.split("Press any key to continue . . .\n").map(|page| page.lines().count());
    assert_eq!(pages.collect::<Vec<_>>(), [23, 23, 4]);
}

#[test]
fn a_directory_that_cannot_be_read_is_named_and_passed() {
    let dos = Fake::new().with_file("A\\F", "").with_unreadable_dir("B").with_file("C\\F", "");
    assert_eq!(run(&dos, "DIR /S /B F"), "C:\\A\\F\nAccess denied - C:\\B\nC:\\C\\F\n");
}
