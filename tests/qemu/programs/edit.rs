use super::system;
use crate::harness::{Disk, Ending, PcSetup};

#[test]
fn a_file_is_changed_and_saved_from_the_keyboard() {
    let c = system();
    c.file("My notes.txt", "one\ntwo\n");
    let pc = PcSetup::boot(&c).start_with(&["BREAK ON", "EDIT \"My notes.txt\""]);
    assert!(pc.wait_for_screen("Line 1  Col 1").screen().contains("C:\\My notes.txt\none\ntwo\n"));
    pc.press("ctrl-b").press("down").press("ctrl-c").press("ctrl-end").press("ctrl-v");
    pc.type_keys("\tend").press("ctrl-s").wait_for_screen("Saved C:\\My notes.txt");
    pc.type_keys("!").press("alt-f").wait_for_screen("Save As...").type_keys("x");
    pc.wait_for_screen("Save the changes first?").type_keys("n");
    assert_eq!(pc.finish(), Ending::Finished);
    assert_eq!(pc.screen().trim(), "");
    assert_eq!(c.text("My notes.txt"), "one\ntwo\none\n\tend");
    assert!(!c.tree().iter().any(|name| name.ends_with(".TMP")));
    c.assert_clean();
}

#[test]
fn over_the_serial_console_a_refused_save_can_go_elsewhere() {
    let (c, a) = (system(), Disk::floppy(1440));
    c.lines("CONFIG.SYS", &["CONSOLE=SERIAL"]);
    let pc = PcSetup::boot(&c).drive(&a, "if=floppy,readonly=on").start_with(&["EDIT A:\\NEW"]);
    pc.wait_for_serial("Line 1");
    pc.send_serial("ac\x1B[Db\x13").wait_for_serial("NOT saved: Write protect");
    pc.send_serial("\x1BfaC:\\KEPT\r\x11");
    assert_eq!(pc.finish(), Ending::Finished);
    assert_eq!(c.text("KEPT"), "abc");
}
