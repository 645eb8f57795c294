use super::{contents, run};
use crate::harness::{Disk, Fat16};
use ferrodos::system::STAGES;

/// QEMU gives such a disk 16 heads and 63 sectors, so a cylinder has 1,008.
fn blank() -> Disk {
    Disk::blank(100 << 20)
}

#[test]
fn switches_create_activate_and_delete_partitions() {
    let (first, second) = (blank(), Disk::blank(10 << 30));
    let [made, large, active, deleted, status] = run(
        |pc| pc.ide(&first).ide(&second),
        [
            ("FDISK /PRI:10 /PRI:40 /EXT /LOG:5 /LOG:5 /LOG", ""),
            ("FDISK 2 /PRI", ""),
            ("FDISK /ACT:2", ""),
            ("FDISK /DEL:5 /DEL:7", "Y\n"),
            ("FDISK /STATUS", ""),
        ],
    );
    made.assert(0, &["1 C: active primary FAT12 10", "You MUST restart"]);
    large.assert(0, &["Fixed disk 2: 10240 Mbytes"]);
    active.assert(0, &["2 C: active primary FAT16 40"]);
    deleted.assert(0, &["Data in the deleted partition will be lost"]);
    status.assert(0, &["3 extended 49 5 E: logical FAT12 5", "1 D: active primary FAT32"]);
    assert_eq!(
        first.partitions(),
        [
            "1:start=63,size=21105,type=1",
            "2:start=21168,size=82656,type=6,bootable",
            "3:start=103824,size=100800,type=5",
            "5:start=114975,size=11025,type=1",
        ]
    );
    assert_eq!(second.partitions(), ["1:start=63,size=20964762,type=c,bootable"]);
    assert_eq!(first.bytes(0, STAGES.master_record.len()), STAGES.master_record);
}

#[test]
fn the_menu_does_the_same_and_survives_wrong_answers() {
    let disk = blank();
    let answers = "x\n9\n1\n3\n1\n1\nN\n999\n1\n1\nN\n20\n1\n1\nY\n2\n2\n3\n1\nN\n5\n4\n4\n\n";
    let [menu] = run(|pc| pc.ide(&disk), [("FDISK", answers)]);
    menu.assert(
        0,
        &[
            "No partitions defined",
            "Please enter a number",
            "Invalid entry",
            "Cannot create Logical DOS Drive without",
            "exceeds the maximum available space",
            "There is no fixed disk 4",
            "You MUST restart",
        ],
    );
    let expected = ["1:start=63,size=41265,type=4", "2:start=41328,size=163296,type=6,bootable"];
    assert_eq!(disk.partitions(), expected);
}

#[test]
fn a_refused_or_declined_change_writes_nothing() {
    let (used, whole) = (Disk::hard(Fat16), Disk::blank(8 << 20).mkfs(&[]));
    let gpt = Disk::blank(8 << 20).sfdisk("label: gpt\n,,L");
    let before = [&used, &whole, &gpt].map(contents);
    let [full, half, declined, unanswered, unpartitioned, no_table, guid, absent] = run(
        |pc| pc.ide(&used).ide(&whole).ide(&gpt),
        [
            ("FDISK /PRI:5", ""),
            ("FDISK /DEL:1 /PRI:500 /Y", ""),
            ("FDISK /DEL:1", "N\n"),
            ("FDISK /DEL:1", ""),
            ("FDISK 2 /PRI", "N\n"),
            ("FDISK 2 /MBR", ""),
            ("FDISK 3 /DEL:1 /Y", ""),
            ("FDISK 4 /PRI", ""),
        ],
    );
    full.assert(1, &["exceeds the maximum available space"]);
    half.assert(1, &["exceeds the maximum available space"]);
    declined.assert(1, &["WARNING!"]);
    unanswered.assert(1, &["WARNING!"]);
    unpartitioned.assert(1, &["The disk has no partitions, but is not blank"]);
    no_table.assert(1, &["The disk has no partition table"]);
    guid.assert(1, &["GUID partition table"]);
    absent.assert(1, &["There is no fixed disk 4"]);
    assert!([&used, &whole, &gpt].map(contents) == before);
}

#[test]
fn a_machine_without_hard_disks_is_told_so() {
    let [status] = run(|pc| pc, [("FDISK /STATUS", "")]);
    status.assert(1, &["No fixed disks present"]);
}

/// That such a partition is C: was recorded from MS-DOS 6.22 and 7.10.
#[test]
fn a_partition_with_an_odd_flag_is_formatted_and_boots_and_its_table_stays() {
    let disk = blank().sfdisk("63,,6");
    let volume = disk.partition(1).formatted(Fat16);
    volume.file("OLD.TXT", "old text");
    disk.patch(446, &[0x81]);
    let table = disk.bytes(440, 72);
    let [typed, status, mbr, format] = run(
        |pc| pc.ide(&disk),
        [
            ("TYPE C:OLD.TXT", ""),
            ("FDISK /STATUS", ""),
            ("FDISK /MBR", ""),
            ("FORMAT C: /Q /S /Y", ""),
        ],
    );
    typed.assert(0, &["old text"]);
    status.assert(0, &["1 C: active primary FAT16"]);
    mbr.assert(0, &[]);
    format.assert(0, &["System transferred"]);
    assert_eq!(disk.bytes(440, 72), table);
    super::assert_boots(&volume);
}

#[test]
fn a_letter_from_before_the_disk_was_divided_does_not_reach_its_table() {
    let disk = Disk::blank(8 << 20).mkfs(&[]);
    let [fdisk, format, sys] =
        run(|pc| pc.ide(&disk), [("FDISK /PRI /Y", ""), ("FORMAT C: /Q /Y", ""), ("SYS C:", "")]);
    fdisk.assert(0, &["You MUST restart"]);
    format.assert(4, &["Drive C: holds the partition table"]);
    sys.assert(1, &["Drive C: holds the partition table"]);
    assert_eq!(disk.partitions(), ["1:start=63,size=16065,type=1,bootable"]);
}
