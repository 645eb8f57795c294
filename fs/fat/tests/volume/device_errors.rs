//! Fails each read and each write of every kind of change in turn; then Retry, Fail and Ignore.

use crate::changes::{self, Change};
use crate::support::judges::{assert_clean, check};
use crate::support::snapshot::{self, Snapshot, assert_same};
use crate::support::{Driver, Op, Shape, images, pattern};
use fat::test_disk::{DriveState, Image};
use fat::{Cluster, Regions};
use vfs::{Area, DeviceError, Error, Fault, FileSystem, Lba, RawVolume};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Failure {
    Read,
    Write,
    /// Every request fails from some sector on, so that nothing can be undone until it is over.
    Outage,
}

impl Failure {
    fn arm(self, drive: &mut DriveState, after: u32) {
        match self {
            Failure::Read => drive.failing_read = Some(after),
            Failure::Write => drive.failing_write = Some(after),
            Failure::Outage => drive.power_left = Some(u64::from(after) + 1),
        }
    }

    /// Ends the failure, and says whether it had come.
    fn disarm(drive: &mut DriveState) -> bool {
        let waiting = drive.failing_read.take().or(drive.failing_write.take()).is_some();
        drive.power_left.take().is_none_or(|left| left == 0) && !waiting
    }
}

fn sizes(image: &Image) -> Vec<(String, Option<usize>)> {
    let size = |(path, contents): (_, Option<Vec<u8>>)| (path, contents.map(|bytes| bytes.len()));
    snapshot::of_image(image).into_iter().map(size).collect()
}

/// Makes the change with one failure, and retries the call that meets it. False if none came.
fn survives(change: &Change, failure: Failure, after: u32, expected: &Snapshot) -> bool {
    let mut driver = Driver::new(change.before.clone());
    failure.arm(&mut driver.disk.drive(), after);
    let mut reported = false;
    for op in &change.ops {
        let before = driver.disk.image();
        let Err(error) = driver.apply(op) else { continue };
        println!("{}: {failure:?} {after} in {op:?}", change.name);
        let Error::Device(fault) = error else { panic!("{error:?}") };
        assert!(failure == Failure::Outage || fault.writing == (failure == Failure::Write));
        reported = Failure::disarm(&mut driver.disk.drive());
        if failure != Failure::Outage {
            assert_eq!(check(&driver.disk.image()), check(&before));
            assert_eq!(sizes(&driver.disk.image()), sizes(&before));
        }
        driver.apply(op).unwrap();
    }
    let came = reported || Failure::disarm(&mut driver.disk.drive());
    // A read has second chances: without its neighbours, or from the other FAT.
    // So has the freeing of a removed file at its close, which the next call finishes.
    let retried = failure != Failure::Write || change.name == "remove an open file";
    assert!(reported || !came || retried, "{}: unreported", change.name);
    assert_same(&snapshot::take(&mut driver.volume).unwrap(), expected);
    assert_same(&snapshot::of_image(&driver.disk.image()), expected);
    let report = check(&driver.disk.image());
    assert!(report.is_clean(), "{report:?}");
    assert_eq!(driver.free_clusters(), report.free_clusters);
    came
}

fn every_failure_is_survived(changes: Vec<Change>) {
    for change in changes {
        let mut driver = Driver::new(change.before.clone());
        driver.apply_all(&change.ops);
        let expected = snapshot::of_image(&driver.disk.image());
        for failure in [Failure::Read, Failure::Write, Failure::Outage] {
            let tried = (0..).take_while(|&after| survives(&change, failure, after, &expected));
            assert!(tried.count() > 0, "{}: no {failure:?}", change.name);
        }
    }
}

#[test]
fn every_failure_on_fat12_is_reported_and_undone() {
    every_failure_is_survived(changes::on(Shape::Floppy));
    every_failure_is_survived(changes::on_straddling_entries());
}

#[test]
fn every_failure_on_fat16_is_reported_and_undone() {
    every_failure_is_survived(changes::on(Shape::Fat16));
}

#[test]
fn every_failure_on_fat32_is_reported_and_undone() {
    every_failure_is_survived(changes::on(Shape::Fat32));
}

fn fault<T>(error: DeviceError, area: Area, writing: bool) -> vfs::Result<T> {
    Err(Error::Device(Fault { error, area, writing }))
}

/// A fresh mount of a disk with one file of 16 sectors, and the place of that file.
fn with_file(shape: Shape) -> (Driver, Regions, Lba) {
    let mut driver = Driver::new(shape.image());
    driver.put("FILE", &pattern(1, 0, 8192));
    let regions = images::regions(&driver.disk.image());
    let start = regions.cluster(Cluster(driver.lookup("FILE").unwrap().node));
    (Driver::new(driver.disk.image()), regions, start)
}

#[test]
fn a_write_protected_disk_refuses_changes_and_can_still_be_read() {
    let (mut driver, ..) = with_file(Shape::Floppy);
    driver.disk.drive().write_protected = true;
    assert_eq!(driver.create("NEW"), fault(DeviceError::WriteProtected, Area::Directory, true));
    assert_eq!(driver.remove("FILE"), fault(DeviceError::WriteProtected, Area::Directory, true));
    assert_eq!(driver.lookup("NEW"), Err(Error::NotFound));
    assert_eq!(driver.get("FILE").unwrap(), pattern(1, 0, 8192));
    assert_eq!(driver.volume.flush(), Ok(()));
}

#[test]
fn an_empty_drive_is_not_ready_until_a_disk_is_in_it() {
    let (mut driver, ..) = with_file(Shape::Floppy);
    driver.disk.drive().empty = true;
    assert_eq!(driver.volume.refresh(), fault(DeviceError::NotReady, Area::Boot, false));
    assert_eq!(driver.volume.flush(), Ok(()));
    driver.disk.drive().empty = false;
    assert!(driver.lookup("FILE").is_ok());
}

#[test]
fn a_bad_sector_fails_only_the_reads_that_want_it_and_ignoring_it_gives_zeros() {
    let (mut driver, _, start) = with_file(Shape::Fat16);
    driver.disk.drive().bad_sectors.push(start + 2);
    let file = driver.open("FILE").unwrap();
    assert_eq!(driver.read(file, 0, 1024).unwrap(), pattern(1, 0, 1024));
    assert_eq!(driver.read(file, 0, 8192), fault(DeviceError::BadData, Area::Data, false));

    driver.volume.ignore_data_errors(true);
    let mut expected = pattern(1, 0, 8192);
    expected[1024..1536].fill(0);
    assert_eq!(driver.read(file, 0, 8192).unwrap(), expected);

    driver.volume.ignore_data_errors(false);
    driver.disk.drive().bad_sectors.clear();
    assert_eq!(driver.read(file, 0, 8192).unwrap(), pattern(1, 0, 8192));
}

#[test]
fn ignoring_a_write_error_drops_only_the_bad_sector() {
    let (mut driver, _, start) = with_file(Shape::Fat16);
    driver.disk.drive().bad_sectors.push(start + 2);
    let file = driver.open("FILE").unwrap();
    assert_eq!(
        driver.volume.write(file, 0, &[7; 8192]),
        fault(DeviceError::BadData, Area::Data, true)
    );
    driver.volume.ignore_data_errors(true);
    driver.volume.write(file, 0, &[7; 8192]).unwrap();
    driver.disk.drive().bad_sectors.clear();
    let mut expected = vec![7; 8192];
    expected[1024..1536].copy_from_slice(&pattern(1, 1024, 512));
    assert_eq!(driver.get("FILE").unwrap(), expected);
}

#[test]
fn ignoring_does_not_cover_a_directory() {
    let (mut driver, regions, _) = with_file(Shape::Fat16);
    driver.disk.drive().bad_sectors.push(regions.root);
    driver.volume.ignore_data_errors(true);
    assert_eq!(driver.lookup("FILE"), fault(DeviceError::BadData, Area::Directory, false));
}

#[test]
fn an_unreadable_sector_of_the_fat_is_taken_from_the_other_copy() {
    for shape in [Shape::Floppy, Shape::Fat32] {
        let (mut driver, regions, _) = with_file(shape);
        driver.disk.drive().bad_sectors.push(regions.fat(0));
        assert_eq!(driver.get("FILE").unwrap(), pattern(1, 0, 8192));
    }
}

#[test]
fn a_file_closed_after_a_failed_commit_stays_as_it_was() {
    let (mut driver, regions, _) = with_file(Shape::Fat16);
    let (free, file) = (driver.free_clusters(), driver.open("FILE").unwrap());
    driver.volume.write(file, 8192, &[7; 5000]).unwrap();
    driver.disk.drive().bad_sectors.push(regions.fat(1));
    assert_eq!(driver.volume.commit(file, None), fault(DeviceError::BadData, Area::Fat, true));
    driver.volume.close(file).unwrap();
    assert_eq!(driver.get("FILE").unwrap(), pattern(1, 0, 8192));
    assert_eq!(driver.free_clusters(), free);
    assert_clean(&driver.disk.image());
}

#[test]
fn a_change_that_cannot_be_undone_is_hidden_and_holds_up_other_writes() {
    let (mut driver, regions, _) = with_file(Shape::Fat16);
    driver.lookup("FILE").unwrap();
    driver.disk.drive().bad_sectors.push(regions.root);
    assert_eq!(driver.make_dir("NEW"), fault(DeviceError::BadData, Area::Directory, true));
    assert_eq!(driver.lookup("NEW"), Err(Error::NotFound));
    assert_eq!(driver.volume.set_serial(1), fault(DeviceError::BadData, Area::Directory, true));
    assert!(driver.volume.write_back().is_err());
    assert_eq!(driver.volume.write_back(), Ok(()), "repair tools get their turn");
}

#[test]
fn a_long_chain_whose_freeing_fails_midway_is_freed_by_the_next_change() {
    let mut driver = Driver::new(Shape::Fat32.image());
    let file = driver.create_open("LONG");
    driver.volume.set_size(file, 6 << 20).unwrap();
    driver.finish(file);
    for after in 0..12 {
        let mut driver = Driver::new(driver.disk.image());
        driver.disk.drive().failing_write = Some(after);
        let removed = driver.remove("LONG").is_ok();
        assert_eq!(driver.lookup("LONG").is_err(), removed);
        driver.disk.drive().failing_write = None;
        driver.apply_all(&[Op::Create("NEXT".into())]);
        assert!(check(&driver.disk.image()).is_clean());
    }
}
