use super::{assert_boots, contents, run};
use crate::harness::{Disk, Fat12, Fat16, Fat32};

#[test]
fn disks_in_use_become_bootable_and_keep_their_files() {
    let (b, hard) = (Disk::floppy(720), [Fat12, Fat16, Fat32].map(Disk::hard));
    let all = || hard.iter().chain([&b]);
    for disk in all() {
        disk.file("KEPT.TXT", "kept").file("COMMAND.COM", "another DOS's");
    }
    // As when a volume is made in a file of its own, and then copied into its partition.
    const HIDDEN_SECTORS: u64 = 28;
    hard[1].patch(HIDDEN_SECTORS, &[0; 4]);
    let outcomes = run(
        |pc| hard.iter().fold(pc.floppy(&b), |pc, disk| pc.ide(disk)),
        [
            ("SYS B:", ""),
            ("SYS A:\\ B:", ""),
            ("FOR %%D IN (1 2 3) DO FDISK %%D /MBR", ""),
            ("SYS C:", ""),
            ("SYS D:", ""),
            ("SYS C:\\ E:", ""),
        ],
    );
    outcomes.iter().for_each(|outcome| outcome.assert(0, &[]));
    outcomes[0].assert(0, &["System transferred"]);
    for disk in all() {
        assert_eq!(disk.tree(), ["COMMAND.COM", "FERRODOS.LDR", "FERRODOS.SYS", "KEPT.TXT"]);
        assert!(disk.mtools("mattrib", &["::FERRODOS.SYS"]).contains("SHR"));
        assert_boots(disk);
        assert_eq!(disk.text("KEPT.TXT"), "kept");
    }
}

#[test]
fn a_refusal_changes_nothing() {
    let (b, c) = (Disk::floppy(720), Disk::hard(Fat16));
    b.file("FULL", vec![0; 600_000]);
    c.file("FERRODOS.SYS", "FERRODOS");
    let before = contents(&b);
    let [full, absent, damaged, usage] = run(
        |pc| pc.floppy(&b).ide(&c),
        [("SYS B:", ""), ("SYS C:\\NONE B:", ""), ("SYS C:\\ B:", ""), ("SYS", "")],
    );
    full.assert(1, &["No room for system on destination disk"]);
    absent.assert(1, &["Invalid path or System files not found"]);
    damaged.assert(1, &["C:\\FERRODOS.SYS is damaged"]);
    usage.assert(1, &["Required parameter missing"]);
    assert!(contents(&b) == before);
}

#[test]
fn a_disk_without_parameters_is_refused_untouched() {
    let (b, c) = (Disk::floppy(360), Disk::blank(8 << 20).sfdisk(",,6"));
    b.patch(0, &[0; 512]);
    let before = [&b, &c].map(contents);
    for outcome in run(|pc| pc.floppy(&b).ide(&c), [("SYS B:", ""), ("SYS C:", "")]) {
        outcome.assert(1, &["is not formatted, or is from DOS 1"]);
    }
    assert!([&b, &c].map(contents) == before);
}

#[test]
fn the_kernel_gets_the_room_of_a_larger_old_shell() {
    let b = Disk::floppy(720);
    b.file("COMMAND.COM", vec![0; 600_000]);
    let [sys] = run(|pc| pc.floppy(&b), [("SYS B:", "")]);
    sys.assert(0, &["System transferred"]);
    assert_boots(&b);
}
