//! Images as other systems make them open whole, and take a new file.

use crate::support::images::{self, blank_file, mkfs};
use crate::support::judges::{assert_clean, check, run, save};
use crate::support::snapshot::{self, Snapshot, assert_same};
use crate::support::{Driver, SMALL_CACHE, Shape, pattern};
use fat::partition::{Partition, Scheme, letter_order};
use fat::test_disk::{Image, TestDisk};
use tempfile::NamedTempFile;
use vfs::{Error, FatType, FileSystem, Geometry, Lba, RawVolume, ShortName};

/// Has mtools put some files on an image, and returns it with them.
fn filled_by_mtools(file: &NamedTempFile) -> (Image, Snapshot) {
    let source = tempfile::tempdir().unwrap();
    let top = source.path().join("Top folder");
    std::fs::create_dir(&top).unwrap();
    let mut expected = Snapshot::from([("Top folder".into(), None)]);
    for (seed, name) in (0..).zip(["PLAIN.TXT", "lower.txt", "über.txt", "A long name €.text"]) {
        let contents = pattern(seed, 0, u32::from(seed) * 5000);
        std::fs::write(top.join(name), &contents).unwrap();
        expected.insert(format!("Top folder/{name}"), Some(contents));
    }
    run("mcopy", ["-s", "-i", file.path().to_str().unwrap(), top.to_str().unwrap(), "::"]);
    (images::load(file.path()), expected)
}

/// Returns the image with one more file.
fn opens_whole(image: Image, expected: &Snapshot) -> Image {
    let mut driver = Driver::new(image);
    assert_same(&snapshot::take(&mut driver.volume).unwrap(), expected);
    driver.put("Top folder/Ours.bin", &pattern(9, 0, 40_000));
    assert_eq!(
        Driver::new(driver.disk.image()).get("TOPFOL~1/OURS.BIN").unwrap(),
        pattern(9, 0, 40_000)
    );
    driver.disk.image()
}

#[test]
fn images_from_mkfs_open_whole() {
    for (kib, options, fat_type) in [
        (360, "", FatType::Fat12),
        (2880, "-n LABEL", FatType::Fat12),
        (16_000, "-F 12 -s 16 -f 1", FatType::Fat12),
        (8000, "-F 12 -S 4096 -s 1", FatType::Fat12),
        (20_000, "-F 16 -S 1024 -s 2 -R 8 -r 64", FatType::Fat16),
        (300_000, "-F 16 -s 128", FatType::Fat16),
        (300_000, "-F 32 -s 8 -n LABEL", FatType::Fat32),
        (300_000, "-F 32 -S 4096 -s 1", FatType::Fat32),
    ] {
        let (image, expected) = filled_by_mtools(&save(&mkfs(kib, options)));
        assert_eq!(images::regions(&image).fat_type, fat_type);
        assert_clean(&opens_whole(image, &expected));
    }
}

#[test]
fn a_fat32_volume_with_too_few_clusters_opens_as_mkfs_meant_it() {
    let mut driver = Driver::new(mkfs(8000, "-F 32 -s 1"));
    driver.put("FILE", b"text");
    assert_eq!(driver.volume.layout().unwrap().fat_type, FatType::Fat32);
    run("fsck.fat", ["-n", save(&driver.disk.image()).path().to_str().unwrap()]);
}

#[test]
fn floppies_from_mformat_open_whole_and_tell_the_drive_their_shape() {
    let shapes = [(160, 1, 8), (320, 2, 8), (360, 2, 9), (720, 2, 9), (1200, 2, 15), (2880, 2, 36)];
    for (kib, heads, sectors_per_track) in shapes {
        let file = blank_file(kib);
        run("mformat", ["-f", &kib.to_string(), "-i", file.path().to_str().unwrap(), "::"]);
        let (image, expected) = filled_by_mtools(&file);
        let mut driver = Driver::new(opens_whole(image, &expected));
        assert_clean(&driver.disk.image());
        driver.disk.drive().removable = true;
        driver.volume.refresh().unwrap();
        let cylinders = kib as u32 * 2 / u32::from(heads * sectors_per_track);
        assert_eq!(
            driver.disk.drive().geometry,
            Some(Geometry { cylinders, heads, sectors_per_track })
        );
    }
}

#[test]
fn dos_1_disks_are_known_by_their_media_byte() {
    for kib in [160, 180, 320, 360] {
        let file = blank_file(kib);
        run("mformat", ["-f", &kib.to_string(), "-i", file.path().to_str().unwrap(), "::"]);
        let (mut image, expected) = filled_by_mtools(&file);
        let boot_code = [0x29; 512];
        image.write(Lba(0), &boot_code);
        let mut driver = Driver::new(opens_whole(image, &expected));
        driver.volume.set_label(Some(ShortName(*b"OLD DISK   ")), Default::default()).unwrap();
        assert_eq!(driver.volume.set_serial(1), Err(Error::Denied));
        assert_eq!(images::sector(&driver.disk.image(), Lba(0)), boot_code);
        assert!(check(&driver.disk.image()).is_clean());
    }
}

#[test]
fn the_texts_and_signatures_of_a_boot_sector_do_not_matter() {
    let (image, expected) = filled_by_mtools(&save(&Shape::Floppy.image()));
    let patches: [(u64, &[u8]); 5] =
        [(510, &[0, 0]), (0, &[0; 11]), (54, b"FAT16   "), (43, &[0xFF; 19]), (28, &[0xCD; 34])];
    for (offset, bytes) in patches {
        let mut image = image.clone();
        image.patch(offset, bytes);
        opens_whole(image, &expected);
    }
}

#[test]
fn the_primary_and_logical_partitions_of_sfdisk_open_whole() {
    let file = blank_file(12_000);
    let path = file.path().to_str().unwrap();
    let script = r#"printf '2048,2880,1\n6144,,5\n8192,2880,1\n14336,2880,1\n' | sfdisk "$0""#;
    run("sh", ["-c", script, path]);
    let (volume, expected) = filled_by_mtools(&save(&Shape::Floppy.image()));
    let mut image = images::load(file.path());
    [2048, 8192, 14_336].into_iter().for_each(|start| image.write(Lba(start), &volume.to_bytes()));

    let mut disk = TestDisk::from(image);
    let partitions = letter_order(&[Scheme::read(&mut disk).unwrap()]);
    assert_eq!(partitions.len(), 3);
    for (_, extent) in partitions {
        let mut volume = fat::Volume::new(Partition::new(&mut disk, extent), SMALL_CACHE);
        assert_same(&snapshot::take(&mut volume).unwrap(), &expected);
    }
}

#[test]
fn the_fat_type_changes_at_4085_and_65525_clusters() {
    let types = [4084, 4085, 65_524, 65_525].map(fat::bpb::fat_type_for);
    assert_eq!(types, [FatType::Fat12, FatType::Fat16, FatType::Fat16, FatType::Fat32]);
}
