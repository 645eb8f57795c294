//! Floppies that are swapped, and sectors that are rewritten behind the volume's back.

use crate::support::driver::{NOW, metadata};
use crate::support::judges::assert_clean;
use crate::support::{Driver, Shape, images, pattern};
use fat::Link;
use fat::test_disk::Image;
use vfs::{
    Attributes, BlockDevice, DirId, Error, FileId, FileSystem, Geometry, Media, Name, RawVolume,
};

/// All of these have the same serial number.
fn floppy_with(path: &str, size: u32) -> Image {
    let mut driver = Driver::new(Shape::Floppy.image());
    driver.put(path, &pattern(1, 0, size));
    driver.disk.image()
}

/// A floppy whose one file has grown in memory.
fn with_unwritten_data() -> (Driver, FileId) {
    let mut driver = Driver::new(floppy_with("FIRST", 600));
    assert_eq!(driver.volume.refresh(), Ok(Media::Changed));
    let file = driver.open("FIRST").unwrap();
    driver.volume.write(file, 600, &pattern(1, 600, 1400)).unwrap();
    (driver, file)
}

fn assert_completes(mut driver: Driver, file: FileId) {
    driver.finish(file);
    assert_eq!(Driver::new(driver.disk.image()).get("FIRST").unwrap(), pattern(1, 0, 2000));
    assert_clean(&driver.disk.image());
}

#[test]
fn one_disks_data_is_never_written_to_another() {
    let mut lookalike = Driver::new(floppy_with("FIRST", 600));
    lookalike.put("EXTRA", b"all that tells it from the first");
    let others = [
        floppy_with("OTHER", 600),
        lookalike.disk.image(),
        Shape::Floppy.image(),
        Image::new(2880),
    ];
    for other in others {
        let (mut driver, file) = with_unwritten_data();
        let first = driver.disk.swap(other.clone());
        assert_eq!(driver.volume.commit(file, None), Err(Error::WrongDisk));
        assert_eq!(driver.volume.write(file, 0, b"more"), Err(Error::WrongDisk));
        assert_eq!(driver.read(file, 0, 10), Err(Error::WrongDisk));
        assert_eq!(driver.volume.flush(), Err(Error::WrongDisk));
        assert!(driver.disk.swap(first) == other);
        assert_completes(driver, file);
    }
}

#[test]
fn the_second_disk_can_be_used_while_the_first_is_awaited() {
    let (mut driver, file) = with_unwritten_data();
    let first = driver.disk.swap(floppy_with("OTHER", 3000));
    assert_eq!(driver.volume.refresh(), Ok(Media::Changed));
    assert_eq!(driver.lookup("FIRST"), Err(Error::NotFound));
    driver.put("NEW", &[5; 4000]);
    assert_clean(&driver.disk.swap(first));
    assert_eq!(driver.volume.refresh(), Ok(Media::Changed));
    driver.put("BESIDE", &[6; 4000]);
    assert_completes(driver, file);
}

#[test]
fn entries_of_one_disk_are_refused_on_another_until_a_refresh() {
    let mut driver = Driver::new(floppy_with("FILE", 600));
    let entry = driver.lookup("FILE").unwrap();
    let first = driver.disk.swap(floppy_with("FILE", 9000));
    assert_eq!(driver.volume.remove(&entry), Err(Error::WrongDisk));
    let made = driver.volume.create(DirId::ROOT, Name::Long("NEW"), metadata(Attributes::ARCHIVE));
    assert_eq!(made, Err(Error::WrongDisk));
    driver.disk.swap(first);
    assert_eq!(driver.volume.remove(&entry), Ok(()));
}

#[test]
fn a_disk_that_is_put_back_is_read_afresh() {
    let mut driver = Driver::new(floppy_with("FILE", 600));
    driver.volume.refresh().unwrap();
    assert_eq!(driver.volume.refresh(), Ok(Media::Same));
    driver.lookup("FILE").unwrap();
    let mut elsewhere = Driver::new(driver.disk.image());
    elsewhere.rename("FILE", "RENAMED").unwrap();
    driver.disk.swap(elsewhere.disk.image());
    assert_eq!(driver.volume.refresh(), Ok(Media::Changed));
    assert!(driver.lookup("RENAMED").is_ok());
}

#[test]
fn a_commit_cut_short_by_ejection_succeeds_once_the_disk_is_back() {
    for sectors in 1..6 {
        let (mut driver, file) = with_unwritten_data();
        driver.disk.drive().power_left = Some(sectors);
        assert!(driver.volume.commit(file, None).is_err());
        driver.disk.drive().power_left = None;
        let other = floppy_with("OTHER", 2000);
        let first = driver.disk.swap(other.clone());
        assert_eq!(driver.volume.commit(file, None), Err(Error::WrongDisk));
        assert!(driver.disk.swap(first) == other);
        assert_completes(driver, file);
    }
}

#[test]
fn a_removed_file_is_freed_on_its_own_disk_and_not_on_an_earlier_copy() {
    for copy_stays in [false, true] {
        let copy = floppy_with("FIRST", 600);
        let mut driver = Driver::new(copy.clone());
        let file = driver.open("FIRST").unwrap();
        driver.remove("FIRST").unwrap();
        let own = driver.disk.swap(copy);
        assert_eq!(driver.read(file, 0, 600), Err(Error::WrongDisk));
        if !copy_stays {
            driver.disk.swap(own);
        }
        driver.volume.close(file).unwrap();
        assert_clean(&driver.disk.image());
    }
}

#[test]
fn a_file_can_be_closed_without_its_disk() {
    let (mut driver, file) = with_unwritten_data();
    let first = driver.disk.swap(Shape::Floppy.image());
    assert_eq!(driver.volume.close(file), Ok(()));
    assert_eq!(driver.volume.flush(), Ok(()));
    assert!(first == floppy_with("FIRST", 600) && driver.disk.image() == Shape::Floppy.image());
}

#[test]
fn a_file_that_was_only_read_commits_without_its_disk() {
    let mut driver = Driver::new(floppy_with("FIRST", 600));
    let file = driver.open("FIRST").unwrap();
    driver.disk.swap(Shape::Floppy.image());
    assert_eq!(driver.read(file, 0, 1), Err(Error::WrongDisk));
    assert_eq!(driver.volume.commit(file, None), Ok(()));
}

#[test]
fn a_swap_is_noticed_even_if_a_user_of_the_device_asks_first() {
    let (mut driver, file) = with_unwritten_data();
    driver.disk.swap(Shape::Floppy.image());
    driver.volume.device().media_changed();
    assert_eq!(driver.volume.commit(file, None), Err(Error::WrongDisk));
}

#[test]
fn open_files_outlive_a_raw_write_and_see_it() {
    let (mut driver, file) = with_unwritten_data();
    driver.volume.write_back().unwrap();
    let start = images::regions(&driver.disk.image()).data;
    driver.volume.device().write(start, &[9; 512]).unwrap();
    driver.volume.invalidate();
    assert_eq!(driver.volume.refresh(), Ok(Media::Changed));
    assert_eq!(driver.read(file, 0, 2000).unwrap(), [vec![9; 512], pattern(1, 512, 1488)].concat());
}

#[test]
fn open_files_do_not_outlive_a_format() {
    let (mut driver, file) = with_unwritten_data();
    driver.volume.write_back().unwrap();
    driver.disk.drive().image = Shape::Floppy.image();
    driver.volume.invalidate();
    assert_eq!(driver.volume.write(file, 0, b"late"), Err(Error::WrongDisk));
    assert_eq!(driver.volume.close(file), Ok(()));
}

#[test]
fn the_volume_sees_what_the_checker_mends() {
    let mut image = floppy_with("FIRST", 600);
    images::set_links(&mut image, [(100, Link::End)]);
    let mut driver = Driver::new(image);
    let file = driver.open("FIRST").unwrap();
    driver.volume.write(file, 600, &pattern(1, 600, 1400)).unwrap();
    assert_eq!(driver.volume.check(Some(NOW)).unwrap().lost_clusters, 1);
    assert_eq!(driver.read(file, 0, 2000).unwrap(), pattern(1, 0, 2000));
    assert_eq!(crate::support::snapshot::take(&mut driver.volume).unwrap().len(), 2);
    assert_completes(driver, file);
}

#[test]
fn a_tools_geometry_lasts_until_the_files_need_their_own() {
    let mut driver = Driver::new(Image::default());
    driver.disk.swap(floppy_with("FIRST", 600));
    let file = driver.open("FIRST").unwrap();
    let own = driver.disk.geometry().unwrap();
    let tools = Geometry { sectors_per_track: 9, ..own };

    driver.volume.device().set_geometry(tools);
    driver.volume.refresh().and_then(|_| driver.volume.write_back()).unwrap();
    assert_eq!(driver.disk.geometry(), Some(tools));
    driver.volume.write(file, 600, &pattern(1, 600, 1400)).unwrap();
    assert_eq!(driver.disk.geometry(), Some(own));

    driver.volume.device().set_geometry(tools);
    driver.volume.write_back().unwrap();
    assert_eq!(driver.disk.geometry(), Some(own));
    assert_completes(driver, file);
}
