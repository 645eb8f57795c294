//! Faults in the copies of the FAT, the boot sector and FSInfo; and devices that fail.

use crate::specimen::{NOW, Specimen, byte_of, on_each_type};
use fat::dirent::ShortEntry;
use fat::{Cluster, Link, check};
use vfs::{Error, FatType, FileSystem, ShortName};

#[test]
fn either_copy_of_the_fat_is_restored_from_the_other() {
    for copy in [0, 1] {
        on_each_type(|volume| {
            volume.patch(byte_of(volume.regions.fat(copy)) + 12, &[0; 100]);
            assert_eq!(volume.expect(&[("differing FAT sectors", 1)]), volume.original);
        });
    }
}

#[test]
fn an_older_copy_of_the_fat_does_not_hide_new_files() {
    on_each_type(|mut volume| {
        let (second, mut older) = (volume.regions.fat(1), [0; 512]);
        volume.disk.image().read(second, &mut older);
        (0..20).for_each(|number| volume.add(&format!("SUB/G{number}"), Some(0)));
        volume.link(volume.chain("ONE.BIN")[3], Link::Next(Cluster(100)));
        volume.patch(byte_of(second), &older);
        volume.repair();
        assert_eq!(volume.files(), volume.original);
    });
}

#[test]
fn a_wrong_count_or_signature_in_fs_info_is_mended() {
    for offset in [0, 484, 488, 510] {
        let volume = Specimen::new(FatType::Fat32);
        volume.patch(512 + offset, &[7]);
        assert_eq!(volume.expect(&[("wrong FSInfo sectors", 1)]), volume.original);
    }
}

#[test]
fn an_unknown_free_count_is_no_fault() {
    let volume = Specimen::new(FatType::Fat32);
    volume.patch(512 + 488, &[0xFF; 4]);
    assert!(volume.check().is_clean() && volume.fsck().is_ok());
}

#[test]
fn the_boot_sector_gets_the_label_that_the_root_has() {
    on_each_type(|volume| {
        let mut mounted = volume.mount();
        mounted.set_label(Some(ShortName(*b"IN THE ROOT")), NOW).unwrap();
        volume.patch(if volume.regions.fat_type == FatType::Fat32 { 71 } else { 43 }, b"OTHER");
        volume.expect(&[("invalid entries", 1)]);
        assert_eq!(volume.mount().info().unwrap().label.unwrap().0.0, *b"IN THE ROOT");
    });
}

#[test]
fn the_marks_of_a_volume_that_was_not_put_away_are_cleared() {
    let volume = Specimen::new(FatType::Fat16);
    volume.patch(37, &[1]);
    volume.link(Cluster(1), Link::Next(Cluster(0x7FFF)));
    volume.link(Cluster(0), Link::Free);
    assert_eq!(volume.expect(&[("invalid entries", 3)]), volume.original);
}

#[test]
fn a_repair_that_is_cut_short_anywhere_harms_nothing_and_can_be_repeated() {
    let damaged = Specimen::new(FatType::Fat12);
    damaged.edit("SUB/F3", ShortEntry::mark_deleted);
    damaged.link(damaged.chain("ONE.BIN")[1], Link::Next(damaged.chain("TWO.BIN")[1]));
    let mut expected = damaged.original_but(&[("SUB/F3", None), ("ONE.BIN", None)]);
    expected.retain(|_, contents| contents.is_some());
    for sectors in 0.. {
        let mut volume = damaged.copy();
        volume.disk.drive().power_left = Some(sectors);
        let result = check::run(&mut volume.disk, Some(NOW));
        volume.disk.drive().power_left = None;
        volume.repair();
        let files = volume.files();
        assert!(
            expected.iter().all(|(path, contents)| files[path] == *contents),
            "after {sectors}"
        );
        match result {
            Ok(_) => break,
            Err(error) => assert!(matches!(error, Error::Device(_))),
        }
    }
}
