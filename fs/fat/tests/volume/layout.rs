//! Boot sectors that are refused, and where clusters come from.

use crate::support::judges::assert_clean;
use crate::support::{Driver, Shape, images, pattern};
use fat::bpb::{BootSector32, FsInfo};
use fat::direct::Direct;
use fat::test_disk::Image;
use fat::{Cluster, Link};
use vfs::{Error, FileSystem, Invalid, Lba};

fn with_boot_sector(shape: Shape, edit: fn(&mut BootSector32)) -> Image {
    let mut image = shape.image();
    let mut sector = images::sector(&image, Lba(0));
    edit(zerocopy::transmute_mut!(&mut sector));
    image.write(Lba(0), &sector);
    image
}

#[test]
fn each_fault_of_a_bpb_has_its_own_error() {
    let refused = |shape, invalid, edit| {
        let mounted = Driver::new(with_boot_sector(shape, edit)).volume.refresh();
        assert_eq!(mounted, Err(Error::Invalid(invalid)));
    };
    refused(Shape::Floppy, Invalid::SectorSize, |boot| boot.bpb.bytes_per_sector = 0);
    refused(Shape::Floppy, Invalid::SectorSize, |boot| boot.bpb.bytes_per_sector = 768);
    refused(Shape::Floppy, Invalid::ClusterSize, |boot| boot.bpb.sectors_per_cluster = 0);
    refused(Shape::Floppy, Invalid::ClusterSize, |boot| boot.bpb.sectors_per_cluster = 3);
    refused(Shape::Fat16, Invalid::ReservedSectors, |boot| boot.bpb.reserved_sectors = 0);
    refused(Shape::Fat16, Invalid::FatCount, |boot| boot.bpb.fat_count = 0);
    refused(Shape::Fat16, Invalid::FatSize, |boot| boot.bpb.sectors_per_fat = 0);
    refused(Shape::Fat16, Invalid::FatSize, |boot| boot.bpb.sectors_per_fat = 3);
    refused(Shape::Fat16, Invalid::RootDirectory, |boot| boot.bpb.root_entries = 0);
    refused(Shape::Fat16, Invalid::Regions, |boot| boot.bpb.small_sectors = 20);
    refused(Shape::Floppy, Invalid::LargerThanDevice, |boot| boot.bpb.small_sectors = 2881);
    refused(Shape::Fat32, Invalid::RootDirectory, |boot| boot.fat32.root_cluster = 1);
    refused(Shape::Fat32, Invalid::Regions, |boot| boot.fat32.sectors_per_fat = u32::MAX);
    refused(Shape::Fat32, Invalid::Version, |boot| boot.fat32.version = 1);
}

#[test]
fn bad_clusters_are_skipped() {
    let mut image = Shape::Fat16.image();
    images::set_links(&mut image, [(3, Link::Bad), (4, Link::Bad)]);
    let mut driver = Driver::new(image);
    driver.put("FILE", &pattern(1, 0, 1500));
    let mut disk = driver.disk.clone();
    let mut volume = Direct::new(&mut disk, images::regions(&driver.disk.image())).unwrap();
    let links = [2, 3, 4, 5, 6].map(|cluster| volume.link(Cluster(cluster)).unwrap());
    let next = |cluster| Link::Next(Cluster(cluster));
    assert_eq!(links, [next(5), Link::Bad, Link::Bad, next(6), Link::End]);
}

#[test]
fn the_top_four_bits_of_fat32_entries_are_kept() {
    let mut image = Shape::Fat32.image();
    images::edit_fat(&mut image, |fat, _| (3..9).for_each(|cluster| fat[cluster * 4 + 3] = 0xA0));
    let fat = images::regions(&image).fat(0);
    let mut driver = Driver::new(image.clone());
    driver.put("FILE", &pattern(1, 0, 2000));
    assert_eq!(Driver::new(driver.disk.image()).get("FILE").unwrap(), pattern(1, 0, 2000));
    assert_eq!(images::sector(&driver.disk.image(), fat)[12..16], [4, 0, 0, 0xA0]);
    driver.remove("FILE").unwrap();
    assert_eq!(images::sector(&driver.disk.image(), fat), images::sector(&image, fat));
}

#[test]
fn only_the_active_fat_is_used_when_mirroring_is_off() {
    let image = with_boot_sector(Shape::Fat32, |boot| boot.fat32.fat_flags = 0x81);
    let fat = images::regions(&image).fat(0);
    let mut driver = Driver::new(image.clone());
    driver.put("FILE", &pattern(1, 0, 2000));
    assert_eq!(Driver::new(driver.disk.image()).get("FILE").unwrap(), pattern(1, 0, 2000));
    assert_eq!(images::sector(&driver.disk.image(), fat), images::sector(&image, fat));
}

#[test]
fn a_wrong_or_missing_free_count_does_not_limit_the_disk_and_is_put_right() {
    for claimed in [0, FsInfo::UNKNOWN, 1 << 30] {
        let mut image = Shape::Fat32.image();
        image.write(Lba(1), zerocopy::IntoBytes::as_bytes(&FsInfo::new(claimed, 60_000)));
        let mut driver = Driver::new(image);
        driver.put("FILE", &pattern(1, 0, 2000));
        assert_eq!(driver.free_clusters(), images::regions(&driver.disk.image()).clusters - 5);
        driver.remove("FILE").unwrap();
        assert_clean(&driver.disk.image());
    }
}

#[test]
fn a_full_disk_refuses_whole_writes_and_says_what_would_fit() {
    for shape in [Shape::Floppy, Shape::Fat16] {
        let mut driver = Driver::new(shape.image());
        let files = [driver.create_open("ONE"), driver.create_open("TWO")];
        driver.volume.write(files[0], 0, &[1; 700]).unwrap();
        let free = driver.free_clusters() * 512;
        assert_eq!(driver.volume.room(files[1], 100, u32::MAX), Ok(free - 100));
        assert_eq!(driver.volume.write(files[1], free, b"x"), Err(Error::DiskFull));
        assert_eq!((driver.volume.size(files[1]), driver.free_clusters() * 512), (Ok(0), free));

        driver.volume.write(files[1], free - 1, b"x").unwrap();
        assert_eq!(driver.volume.room(files[0], 700, 1000), Ok(324));
        assert_eq!(driver.make_dir("DIR"), Err(Error::DiskFull));
        files.into_iter().for_each(|file| driver.finish(file));
        assert_eq!(driver.get("ONE").unwrap(), [1; 700]);
        assert_clean(&driver.disk.image());
    }
}

#[test]
fn a_directory_that_cannot_grow_is_left_as_it_was() {
    let mut driver = Driver::new(Shape::Floppy.image());
    driver.make_dir("DIR").unwrap();
    (2..16).for_each(|index| driver.put(&format!("DIR/{index}"), b""));
    let all_but_one = (driver.free_clusters() - 1) * 512;
    driver.put("FILLER", &vec![0; all_but_one as usize]);
    let before = driver.disk.image();
    assert_eq!(driver.create(&format!("DIR/{}", "n".repeat(255))), Err(Error::DiskFull));
    assert_eq!(driver.make_dir("DIR/SUB"), Err(Error::DiskFull));
    assert!(driver.disk.image() == before);
    driver.create("DIR/FITS").unwrap();
    assert_clean(&driver.disk.image());
}

#[test]
fn a_full_root_refuses_a_name_but_allows_a_rename() {
    let mut driver = Driver::new(Shape::Floppy.image());
    (0..224).for_each(|index| driver.put(&index.to_string(), b""));
    assert_eq!(driver.make_dir("MORE"), Err(Error::DirectoryFull));
    assert_eq!(driver.rename("7", "A long name"), Err(Error::DirectoryFull));
    driver.rename("7", "SEVEN").unwrap();
    assert_clean(&driver.disk.image());
}
