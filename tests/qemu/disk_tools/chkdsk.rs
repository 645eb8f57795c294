use super::{contents, run};
use crate::harness::{Disk, Fat32};

const FIRST_FAT: u64 = 512;
const SECOND_FAT: u64 = 10 * 512;
const ROOT: u64 = 19 * 512;

/// A floppy that has lost the entry of a file of three clusters, and whose FATs differ.
fn damaged() -> Disk {
    let disk = Disk::floppy(1440);
    disk.file("LOST.TXT", [b'x'; 1536]).file("KEPT.TXT", "kept");
    disk.patch(ROOT, &[0xE5]);
    disk.patch(SECOND_FAT + 600, &[0xFF]);
    assert_ne!(disk.bytes(FIRST_FAT + 600, 1), [0xFF]);
    disk
}

#[test]
fn a_sound_volume_gets_its_figures() {
    let (b, c) = (Disk::floppy(1440), Disk::hard(Fat32));
    b.mtools("mlabel", &["::SOUND"]);
    b.file("DIR\\A long name.txt", [0; 1000]).file("TOP.TXT", "x");
    let [floppy, hard, absent, switch] = run(
        |pc| pc.floppy(&b).ide(&c),
        [("CHKDSK B: /V", ""), ("CHKDSK C:", ""), ("CHKDSK Q:", ""), ("CHKDSK /Z", "")],
    );
    floppy.assert(
        0,
        &[
            "Volume SOUND created ",
            "Directory B:\\ B:\\TOP.TXT Directory B:\\DIR B:\\DIR\\A long name.txt",
            "1,457,664 bytes total disk space 512 bytes in 1 directories 1,536 bytes in 2 user files",
            "1,455,616 bytes available on disk",
            "2,847 total allocation units on disk 2,843 available",
            "total bytes memory",
        ],
    );
    hard.assert(0, &["Volume Serial Number is 1234-ABCD"]);
    absent.assert(255, &["Invalid drive specification"]);
    switch.assert(255, &["Invalid switch - /Z"]);
}

#[test]
fn damage_is_reported_and_nothing_is_written() {
    let b = damaged();
    let before = contents(&b);
    let [found] = run(|pc| pc.floppy(&b), [("CHKDSK B:", "")]);
    found.assert(
        255,
        &[
            "Errors found, F parameter not specified",
            "1 sectors in which the copies of the FAT differ",
            "3 lost allocation units found in 1 chains.",
        ],
    );
    assert!(contents(&b) == before);
}

#[test]
fn f_mends_the_volume_and_saves_lost_chains() {
    let b = damaged();
    let [fixed, again] = run(|pc| pc.floppy(&b), [("CHKDSK B: /F", ""), ("CHKDSK B:", "")]);
    fixed.assert(255, &["Errors found and corrected", "1,536 bytes in 1 recovered files"]);
    again.assert(0, &["2,048 bytes in 2 user files"]);
    b.assert_clean();
    let saved = b.tree().into_iter().find(|name| name.ends_with(".CHK")).unwrap();
    assert_eq!([b.text(&saved), b.text("KEPT.TXT")], ["x".repeat(1536), "kept".into()]);
}

#[test]
fn f_writes_nothing_where_the_layout_is_in_doubt() {
    const RESERVED_SECTORS: u64 = 14;
    let b = damaged();
    b.patch(RESERVED_SECTORS, &[2]);
    let before = contents(&b);
    let outcomes = run(|pc| pc.floppy(&b), [("CHKDSK B:", ""), ("CHKDSK B: /F", "")]);
    outcomes.iter().for_each(|outcome| outcome.assert(255, &["layout of this disk is in doubt"]));
    assert!(contents(&b) == before);
}

#[test]
fn a_report_that_is_lost_to_a_full_disk_is_a_failure() {
    let (b, c) = (Disk::floppy(1440), Disk::hard(Fat32));
    b.file("FULL", vec![1; 1_457_664]);
    let [chkdsk, fdisk] =
        run(|pc| pc.floppy(&b).ide(&c), [("CHKDSK C: > B:OUT", ""), ("FDISK /STATUS > B:OUT", "")]);
    chkdsk.assert(255, &["Insufficient disk space"]);
    fdisk.assert(1, &["Insufficient disk space"]);
}
