//! DEL, REN, TYPE and the commands on directories.

use crate::{batch, run};
use dos::Attributes;
use dos::fake::Fake;

fn disk() -> Fake {
    Fake::new()
        .with_file("D\\A.TXT", "a\x1Ab")
        .with_file("D\\B", "")
        .with_file("D\\Long name.txt", "")
}

#[test]
fn deleting_everything_is_asked_about() {
    let dos = disk();
    assert!(run(&dos, "ECHO N|DEL D").starts_with("All files in directory will be deleted!\n"));
    batch(&dos, &["DEL D\\????????.??? <NUL", "DEL \"\""]);
    assert_eq!(dos.tree("D").len(), 3);
    run(&dos, "ECHO Y|ERASE D\\*.*");
    assert!(dos.tree("D").is_empty());
}

#[test]
fn a_star_without_a_dot_spares_names_with_an_extension() {
    let dos = disk();
    run(&dos, "DEL D\\*");
    assert_eq!(dos.tree("D"), ["A.TXT", "Long name.txt"]);
    run(&dos, "DEL \"D\\long n*\"");
    assert_eq!(dos.tree("D"), ["A.TXT"]);
}

#[test]
fn del_asks_about_each_file_and_passes_protected_ones() {
    let dos = disk().with_attributes("D\\A.TXT", Attributes::READ_ONLY).with_keys("yny");
    let screen = run(&dos, "DEL D /P");
    assert!(screen.starts_with("C:\\D\\A.TXT,    Delete (Y/N)?Y\nAccess denied - D\\A.TXT\n"));
    assert_eq!(dos.tree("D"), ["A.TXT", "B"]);
}

#[test]
fn ren_fills_patterns_and_renames_directories() {
    let dos = disk();
    assert_eq!(batch(&dos, &["REN D\\*.TXT *.doc", "RENAME D\\A.* ?x*", "REN d \"New one\""]), "");
    assert_eq!(dos.tree("New one"), ["AX", "B", "Long name.doc"]);
}

#[test]
fn type_stops_at_ctrl_z_and_at_the_end_that_the_file_had() {
    let dos = disk().with_file("T", "text");
    assert_eq!(batch(&dos, &["TYPE D\\A.TXT", "TYPE T>>T", "TYPE D\\B"]), "a");
    assert_eq!(dos.text("T"), "texttext");
}

#[test]
fn directories_are_made_entered_and_removed() {
    let dos = Fake::new();
    let lines = [
        "MD \"My Long Dir\"",
        "CD My Long Dir",
        "mkdir a\\",
        "CD.\\A",
        "CD",
        "TRUENAME",
        "TRUENAME \\x.y",
        "CD...",
        "CHDIR C:",
        "RD \"My Long Dir\\a\"",
    ];
    assert_eq!(batch(&dos, &lines), "C:\\My Long Dir\\A\nC:\\MYLONG~1\\A\nC:\\X.Y\nC:\\\n");
    assert_eq!(dos.tree("C:\\"), ["My Long Dir\\"]);
}

#[test]
fn mistakes_get_ms_doss_words() {
    let dos = disk();
    for (line, message) in [
        ("DEL", "Required parameter missing"),
        ("DEL D\\B D\\A.TXT", "Too many parameters - D\\A.TXT"),
        ("DEL *.NO", "File not found"),
        ("DEL NO\\A", "Path not found"),
        ("REN D\\B A.TXT", "Duplicate file name or file not found"),
        ("REN NOPE A", "Duplicate file name or file not found"),
        ("REN D\\B \\B", "Invalid parameter - \\B"),
        ("TYPE *.*", "Invalid filename or file not found"),
        ("TYPE D", "Access denied - D"),
        ("CD NOPE", "Invalid directory"),
        ("CD Q:\\", "Invalid drive specification"),
        ("MD D", "Directory already exists"),
        ("MD NO\\PE", "Unable to create directory"),
        ("RD D", "Invalid path, not directory,\nor directory not empty"),
        ("VOL X", "Invalid drive specification"),
    ] {
        assert_eq!(run(&dos, line), format!("{message}\n"), "{line}");
    }
    assert_eq!(dos.tree("D").len(), 3);
}

#[test]
fn cd_reads_a_missing_long_name_as_dos_6_did() {
    let dos = Fake::new().with_dir("WORDPERF\\DOCUMENT.OLD");
    let lines = ["CD \"WORDPERFECT\"", "CD C:\\WORDPERFECT\\DOCUMENTS.OLDER", "CD"];
    assert_eq!(batch(&dos, &lines), "Invalid directory\nC:\\WORDPERF\\DOCUMENT.OLD\n");
}
