//! From the floppy onto a blank hard disk, typed as the manual tells it.

use super::assert_boots;
use crate::harness::{Disk, Machine, PcSetup};

/// Waits for each prompt in turn, and types its answer.
fn converse(machine: &Machine, dialogue: &[(&str, &str)]) {
    for (prompt, answer) in dialogue {
        machine.wait_until(prompt, || machine.screen().trim_end().ends_with(prompt));
        machine.type_keys(answer);
    }
}

#[test]
fn fdisk_format_and_sys_make_a_blank_disk_boot() {
    let (a, disk) = (Disk::system(), Disk::blank(40 << 20));
    // The BIOS tries the hard disk first, which must give way until it has a system.
    let machine =
        PcSetup::boot(&a).ide(&disk).args(&["-boot", "ca", "-action", "reboot=reset"]).start();
    converse(
        &machine,
        &[
            ("A:\\>", "fdisk\n"),
            ("to exit):", "1\n"),
            ("to go back):", "1\n"),
            ("(Y/N)?", "y\n"),
            ("to exit):", "\n"),
            ("A:\\>", "shutdown /r\n"),
        ],
    );
    machine.wait_for_screen("Missing operating system");
    converse(
        &machine,
        &[
            ("A:\\>", "format c:\n"),
            ("(Y/N)?", "y\n"),
            ("none)?", "ferrodos\n"),
            ("A:\\>", "sys c:\n"),
            ("System transferred\n\nA:\\>", "shutdown /r\n"),
        ],
    );
    machine.wait_for_screen("C:\\>");
    drop(machine);
    assert_boots(&disk.partition(1));
}

#[test]
fn switches_install_on_a_large_virtio_disk_without_a_question() {
    let (a, disk) = (Disk::system(), Disk::blank(2 << 30));
    PcSetup::boot(&a).virtio(&disk).run(&["FDISK /PRI"]);
    PcSetup::boot(&a).virtio(&disk).run(&["FORMAT C: /Q /S /Y", "XCOPY A:\\*.EXE C:\\DOS\\"]);
    let c = disk.partition(1);
    PcSetup::boot_on(&c, "if=virtio").run(&["DOS\\CHKDSK > CHECK.TXT"]);
    assert!(c.text("CHECK.TXT").contains("4,096 bytes in each allocation unit"));
    c.assert_clean();
}
