//! Transfers that fail, by write protection or through QEMU's blkdebug driver, and each answer to
//! INT 24h. The handler prints AX, whose bits say what may be answered and what failed, then DI.

use super::{BOTH_WAYS, add_program, system};
use crate::harness::{Disk, Ending, PcSetup};
use std::fs;

/// A volume with no partition table and clusters of one sector.
fn volume() -> Disk {
    Disk::blank(4 << 20).mkfs(&["-F", "16", "-s", "1", "-r", "512", "-R", "1"])
}

fn sector_of_cluster(disk: &Disk, cluster: u64) -> u64 {
    const ROOT_SECTORS: u64 = 32;
    let fat_size = u16::from_le_bytes(disk.bytes(22, 2).try_into().unwrap());
    1 + 2 * u64::from(fat_size) + ROOT_SECTORS + cluster - 2
}

/// Which transfers of a sector fail.
struct Fault {
    /// `read` or `write`.
    kind: &'static str,
    sector: u64,
    /// Nothing means for ever.
    times: Option<usize>,
}

/// Runs each program on a faulty disk C:, and returns what they print.
fn run(config: &str, bus: &str, disk: &Disk, fault: Fault, programs: &[&str]) -> String {
    let Fault { kind, sector, times } = fault;
    let once = if times.is_some() { "on" } else { "off" };
    let rule = format!(
        "[inject-error]\nevent = \"{kind}_aio\"\niotype = \"{kind}\"\nerrno = \"5\"\n\
        sector = \"{sector}\"\nonce = \"{once}\"\n"
    );
    fs::write(disk.path().with_extension("img.rules"), rule.repeat(times.unwrap_or(1))).unwrap();
    let system = system(config);
    let names: Vec<_> = (0..programs.len()).map(|index| format!("P{index}.COM")).collect();
    names.iter().zip(programs).for_each(|(name, calls)| add_program(&system, name, calls));
    let pc = PcSetup::boot(&system).drive(disk, &format!("if={bus},file=blkdebug:{{}}.rules:{{}}"));
    let pc = pc.start_with(&names.iter().map(String::as_str).collect::<Vec<_>>());
    if programs.iter().any(|calls| calls.contains("ABORT")) {
        pc.wait_for_screen("Terminate batch job").type_keys("n");
    }
    assert_eq!(pc.finish(), Ending::Finished);
    pc.debug()
}

const PATHS: [(&str, &str); 3] = [("REM", "ide"), ("REM", "virtio"), ("DISKS=BIOS", "ide")];

#[test]
fn a_failed_read_can_be_failed_retried_ignored_or_aborted() {
    for (config, bus) in PATHS {
        let disk = volume();
        disk.file("BAD", "lost").file("GOOD", "fine");
        let fault = Fault { kind: "read", sector: sector_of_cluster(&disk, 2), times: None };
        let programs = [
            "answer RETRY, FAIL; open 'C:BAD'; peek; open 'C:GOOD'; peek",
            "answer IGNORE; open 'C:BAD'; mov dx, buffer; mov cx, 9; on_file 3F00h; call report",
            "answer ABORT; open 'C:BAD'; peek; say 'still here'",
            "say 'next'",
        ];
        let raised = "3E02 000B";
        let expected = format!("{raised} {raised} error 0005 fine {raised} 0004 {raised} next");
        assert_eq!(run(config, bus, &disk, fault, &programs), expected, "{config} {bus}");
    }
}

#[test]
fn a_write_that_fails_for_a_while_is_retried_until_the_file_is_whole() {
    for (config, bus) in PATHS {
        let disk = volume();
        // The driver tries three times before it asks.
        let fault = Fault { kind: "write", sector: sector_of_cluster(&disk, 2), times: Some(8) };
        let program = "answer RETRY; create 'C:NEW'; write 'kept'; close";
        assert_eq!(run(config, bus, &disk, fault, &[program]), "3F02 000A ".repeat(2));
        assert_eq!(disk.text("NEW"), "kept");
        disk.assert_clean();
    }
}

#[test]
fn a_write_that_fails_for_good_harms_no_other_file() {
    for (answer, outcome) in [("FAIL", "error 0005 went on"), ("IGNORE", "went on"), ("ABORT", "")]
    {
        let disk = volume();
        disk.file("OLD", "safe");
        let fault = Fault { kind: "write", sector: sector_of_cluster(&disk, 3), times: None };
        let program =
            format!("answer {answer}; create 'C:NEW'; write 'lost'; close; say 'went on'");
        assert_eq!(run("REM", "ide", &disk, fault, &[&program]), format!("3F02 000A {outcome}"));
        assert_eq!(disk.text("OLD"), "safe");
        disk.assert_clean();
    }
}

#[test]
fn a_directory_that_fails_to_grow_is_rolled_back_and_grows_at_the_next_call() {
    const SECOND_FAT_SECTOR: u64 = 1 + 32;
    let new_cluster = sector_of_cluster(&volume(), 3);
    for (sector, raised) in [(new_cluster, "1D02"), (1, "1B02"), (SECOND_FAT_SECTOR, "1B02")] {
        let disk = volume();
        (0..14).for_each(|number| _ = disk.file(&format!("DIR/{number}"), ""));
        let mut names = disk.tree();
        let program = "answer FAIL; create 'C:DIR\\FAILED'; create 'C:DIR\\WORKED'; close";
        let fault = Fault { kind: "write", sector, times: Some(3) };
        let report = run("REM", "ide", &disk, fault, &[program]);
        assert_eq!(report, format!("{raised} 000A error 0005 "), "sector {sector}");
        names.push("DIR/WORKED".into());
        assert_eq!(disk.tree(), names);
        disk.assert_clean();
    }
}

#[test]
fn a_write_protected_disk_says_so_and_is_still_read() {
    for config in BOTH_WAYS {
        let (system, floppy) = (system(config), Disk::floppy(1440));
        floppy.file("OLD", "safe");
        let calls = "answer RETRY, FAIL; create 'B:NEW'; open 'B:NEW'; open 'B:OLD', 3D00h; peek";
        add_program(&system, "LOCKED.COM", calls);
        let pc = PcSetup::boot(&system).drive(&floppy, "if=floppy,readonly=on").run(&["LOCKED"]);
        assert_eq!(pc.debug(), "1D01 0000 1D01 0000 error 0005 error 0002 safe ");
    }
}
