//! Typing at the prompt, on the keyboard and from a terminal.

use crate::harness::{Disk, PcSetup};

#[test]
fn a_line_is_edited_across_rows_completed_and_recalled() {
    let a = Disk::system();
    a.file("A long name.txt", "contents\r\n");
    let pc = PcSetup::boot(&a).start();
    let long = "0123456789".repeat(9);
    pc.wait_for_screen("A:\\>").type_keys(&format!("cho {long}")).press("home").type_keys("e\n");
    pc.wait_for_screen(&format!("A:\\>echo {}\n{}\n{}\n", &long[..70], &long[70..], &long[..80]));
    pc.type_keys("typ\t\"a l\t\n").wait_for_screen("A:\\>TYPE \"A long name.txt\"\ncontents\n");
    pc.press("up").press("up").press("esc").press("f3").type_keys(">out\n");
    pc.type_keys("echo done\n").wait_for_screen("\ndone\n");
    assert_eq!(a.text("OUT"), "contents\r\n");
}

#[test]
fn a_terminals_keys_edit_on_either_kind_of_serial_console() {
    for (file, line) in [("CONFIG.SYS", "CONSOLE=SERIAL"), ("AUTOEXEC.BAT", "@CTTY COM1")] {
        let a = Disk::system();
        a.lines(file, &[line]);
        let pc = PcSetup::boot(&a).start();
        pc.wait_for_serial("A:\\>");
        pc.send_serial("ech\tacx\x7F\x1B[Db\r").wait_for_serial("\nabc\r\n");
        pc.wait_for_serial("A:\\>");
        pc.send_serial("\x1B[A\x1B[D\x1B[3~d\r").wait_for_serial("\nabd\r\n");
    }
}
