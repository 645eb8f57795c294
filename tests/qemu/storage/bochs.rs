//! The contract in Bochs, whose floppy controller is stricter than QEMU's, and whose BIOS is another.

use super::contract::Contract;
use super::system;
use crate::harness::{Disk, Fat16};
use std::fs;
use std::process::{Command, Stdio};

const POWER_OFF: &str = "org 100h\nmov dx,8900h\nmov si,word_\nmov cx,8\nrep outsb\njmp $\n\
    word_: db 'Shutdown'";
/// 16 heads of 63 sectors.
const CYLINDER: u64 = 16 * 63 * 512;

#[test]
fn bochs_keeps_the_contract() {
    let system = system("REM");
    let mut contract = Contract::new(&system);
    let floppy = contract.add(Disk::floppy(1440), "fdc ", "floppy");
    let hard = Disk::blank(64 * CYLINDER).sfdisk("63,,6").partition(1).formatted(Fat16);
    let hard = contract.add(hard, "ide0", "ATA PIO");
    let batch = Contract::batch("BC");
    system
        .lines("AUTOEXEC.BAT", &["@PATH A:\\", &batch[0], &batch[1], "OFF"])
        .asm("OFF.COM", POWER_OFF);

    let [a, b, c] = [&system, &floppy, &hard].map(|disk| disk.path().display());
    let settings = format!(
        "megs: 16
        display_library: term
        sound: driver=dummy
        speaker: enabled=0
        floppya: 1_44={a}, status=inserted
        floppyb: 1_44={b}, status=inserted
        ata0-master: type=disk, path={c}, mode=flat
        boot: floppy
        port_e9_hack: enabled=1
        panic: action=fatal"
    );
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("settings"), settings).unwrap();
    // Debian's Bochs starts in its debugger.
    fs::write(folder.path().join("commands"), "continue\nquit\n").unwrap();
    let mut bochs = Command::new("timeout");
    bochs.args(["-s", "KILL", "120", "bochs", "-q", "-f", "settings", "-rc", "commands"]);
    let output = bochs.current_dir(&folder).env("TERM", "vt100").stdin(Stdio::null()).output();
    let output = output.unwrap();
    let [report, log] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(log.contains("Shutdown port: shutdown requested"), "{report}\n{log}");
    contract.judge(&report);
}
