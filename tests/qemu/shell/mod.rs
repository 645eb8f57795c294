//! COMMAND.COM on the real kernel: what the fake DOS cannot show.

mod programs;
mod prompt;

use crate::harness::{Disk, Ending, Fat16, Fat32, PcSetup};

#[test]
fn the_commands_work_on_long_names() {
    let (a, c) = (Disk::system(), Disk::hard(Fat32));
    let pc = PcSetup::boot(&a).ide(&c).run(&[
        "C:",
        r#"MD "My Files""#,
        r#"ECHO one>"My Files\First note.txt""#,
        r#"CD "my files""#,
        r#"COPY "First note.txt" "Second note.txt">NUL"#,
        r#"COPY /B *.txt+"First note.txt" ..\all>NUL"#,
        r#"COPY ..\all "Second note.txt">NUL"#,
        r#"REN "Second*.txt" *.doc"#,
        r#"COPY FIRSTN~1.TXT "..\My Files\First note.txt""#,
        r"DIR /B /S /O-N \*.>\LIST",
        r"DIR /B /S /O-N>>\LIST",
        r#"FOR %%F IN (NUL "\My Files\NUL" \NO\NUL "Second note.doc") DO IF EXIST %%F ECHO %%F>>\LIST"#,
        r"CD>>\LIST",
        r"TRUENAME ..\MYFILE~1\x>>\LIST",
        r#"DEL "first NOTE.txt""#,
    ]);
    assert!(pc.screen().contains("File cannot be copied onto itself"));
    assert_eq!(c.tree(), ["ALL", "LIST", "My Files/", "My Files/Second note.doc"]);
    assert_eq!(c.text("My Files/Second note.doc"), "one\r\n".repeat(3));
    let expected = [
        r"C:\My Files",
        r"C:\LIST",
        r"C:\ALL",
        r"C:\My Files\Second note.doc",
        r"C:\My Files\First note.txt",
        "NUL",
        r#""\My Files\NUL""#,
        r#""Second note.doc""#,
        r"C:\My Files",
        r"C:\MYFILE~1\X",
    ];
    assert_eq!(c.text("LIST").lines().collect::<Vec<_>>(), expected);
    c.assert_clean();
}

#[test]
fn a_write_protected_disk_asks_about_writes_but_not_about_pipes() {
    let (a, b, c) = (Disk::system(), Disk::floppy(1440), Disk::hard(Fat16));
    b.file("DATA", "b\r\na\r\n");
    let pc = PcSetup::boot(&a).drive(&b, "if=floppy,readonly=on").ide(&c).start_with(&[
        "B:",
        r"TYPE DATA | SORT > C:\SORTED",
        "ECHO piped",
        r"A:\COMMAND /F /C DEL DATA",
        "MD NEW",
        "ECHO failed",
        "COPY DATA MORE",
        r"ECHO went on>C:\ON",
    ]);
    let question = "Write protect error writing drive B\nAbort, Retry, Fail?";
    pc.wait_for_screen(question).type_keys("r").wait_for_screen(&format!("?R\n\n{question}"));
    pc.type_keys("f").wait_for_screen("failed\n\nWrite protect error").type_keys("a");
    pc.wait_for_screen("Terminate batch job (Y/N)?").type_keys("n");
    assert_eq!(pc.finish(), Ending::Finished);
    assert!(!pc.screen().split("piped").next().unwrap().contains("error"));
    assert_eq!(c.text("SORTED"), "a\r\nb\r\n");
    assert_eq!(c.tree(), ["ON", "SORTED"]);
}

#[test]
fn copy_keeps_apart_names_that_look_alike_and_replaces_in_a_full_root() {
    const ROOT_ENTRIES: usize = 112;
    let (a, b) = (Disk::system(), Disk::floppy(360));
    a.file("S/日本.txt", "one").file("S/中国.txt", "two");
    b.file("D/OLD", "");
    for number in 1..ROOT_ENTRIES {
        b.file(&format!("F{number}"), "");
    }
    PcSetup::boot(&a).floppy(&b).run(&[
        r"COPY S B:\D",
        r"COPY /B B:\D\*.TXT BOTH",
        "COPY BOTH B:F1",
    ]);
    assert_eq!(b.text("F1"), "onetwo");
    b.assert_clean();
}

#[test]
fn pipes_work_when_the_only_disk_is_write_protected() {
    let a = Disk::system();
    a.file("DATA", "b\r\na\r\n");
    a.lines("INNER.BAT", &["@ECHO OFF", "TYPE DATA | SORT /R"]);
    let pc = PcSetup::boot_on(&a, "if=floppy,readonly=on").args(&["-m", "4"]).run(&[
        r#"TYPE DATA | SORT | FIND /N /V "x""#,
        r#"COMMAND /C INNER | FIND /N /V "x""#,
        r"IF NOT EXIST Z:\NUL ECHO gone",
    ]);
    assert!(pc.screen().contains("[1]a\n[2]b\n[1]b\n[2]a\ngone"), "{}", pc.screen());
}

#[test]
fn a_batch_file_waits_for_its_floppy() {
    let (a, b, other) = (Disk::system(), Disk::floppy(1440), Disk::floppy(1440));
    b.lines("SWAP.BAT", &["PAUSE", "ECHO back again"]);
    other.file("OTHER", "");
    let pc = PcSetup::boot(&a).floppy(&b).start_with(&["CALL B:SWAP"]);
    let insert = |disk: &Disk| pc.monitor(&format!("change floppy1 {} raw", disk.path().display()));
    pc.wait_for_screen("Press any key");
    insert(&other);
    pc.type_keys(" ").wait_for_screen("Insert disk with batch file");
    insert(&b);
    pc.type_keys(" ").wait_for_screen("back again");
}
