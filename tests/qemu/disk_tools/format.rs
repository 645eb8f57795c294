use super::{assert_boots, contents, label_of, run};
use crate::harness::{Disk, Ending, Fat16, PcSetup};

#[test]
fn a_blank_floppy_of_each_size_gets_its_standard_format() {
    for (kib, size, space) in [
        (360, "360K", "362,496"),
        (720, "720K", "730,112"),
        (1200, "1.2M", "1,213,952"),
        (1440, "1.44M", "1,457,664"),
        (2880, "2.88M", "2,931,712"),
    ] {
        let b = Disk::blank(kib * 1024);
        let [format, _] =
            run(|pc| pc.floppy(&b), [("FORMAT B:", "\nnew one\nN\n"), ("COPY CONFIG.SYS B:", "")]);
        let (size, space) = (format!("Formatting {size}"), format!("{space} bytes total"));
        format.assert(0, &["Insert new diskette for drive B:", &size, &space, "Format another"]);
        b.assert_clean();
        assert_eq!((label_of(&b), b.tree()), ("NEW ONE".into(), vec!["CONFIG.SYS".into()]));
    }
}

#[test]
fn a_360k_floppy_has_room_for_the_system_of_a_small_floppy() {
    let (a, b) = (Disk::floppy(1200).bootable().with_utilities(), Disk::blank(360 * 1024));
    PcSetup::boot(&a).floppy(&b).run(&["FORMAT B: /F:360 /S /Y"]);
    assert_boots(&b);
}

#[test]
fn a_floppy_too_small_for_the_system_keeps_its_files_and_its_shape() {
    let b = Disk::floppy(1440);
    b.file("KEPT.TXT", "kept");
    let commands = [("FORMAT B: /F:180 /S /Y", ""), ("COPY COMMAND.COM B:", "")];
    let [format, _] = run(|pc| pc.floppy(&b), commands);
    format.assert(4, &["No room for system on destination disk It needs", "room for 175K"]);
    assert_eq!(b.tree(), ["COMMAND.COM", "KEPT.TXT"]);
    assert_eq!(b.text("KEPT.TXT"), "kept");
    b.assert_clean();
}

#[test]
fn a_floppy_gives_up_its_old_format_for_the_one_asked_for() {
    let b = Disk::floppy(1440);
    let [format] = run(|pc| pc.floppy(&b), [("FORMAT B: /F:720 /Y", "")]);
    format.assert(0, &["Formatting 720K", "730,112 bytes available on disk"]);
    b.assert_clean();
}

#[test]
fn s_makes_a_floppy_that_boots() {
    let b = Disk::floppy(1440);
    b.file("OLD.TXT", "old");
    let [format] = run(|pc| pc.floppy(&b), [("FORMAT B: /Q /S /Y", "")]);
    format.assert(0, &["QuickFormatting 1.44M", "System transferred", "bytes used by system"]);
    assert_eq!(b.tree(), ["COMMAND.COM", "FERRODOS.LDR", "FERRODOS.SYS"]);
    assert_boots(&b);
}

#[test]
fn a_partition_gets_the_fat_type_that_its_table_announces_or_that_is_asked_for() {
    let disk = Disk::blank(800 << 20)
        .sfdisk("63,1200000,6\n1200063,,5\n1200126,100000,b\n1400000,20000,6");
    let [c, d, e, small] = run(
        |pc| pc.ide(&disk),
        [
            ("FORMAT C: /Q /V:BIG", "Y\n"),
            ("FORMAT D: /Y", ""),
            ("FORMAT E: /FS:FAT12 /Z:16 /Y", ""),
            ("FORMAT E: /FS:FAT32 /Y", ""),
        ],
    );
    c.assert(0, &["DRIVE C: WILL BE LOST!", "16,384 bytes in each allocation unit"]);
    d.assert(0, &["Formatting 48.82M", "99 percent completed."]);
    e.assert(0, &["8,192 bytes in each allocation unit"]);
    small.assert(4, &["The drive is too small for FAT32"]);
    for (number, fat, start) in
        [(1, "FAT16", 63u32), (5, "FAT32", 1_200_126), (6, "FAT12", 1_400_000)]
    {
        let volume = disk.partition(number);
        volume.assert_clean();
        assert!(volume.mtools("minfo", &[]).contains(&format!("disk type=\"{fat}")), "{fat}");
        assert_eq!(volume.bytes(28, 4), start.to_le_bytes());
    }
    assert_eq!(label_of(&disk.partition(1)), "BIG");
}

#[test]
fn nothing_is_written_without_consent_or_after_a_refusal() {
    let (b, c) = (Disk::floppy(1440), Disk::hard(Fat16));
    c.file("KEPT.TXT", "kept");
    let before = [&b, &c].map(contents);
    let [no, silent, no_enter, label, fixed, large, absent] = run(
        |pc| pc.floppy(&b).ide(&c),
        [
            ("FORMAT C:", "what\nN\n"),
            ("FORMAT C:", ""),
            ("FORMAT B:", ""),
            ("FORMAT C: /Y /V:A.B", ""),
            ("FORMAT C: /Y /F:720", ""),
            ("FORMAT B: /Y /F:2.88", ""),
            ("FORMAT Q: /Y", ""),
        ],
    );
    no.assert(5, &["Proceed with Format (Y/N)?"]);
    silent.assert(5, &[]);
    no_enter.assert(5, &["press ENTER when ready"]);
    label.assert(4, &["Invalid characters in volume label"]);
    fixed.assert(4, &["Parameters not compatible with fixed disk"]);
    large.assert(4, &["Parameters not supported by drive"]);
    absent.assert(4, &["Invalid drive specification"]);
    assert!([&b, &c].map(contents) == before);
}

#[test]
fn a_write_protected_floppy_is_named_and_stays_readable() {
    let b = Disk::floppy(1440);
    b.file("KEPT.TXT", "still here");
    let commands = ["FORMAT B: /Y", "FORMAT B: /Y /Q", "FORMAT B: /Y /F:720", "TYPE B:KEPT.TXT"];
    let [refusals @ .., kept] =
        run(|pc| pc.drive(&b, "if=floppy,readonly=on"), commands.map(|command| (command, "")));
    for outcome in refusals {
        outcome.assert(4, &["Write protect error", "Format terminated"]);
    }
    assert!(kept.text.contains("still here"), "{kept:?}");
}

#[test]
fn unreadable_sectors_are_marked_and_stay_so_until_c_tests_them_again() {
    let c = Disk::hard(Fat16);
    let rules = c.path().with_extension("rules");
    let rule = "[inject-error]\nevent = \"read_aio\"\nerrno = \"5\"\nsector = \"30000\"\n";
    std::fs::write(&rules, rule).unwrap();
    let failing = format!("if=ide,rerror=report,file=blkdebug:{}:{{}}", rules.display());
    let [found] = run(|pc| pc.drive(&c, &failing), [("FORMAT C: /Y", "")]);
    found.assert(0, &["2,048 bytes in bad sectors"]);
    c.assert_clean();
    let [kept, retested] = run(|pc| pc.ide(&c), [("FORMAT C: /Y /Q", ""), ("FORMAT C: /Y /C", "")]);
    kept.assert(0, &["2,048 bytes in bad sectors"]);
    assert!(!retested.text.contains("bad sectors"), "{retested:?}");
}

#[test]
fn ctrl_c_during_the_test_of_a_hard_disk_leaves_its_files() {
    let c = Disk::blank(30 << 30).mkfs(&["-F", "32", "-s", "64"]);
    c.file("KEPT.TXT", "kept");
    let lines = ["FORMAT C: /Y /C", "IF ERRORLEVEL 3 IF NOT ERRORLEVEL 4 ECHO Stopped"];
    let machine = PcSetup::boot(&Disk::system()).ide(&c).start_with(&lines);
    assert_eq!(machine.wait_for_screen("percent").press("ctrl-c").finish(), Ending::Finished);
    assert!(machine.screen().contains("Stopped"));
    assert_eq!(c.text("KEPT.TXT"), "kept");
}
