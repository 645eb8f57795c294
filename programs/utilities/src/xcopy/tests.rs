use super::run;
use crate::testing::{assert_run, outcome};
use dos::fake::Fake;
use dos::{Attributes, Date, Directories, Error, System, Timestamp};

fn dos() -> Fake {
    let dos = Fake::new().with_file("S\\A.TXT", "aaaa").with_file("S\\Sub dir\\Long b.txt", "b");
    dos.with_dir("S\\EMPTY").with_file("S\\HID", "").with_attributes("S\\HID", Attributes::HIDDEN)
}

fn count(files: usize) -> String {
    format!("{files:9} File(s) copied\n")
}

fn in_1990() -> Timestamp {
    Timestamp { date: Date::new(1990, 5, 6).unwrap(), ..Timestamp::default() }
}

#[test]
fn a_tree_is_copied_with_long_names_but_without_empty_or_hidden_things() {
    let dos = dos();
    let names = "Reading source file(s)...\ns\\A.TXT\ns\\Sub dir\\Long b.txt\n";
    assert_run!(&dos, "s a:\\x\\y /s /v", 0, names.to_owned() + &count(2));
    assert_eq!(dos.tree("A:\\X\\Y"), ["A.TXT", "Sub dir\\", "Sub dir\\Long b.txt"]);
    assert!(!dos.verify());
}

#[test]
fn e_and_h_make_the_copy_whole() {
    let dos = dos();
    assert_run!(&dos, "s t /e /h /q", 0, count(3));
    assert_eq!(dos.tree("T"), dos.tree("S"));
    assert_eq!(dos.attributes(b"T\\HID"), Ok(Attributes::HIDDEN | Attributes::ARCHIVE));
}

#[test]
fn a_new_name_may_be_a_file_or_a_directory() {
    let dos = dos().with_keys("xfd");
    let question = "Does F specify a file name\nor directory name on the target\n\
        (F = file, D = directory)?F\n";
    assert_run!(&dos, "s\\a.txt F /q", 0, question.to_owned() + &count(1));
    assert_eq!(outcome(run, &dos, "s\\a.txt d").0, 0);
    assert_run!(&dos, "s\\*.txt *.BAK /q", 0, count(1));
    assert_eq!(["F", "D\\A.TXT", "A.BAK"].map(|file| dos.text(file)), ["aaaa"; 3]);
}

/// Recorded from MS-DOS 6.22.
#[test]
fn a_pattern_without_a_dot_means_no_extension() {
    let dos = dos().with_file("S\\PLAIN", "").with_dir("T");
    assert_run!(&dos, "s\\* t /q", 0, count(1));
    assert_run!(&dos, "s\\*.txt t\\* /q", 0, count(1));
    assert_eq!(dos.tree("T"), ["A", "PLAIN"]);
}

#[test]
fn m_copies_each_change_once() {
    let dos = dos();
    assert_run!(&dos, "s a: /m /s /q", 0, count(2));
    assert_run!(&dos, "s a: /a /s /q", 0, count(0));
}

#[test]
fn d_goes_by_a_date_or_by_the_copys() {
    let dos = dos().with_modified("S\\A.TXT", in_1990());
    assert_run!(&dos, "s a: /d:5/7/90 /s/q", 0, count(1));
    assert_run!(&dos, "s a: /d /s /q", 0, count(1));
    assert_eq!(dos.find(b"A:A.TXT", Attributes::empty()).unwrap()[0].modified, in_1990());
    assert_run!(&dos, "s a: /d:2-30-90", 4, "Invalid date\n");
}

#[test]
fn overwriting_is_asked_about_and_read_only_files_need_r() {
    let dos = dos().with_file("A:A.TXT", "old").with_keys("n\r");
    assert_run!(&dos, "s a:", 0, "Overwrite a:A.TXT (Yes/No/All)?n\n".to_owned() + &count(0));
    let dos = dos.with_attributes("A:A.TXT", Attributes::READ_ONLY);
    assert_run!(&dos, "s a: /y /q", 4, "Access denied - a:A.TXT\n".to_owned() + &count(0));
    assert_run!(&dos, "s a: /y /q /r", 0, count(1));
}

#[test]
fn a_full_disk_keeps_the_old_file_and_the_archive_attribute() {
    let dos = dos().with_file("A:A.TXT", "o");
    dos.set_free_bytes('A', 2);
    let screen = "Insufficient disk space - a:A.TXT\n".to_owned() + &count(1);
    assert_run!(&dos, "s a: /y /q /m /s /c", 4, screen);
    assert_eq!(dos.text("A:A.TXT"), "o");
    assert_eq!(dos.attributes(b"S\\A.TXT"), Ok(Attributes::ARCHIVE));
}

#[test]
fn a_short_name_is_not_mistaken_for_a_copys_alias() {
    let dos = Fake::new().with_file("X", "").with_file("LONGNA~1", "short");
    let dos = dos.with_file("Long name", "long");
    dos.rename(b"LONGNA~1", b".\\LONGNA~1").unwrap();
    assert_run!(&dos, "long*.* a: /y /q", 0, count(2));
    assert_eq!([dos.text("A:LONGNA~1"), dos.text("A:Long name")], ["short", "long"]);
}

#[test]
fn each_kind_of_failure_has_its_errorlevel() {
    assert_run!(&dos(), "s\\*.x t", 1, "File not found - *.x\n".to_owned() + &count(0));
    assert_run!(&dos().with_keys("\x03"), "s t /p", 2, "s\\A.TXT (Y/N)?".to_owned() + &count(0));
    assert_run!(&dos(), "s s\\new\\er /s", 4, "Cannot perform a cyclic copy\n");
    assert_run!(&dos(), "s s /y", 4, "File cannot be copied onto itself\n".to_owned() + &count(0));
    assert_run!(&dos(), "s nul", 4, "Cannot XCOPY to a reserved device\n");
    assert_run!(&dos(), "s q:", 4, "Invalid drive specification\n");
    assert_run!(&dos(), "", 4, "Invalid number of parameters\n");
    let protected = dos();
    protected.refuse_writes('A', Error::WRITE_PROTECTED);
    assert_eq!(outcome(run, &protected, "s a:").0, 5);
}

#[test]
fn l_and_t_copy_no_file() {
    let dos = dos();
    assert_run!(&dos, "s a: /l /f", 0, "s\\A.TXT -> a:A.TXT\n        1 File(s)\n");
    assert_run!(&dos, "s a: /t", 0, count(0));
    assert_eq!(dos.tree("A:\\"), ["Sub dir\\"]);
}
