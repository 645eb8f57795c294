//! Whatever stops the boot is named in one line.

use super::{KERNEL, probe, with_probe, with_quirks};
use crate::harness::{Disk, Ending, Fat16, PcSetup};

#[track_caller]
fn assert_says(pc: PcSetup, message: &str) {
    let machine = pc.start();
    assert!(machine.wait_for_screen(message).screen().lines().any(|line| line == message));
    assert_eq!(machine.debug(), "");
}

fn floppy() -> Disk {
    with_probe(Disk::floppy(1440))
}

#[test]
fn a_missing_kernel_is_named_and_a_key_boots_again() {
    let (empty, whole) = (Disk::floppy(1440).with_loader(), floppy());
    let machine = PcSetup::boot(&empty).start();
    machine.wait_for_screen("FERRODOS.SYS is missing: run SYS on this disk\n");
    machine.monitor(&format!("change floppy0 {} raw", whole.path().display()));
    assert_eq!(machine.press("spc").finish(), Ending::Finished);
    assert!(machine.debug().starts_with("whole"));
}

#[test]
fn a_damaged_kernel_is_never_started() {
    let (disk, whole) = (floppy(), probe());
    let mut flipped = whole.clone();
    flipped[100_000] ^= 1;
    for contents in [&flipped[..], &whole[..whole.len() - 1], b"", &[0; 600_000]] {
        disk.file(KERNEL, contents);
        assert_says(PcSetup::boot(&disk), "FERRODOS.SYS is damaged: run SYS on this disk");
    }
}

#[test]
fn a_kernel_whose_chain_loops_or_ends_early_is_damaged() {
    const FAT_ENTRY_10: u64 = 512 + 15;
    for link in [[5, 0xC0], [0xFF, 0xCF], [0, 0xC0]] {
        let disk = floppy();
        disk.patch(FAT_ENTRY_10, &link);
        assert_says(PcSetup::boot(&disk), "FERRODOS.SYS is damaged: run SYS on this disk");
    }
}

#[test]
fn a_kernel_file_of_another_version_is_named() {
    let (disk, mut kernel) = (floppy(), probe());
    kernel[8] += 1;
    disk.file(KERNEL, kernel);
    assert_says(PcSetup::boot(&disk), "FERRODOS.SYS is of another version: run SYS on this disk");
}

#[test]
fn an_overwritten_loader_is_not_run() {
    let disk = floppy();
    disk.mtools("mdel", &["::FERRODOS.LDR"]);
    disk.file("OTHER.TXT", [b'x'; 600]);
    assert_says(PcSetup::boot(&disk), "No loader: run SYS");
}

#[test]
fn impossible_parameters_are_named() {
    const SECTORS_PER_CLUSTER: u64 = 13;
    let disk = floppy();
    disk.patch(SECTORS_PER_CLUSTER, &[0]);
    assert_says(PcSetup::boot(&disk), "The boot sector is damaged");
}

#[test]
fn each_stage_reports_a_read_error() {
    let hard = with_probe(Disk::hard(Fat16));
    assert_says(with_quirks(PcSetup::boot(&hard), &["GOOD_READS 0"]), "Read error");
    assert_says(with_quirks(PcSetup::boot(&floppy()), &["GOOD_READS 2"]), "Read error");
    let late = with_quirks(PcSetup::boot(&floppy()), &["GOOD_READS 30"]);
    assert_says(late, "Read error while loading FERRODOS.SYS");
}

#[test]
fn a_286_is_turned_away_before_any_386_instruction() {
    for disk in [floppy(), with_probe(Disk::hard(Fat16))] {
        let machine = with_quirks(PcSetup::boot(&disk), &["FIXED_FLAGS 0xF000", "NO_386"]).start();
        assert_eq!(machine.wait_for_screen("Needs a 486").debug(), "");
    }
}

#[test]
fn a_386_is_turned_away() {
    let pc = with_quirks(PcSetup::boot(&floppy()), &["FIXED_FLAGS 0x40000"]);
    assert_says(pc, "Ferrodos needs a 486 or a later processor");
}

#[test]
fn three_mib_are_too_little() {
    assert_says(PcSetup::boot(&floppy()).args(&["-m", "3"]), "Ferrodos needs 4 MiB of memory");
}

#[test]
fn a_kernel_file_is_not_read_past_conventional_memory() {
    let pc = with_quirks(PcSetup::boot(&floppy()), &["LOW_KIB 256"]);
    assert_says(pc, "Too little memory below 640 KiB to load FERRODOS.SYS");
}

#[test]
fn a_hard_disk_that_cannot_boot_says_why_and_gives_way_to_the_floppy() {
    const FIRST_STATUS: u64 = 446;
    let whole = Disk::blank(32 << 20).sfdisk("63,,6,*");
    with_probe(whole.partition(1).formatted(Fat16)).patch(510, &[0, 0]);
    for (status, message) in [(0x80, "Missing operating system\n"), (0, "No active partition\n")] {
        whole.patch(FIRST_STATUS, &[status]);
        let machine = PcSetup::boot(&whole).floppy(&floppy()).args(&["-boot", "ca"]).start();
        assert_eq!(machine.finish(), Ending::Finished);
        assert!(machine.screen().contains(message));
    }
}
