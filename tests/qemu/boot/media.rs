//! Every kind of disk boots, on every kind of BIOS.

use super::{KERNEL, assert_probe_starts, probe, with_probe, with_quirks};
use crate::harness::{Disk, Fat12, Fat16, Fat32, PcSetup, assemble};
use boot_chain::kernel_file::with_unpacker;

const FLOPPY: u8 = 0;
const HARD_DISK: u8 = 0x80;

#[test]
fn floppies_of_every_size_boot_track_by_track() {
    for kib in [360, 720, 1200, 1440, 2880] {
        let disk = with_probe(Disk::floppy(kib));
        disk.assert_clean();
        assert_probe_starts(with_quirks(PcSetup::boot(&disk), &[]), FLOPPY, 0);
    }
}

#[test]
fn partitions_of_every_fat_type_boot_by_lba_and_by_chs() {
    for fat in [Fat12, Fat16, Fat32] {
        let disk = with_probe(Disk::hard(fat));
        disk.assert_clean();
        assert_probe_starts(PcSetup::boot(&disk), HARD_DISK, 63);
        assert_probe_starts(with_quirks(PcSetup::boot(&disk), &["NO_LBA"]), HARD_DISK, 63);
    }
}

#[test]
fn a_disk_without_partitions_boots_whatever_geometry_its_boot_sector_claims() {
    let disk = with_probe(Disk::blank(32 << 20).mkfs(&["-g", "4/17"]));
    assert_probe_starts(with_quirks(PcSetup::boot(&disk), &["NO_LBA"]), HARD_DISK, 0);
}

#[test]
fn the_active_partition_boots_even_beyond_the_reach_of_chs() {
    let disk = Disk::blank(10 << 30).sfdisk("63,65536,6\n20000000,140000,c,*");
    let disk = with_probe(disk.partition(2).mkfs(&["-F", "32", "-s", "1"]));
    assert_probe_starts(PcSetup::boot_on(&disk, "if=virtio"), HARD_DISK, 20_000_000);
}

#[test]
fn chs_reaches_past_cylinder_255() {
    let disk = Disk::blank(500 << 20).sfdisk("900000,65536,6,*");
    let disk = with_probe(disk.partition(1).formatted(Fat16));
    assert_probe_starts(with_quirks(PcSetup::boot(&disk), &["NO_LBA"]), HARD_DISK, 900_000);
}

#[test]
fn a_volume_with_large_sectors_boots() {
    let disk = with_probe(Disk::blank(32 << 20).mkfs(&["-S", "2048", "-s", "2"]));
    assert_probe_starts(PcSetup::boot(&disk), HARD_DISK, 0);
}

#[test]
fn scattered_system_files_late_in_the_directory_boot() {
    let fat16 = Disk::blank(8 << 20).mkfs(&["-F", "16", "-s", "1"]);
    let fat32 = Disk::blank(40 << 20).mkfs(&["-F", "32", "-s", "1"]);
    for (disk, drive) in [(Disk::floppy(1440), FLOPPY), (fat16, HARD_DISK), (fat32, HARD_DISK)] {
        scatter_free_space(&disk);
        let disk = disk.with_loader();
        disk.file(KERNEL, probe());
        for file in ["::FERRODOS.LDR", "::FERRODOS.SYS"] {
            assert!(disk.mtools("mshowfat", &[file]).matches('<').count() > 10, "{file}");
        }
        assert_probe_starts(PcSetup::boot(&disk), drive, 0);
    }
}

/// Leaves 60 names in the root directory, and gaps of one cluster between their files.
fn scatter_free_space(disk: &Disk) {
    const FAT32_NEXT_FREE: u64 = 512 + 492;
    let folder = tempfile::tempdir().unwrap();
    let names = (0..60).flat_map(|number| [format!("{number}.KEE"), format!("{number}.DEL")]);
    let paths: Vec<_> = names.map(|name| format!("{}/{name}", folder.path().display())).collect();
    paths.iter().for_each(|path| std::fs::write(path, "x").unwrap());
    disk.mtools("mcopy", &paths.iter().map(String::as_str).chain(["::"]).collect::<Vec<_>>());
    // Emptied files keep their slots.
    for number in 0..60 {
        disk.file(&format!("{number}.DEL"), "");
    }
    if disk.bytes(512, 4) == b"RRaA" {
        disk.patch(FAT32_NEXT_FREE, &2u32.to_le_bytes());
    }
}

#[test]
fn failed_reads_are_tried_again_after_a_reset() {
    let (floppy, hard) = (with_probe(Disk::floppy(1440)), with_probe(Disk::hard(Fat16)));
    assert_probe_starts(with_quirks(PcSetup::boot(&floppy), &["FLAKY"]), FLOPPY, 0);
    assert_probe_starts(with_quirks(PcSetup::boot(&hard), &["FLAKY"]), HARD_DISK, 63);
}

#[test]
fn a_486_with_4_mib_and_a20_off_is_enough() {
    let pc = PcSetup::boot(&with_probe(Disk::floppy(1440)));
    let pc = pc.args(&["-M", "isapc", "-cpu", "486", "-m", "4"]);
    assert_probe_starts(with_quirks(pc, &["A20_OFF"]), FLOPPY, 0);
}

/// The probe is mostly noise, which takes the longest runs of literals that a step can have.
#[test]
fn a_kernel_file_that_unpacks_itself_starts_as_a_plain_one_does() {
    let unpacker = boot_install::built_stages!("unpacker");
    let stream = lz::compress(&assemble(include_str!("probe.asm"))).unwrap();
    let disk = Disk::hard(Fat16).with_loader();
    disk.file(KERNEL, with_unpacker(unpacker, &stream).unwrap());
    assert_probe_starts(PcSetup::boot(&disk), HARD_DISK, 63);
}

#[test]
fn the_real_system_boots_from_every_kind_of_disk() {
    let floppies = [360, 720, 1200, 1440, 2880].map(Disk::floppy);
    for disk in floppies.into_iter().chain([Fat12, Fat16, Fat32].map(Disk::hard)) {
        let disk = disk.bootable();
        PcSetup::boot(&disk).run(&["ECHO up> UP.TXT"]);
        assert_eq!(disk.text("UP.TXT"), "up\r\n");
    }
}
