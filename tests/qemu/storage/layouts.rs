//! Drive letters, large disks and every size of floppy.

use super::{BOTH_WAYS, add_program, noise, system};
use crate::harness::{Disk, Fat12, Fat32, PcSetup};

#[test]
fn partitions_are_lettered_as_in_ms_dos() {
    let first = Disk::blank(40 << 20).sfdisk(
        "2048,8192,1\n12288,8192,1,*\n22528,8192,83\n32768,40960,5\n34816,8192,1\n45056,8192,6\n55296,8192,1",
    );
    let second = Disk::blank(20 << 20).sfdisk("2048,20480,f\n24576,8192,1\n4096,8192,1");
    let volumes = [
        (first.partition(1), "1:1 "),
        (first.partition(2), "1:2 "),
        (first.partition(3), "1:3 "),
        (first.partition(5), "1:5 "),
        (first.partition(7), "1:7 "),
        (second.partition(2), "2:2 "),
        (second.partition(5), "2:5 "),
    ];
    for (volume, name) in volumes {
        volume.formatted(Fat12).file("NAME", name);
    }
    let whole = Disk::blank(4 << 20).formatted(Fat12);
    whole.file("NAME", "3   ");
    let system = system("REM");
    let peek = |letter| format!("open '{letter}:\\NAME'; jc no_{letter}; peek; no_{letter}:;");
    add_program(
        &system,
        "NAMES.COM",
        &format!("answer FAIL;{}", ('C'..='L').map(peek).collect::<String>()),
    );
    let pc = PcSetup::boot(&system).ide(&first).ide(&second).ide(&whole).run(&["NAMES"]);
    // G: is the unformatted partition 6, and there is no L:.
    let expected = "1:2 2:2 3 1:5 1A06 0007 error 0003 1:7 2:5 1:1 error 0003 error 0003";
    assert_eq!(pc.debug().split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn a_32_gib_volume_beyond_the_reach_of_28_bits_works_on_every_driver() {
    // The first file then straddles the last sector that 28 bits reach.
    let start = (1_u64 << 28) - 16_600;
    let disk = Disk::blank(170 << 30).sfdisk(&format!("{start},{},c", 1 << 26));
    let disk = disk.partition(1).mkfs(&["-F", "32", "-s", "64"]);
    disk.file("0.BIN", noise(200_000));
    let machines = [
        ("pc", "if=ide", "REM"),
        ("isapc", "if=ide", "REM"),
        ("pc", "if=virtio", "REM"),
        ("pc", "if=ide", "DISKS=BIOS"),
    ];
    for (round, (machine, bus, config)) in machines.into_iter().enumerate() {
        let (from, to) = (format!("{round}.BIN"), format!("{}.BIN", round + 1));
        let pc = PcSetup::boot(&system(config)).args(&["-M", machine]).drive(&disk, bus);
        let _pc = pc.run(&[&format!("COPY /B C:{from} C:{to}")]);
        assert!(disk.read(&to) == Some(noise(200_000)), "{machine} {bus} {config}");
    }
}

#[test]
fn floppies_of_every_size_are_read_and_written_to_their_end() {
    let dmf = || Disk::blank(1680 << 10).mkfs(&["-g", "2/21", "-M", "0xF0"]);
    let standard = [360, 720, 1200, 2880].map(|kib| (Disk::floppy(kib), kib, BOTH_WAYS.len()));
    // SeaBIOS refuses sectors past the eighteenth.
    for (disk, kib, ways) in standard.into_iter().chain([(dmf(), 1680, 1)]) {
        disk.file("FILLER", vec![0; (kib as usize - 90) << 10]).file("0.BIN", noise(20_000));
        for (round, config) in BOTH_WAYS.into_iter().take(ways).enumerate() {
            let copy = format!("{}.BIN", round + 1);
            let line = format!("COPY /B B:{round}.BIN B:{copy}");
            let _pc = PcSetup::boot(&system(config)).floppy(&disk).run(&[&line]);
            assert!(disk.read(&copy) == Some(noise(20_000)), "{kib} {config}");
        }
        disk.assert_clean();
    }
}

#[test]
fn drives_shows_each_driver_and_volume_without_asking_about_an_empty_drive() {
    let (system, unformatted) = (Disk::system(), Disk::blank(8 << 20).sfdisk("63,,6"));
    let pc = PcSetup::boot(&system).args(&["-drive", "if=floppy,index=1"]);
    let pc = pc.ide(&Disk::hard(Fat32)).ide(&unformatted).run(&["DRIVES > DRIVES.TXT"]);
    let table = system.text("DRIVES.TXT");
    let rows = [
        "A:     floppy       FAT12           1,423 K",
        "B:     floppy       no disk\r\n",
        "C:     ATA DMA      FAT32          64,",
        "D:     ATA DMA      not formatted\r\n",
    ];
    assert!(rows.iter().all(|row| table.contains(row)), "{table}\n{}", pc.screen());
}
