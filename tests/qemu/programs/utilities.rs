use super::{below, system, text};
use crate::harness::{Disk, Ending, PcSetup};

/// Appends the latest exit code to a file.
const NOTE_CODE: &str = "ECHO %ERRORLEVEL% >> C:\\CODES";

fn codes(disk: &Disk) -> Vec<u8> {
    disk.text("CODES").split_whitespace().map(|code| code.parse().unwrap()).collect()
}

fn with_tree(disk: Disk) -> Disk {
    disk.file("S/A.TXT", "aaa")
        .file("S/Sub dir/Long name.txt", pattern(150_000))
        .file("S/HID", "h");
    disk.mtools("mmd", &["::S/EMPTY"]);
    disk.mtools("mattrib", &["+h", "+r", "::S/HID"]);
    disk
}

fn pattern(size: usize) -> Vec<u8> {
    (0..size).map(|at| (at % 251) as u8).collect()
}

#[test]
fn xcopy_move_and_deltree_carry_a_tree_between_drives() {
    let (c, a) = (with_tree(system()), Disk::floppy(1440));
    PcSetup::boot(&c).floppy(&a).run(&[
        "XCOPY S A:\\T /E /H > XCOPY.OUT",
        "XCOPY A:\\T U /S /Q",
        "MOVE \"U\\Sub dir\\*.txt\" A:\\ > MOVE.OUT",
        "MOVE \"U\\Sub dir\" \"U\\New name\"",
        "ECHO n| DELTREE U",
        "ECHO y| DELTREE S",
    ]);
    let all = ["A.TXT", "EMPTY/", "HID", "Sub dir/", "Sub dir/Long name.txt"];
    assert_eq!(below(&a, "T/"), all);
    assert_eq!(a.read("Long name.txt"), Some(pattern(150_000)));
    assert_eq!(below(&c, "U/"), ["A.TXT", "New name/"]);
    assert!(!c.tree().contains(&"S/".into()));
    assert!(
        text(&c, "XCOPY.OUT").ends_with("S\\Sub dir\\Long name.txt\n        3 File(s) copied\n")
    );
    assert_eq!(text(&c, "MOVE.OUT"), "c:\\u\\Sub dir\\Long name.txt => a:\\Long name.txt [OK]\n");
    a.assert_clean();
    c.assert_clean();
}

#[test]
fn names_that_look_alike_in_the_code_page_stay_apart() {
    let c = system();
    c.file("S/日本/é€.txt", "1").file("S/日本/é₿.txt", "2").file("S/中国/é€.txt", "3");
    c.file("S/plain_name.txt", "4");
    PcSetup::boot(&c).run(&["XCOPY S T /S /Y"]);
    let copies = below(&c, "T/");
    let files = copies.iter().filter(|path| !path.ends_with('/'));
    let mut contents: Vec<_> = files.map(|path| c.text(&format!("T/{path}"))).collect();
    contents.sort();
    assert_eq!(contents, ["1", "2", "3", "4"]);
    assert!(copies.contains(&"plain_name.txt".into()));
}

#[test]
fn a_full_disk_costs_neither_the_source_nor_the_file_in_the_way() {
    let (c, a) = (system(), Disk::floppy(1440));
    c.file("BIG", pattern(1_500_000));
    a.file("BIG", vec![1; 800_000]);
    let pc =
        PcSetup::boot(&c).floppy(&a).run(&["XCOPY BIG A:", NOTE_CODE, "MOVE BIG A:", NOTE_CODE]);
    assert_eq!(pc.screen().matches("Insufficient disk space").count(), 2);
    assert_eq!(codes(&c), [4, 1]);
    assert_eq!((a.tree(), a.read("BIG")), (vec!["BIG".into()], Some(vec![1; 800_000])));
    assert_eq!(c.read("BIG"), Some(pattern(1_500_000)));
    a.assert_clean();
}

#[test]
fn overwriting_is_asked_about_at_the_prompt_but_not_in_a_batch_file() {
    let c = system();
    c.file("ONE", "1").file("TWO", "2").file("THREE", "3");
    c.lines("AUTOEXEC.BAT", &["MOVE ONE TWO", "PROMPT ready$G"]);
    let pc = PcSetup::boot(&c).start();
    pc.wait_for_screen("ready>").type_keys("move two three\n");
    pc.wait_for_screen("Overwrite c:\\three (Yes/No/All)?").type_keys("n\nshutdown\n");
    assert_eq!(pc.finish(), Ending::PoweredOff);
    assert_eq!([c.text("TWO"), c.text("THREE")], ["1", "3"]);
    c.assert_clean();
}

#[test]
fn attrib_and_tree_show_what_is_on_the_disk() {
    let c = with_tree(system());
    PcSetup::boot(&c).run(&[
        "ATTRIB +R -A S\\*.TXT /S",
        "ATTRIB S\\*.* /S > ATTRIB.OUT",
        "CD S",
        "TREE /F > \\TREE.OUT",
    ]);
    let listing = "       R     C:\\S\\A.TXT\n  A   HR     C:\\S\\HID\n       \
        R     C:\\S\\Sub dir\\Long name.txt\n";
    assert_eq!(text(&c, "ATTRIB.OUT"), listing);
    assert_eq!(c.mtools("mattrib", &["::S/A.TXT"]).trim_start().split(' ').next(), Some("R"));
    let drawing = "Directory PATH listing\nVolume Serial Number is 1234-ABCD\nC:.\n│   A.TXT\n│\n\
        ├───Sub dir\n│       Long name.txt\n│\n└───EMPTY\n";
    assert_eq!(text(&c, "TREE.OUT"), drawing);
}

#[test]
fn find_sort_and_fc_work_in_pipes_and_set_errorlevel() {
    let c = system();
    c.file("WORDS", b"pear\r\n\x84pfel\r\nApple\r\nfig\r\nbanana\r\n").file("SAME", "Apple\n");
    PcSetup::boot(&c).run(&[
        "FIND /V \"fig\" < WORDS | SORT > SORTED",
        "FIND /I /N \"APPLE\" WORDS > FOUND",
        NOTE_CODE,
        "FIND \"kiwi\" WORDS",
        NOTE_CODE,
        "FIND \"App\" < WORDS > ONE",
        "FC ONE SAME",
        NOTE_CODE,
        "FC /B ONE SAME > BYTES",
        NOTE_CODE,
    ]);
    assert_eq!(text(&c, "SORTED"), "äpfel\nApple\nbanana\npear\n");
    assert_eq!(text(&c, "FOUND"), "\n---------- WORDS\n[3]Apple\n");
    let bytes = "Comparing files ONE and SAME\n00000005: 0D 0A\nFC: ONE longer than SAME\n\n";
    assert_eq!(text(&c, "BYTES"), bytes);
    assert_eq!(codes(&c), [0, 1, 0, 1]);
}

#[test]
fn more_and_choice_wait_for_the_keyboard() {
    let c = system();
    c.file("LONG", (1..=30).map(|line| format!("line {line}.\n")).collect::<String>());
    let pc = PcSetup::boot(&c).start_with(&[
        "TYPE LONG | MORE",
        "CHOICE /C:ABC Which one",
        NOTE_CODE,
        "TYPE NUL | CHOICE /T:N,1",
        NOTE_CODE,
        "MORE < LONG > COPY",
    ]);
    assert!(pc.wait_for_screen("line 24.\n-- More --").screen().starts_with("line 1.\n"));
    pc.type_keys(" ").wait_for_screen("line 30.\nWhich one[A,B,C]?").type_keys("xc");
    assert_eq!(pc.finish(), Ending::Finished);
    assert_eq!(codes(&c), [3, 2]);
    assert_eq!(text(&c, "COPY"), c.text("LONG"));
}

#[test]
fn setver_changes_what_one_program_is_told() {
    let c = system();
    c.asm("OLD.COM", "mov ah, 30h\n int 21h\n mov ah, 4Ch\n int 21h");
    PcSetup::boot(&c).run(&[
        "SETVER OLD.COM 3.3",
        "SETVER > TABLE",
        "OLD",
        NOTE_CODE,
        "SETVER OLD.COM /DELETE",
        "OLD",
        NOTE_CODE,
    ]);
    assert!(c.text("TABLE").contains("OLD.COM         3.30"));
    assert_eq!(codes(&c), [3, 7]);
}

#[test]
fn shutdown_restarts_with_open_output_on_the_disk() {
    let c = system();
    c.lines("LAST.BAT", &["@ECHO last words", "@SHUTDOWN /R"]);
    assert_eq!(PcSetup::boot(&c).start_with(&["COMMAND /C LAST > LOG"]).finish(), Ending::Reset);
    assert_eq!(text(&c, "LOG"), "last words\n");
    c.assert_clean();
}

#[test]
fn each_command_explains_itself_on_one_screen() {
    let names = "ATTRIB CHOICE DELTREE EDIT FC FIND MEM MORE MOVE SETVER SHUTDOWN SORT TREE XCOPY";
    let lines: Vec<_> = names.split(' ').map(|name| format!("{name} /? > {name}.HLP")).collect();
    let c = system();
    PcSetup::boot(&c).run(&lines.iter().map(String::as_str).collect::<Vec<_>>());
    for name in names.split(' ') {
        let help = text(&c, &format!("{name}.HLP"));
        assert!(help.contains(&format!("\n{name} ")), "{help}");
        assert!(help.lines().count() < 24 && help.lines().all(|line| line.len() < 80), "{help}");
    }
}
