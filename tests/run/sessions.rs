//! `ferrodos boot` with a script for a keyboard.

use crate::folder::{Folder, finish};

#[test]
fn a_session_has_the_current_folder_and_ends_with_its_input() {
    let folder = Folder::new().file("file", "contents");
    let ran = finish(&mut folder.ferrodos("boot", &[]), b"type file\ncopy file new\n");
    assert!(ran.printed().contains("C:\\>type file\r\ncontents"), "{}", ran.printed());
    assert_eq!(folder.text("new"), "contents");
}

#[test]
fn a_disks_own_system_gets_the_drives_and_the_variables() {
    for (size, prompt) in [("1440K", "A:\\>"), ("20M", "C:\\>")] {
        let folder = Folder::new();
        let make = format!(
            r#"F="$FERRODOS"; "$F" image new 'a,b.img' --size {size} --system && "$F" image new e.img --size 5M"#
        );
        assert_eq!(folder.shell(&make).status, Some(0));
        let mut boot =
            folder.ferrodos("boot", &["a,b.img", "--drive=D=.", "--drive=E=e.img", "--sound"]);
        let script =
            b"echo %blaster%> e:card\ncopy e:card d:\nif exist c:card del d:card\nshutdown\n";
        let printed = finish(&mut boot, script).printed();
        assert!(printed.contains(prompt), "{printed}");
        assert_eq!(folder.text("card"), "A220 I5 D1 H5 T6\r\n");
    }
}

#[test]
fn a_letter_that_the_disk_needs_cannot_be_given_away() {
    let folder = Folder::new();
    assert_eq!(
        folder.shell(r#""$FERRODOS" image new a.img --size 1440K --system"#).status,
        Some(0)
    );
    finish(&mut folder.ferrodos("boot", &["a.img", "--drive=A=."]), b"").assert_failure(125, "A:");
}
