//! How often the device is asked: a request costs more than anything else that a call does.

use crate::support::{Driver, images, pattern};
use fat::test_disk::Request;
use vfs::FileSystem;

/// A mounted volume whose root and FAT have been read.
fn warm(options: &str) -> Driver {
    let mut driver = Driver::with_cache(images::mkfs(140_000, options), 2 << 20);
    driver.put("WARM", b"up");
    driver.disk.take_log();
    driver
}

/// The reads and the writes since the last count.
fn count(driver: &Driver) -> (usize, usize) {
    let log = driver.disk.take_log();
    let reads = log.iter().filter(|request| matches!(request, Request::Read { .. })).count();
    (reads, log.len() - reads)
}

#[test]
fn a_small_file_costs_one_write_for_each_sector_that_changes() {
    for (options, fs_info) in [("-F 16", 0), ("-F 32 -s 2", 1)] {
        let mut driver = warm(options);
        driver.put("SMALL", &[1; 100]);
        assert_eq!(count(&driver), (0, 5 + fs_info), "entry, data, two FATs, entry");
        let file = driver.open("SMALL").unwrap();
        assert_eq!(driver.read(file, 0, 100).unwrap(), [1; 100]);
        driver.finish(file);
        assert_eq!(count(&driver), (0, 0));
        driver.rename("SMALL", "OTHER").unwrap();
        assert_eq!(count(&driver), (0, 1));
        driver.remove("OTHER").unwrap();
        assert_eq!(count(&driver), (0, 3 + fs_info), "entry, two FATs");
    }
}

#[test]
fn small_writes_are_merged_and_small_reads_are_read_ahead() {
    let (mut driver, offsets) = (warm("-F 16"), (0..640_000).step_by(100));
    let file = driver.create_open("FILE");
    for offset in offsets.clone() {
        driver.volume.write(file, offset, &pattern(1, offset, 100)).unwrap();
    }
    driver.finish(file);
    assert_eq!(count(&driver), (0, 1 + 10 + 3), "entry, data, then two FATs and entry");

    let mut driver = Driver::with_cache(driver.disk.image(), 2 << 20);
    let file = driver.open("FILE").unwrap();
    count(&driver);
    for offset in offsets {
        assert_eq!(driver.read(file, offset, 100).unwrap(), pattern(1, offset, 100));
    }
    assert_eq!(count(&driver), (1 + 3 + 10, 0), "the FAT, three growing reads, then full ones");
}

#[test]
fn a_large_transfer_is_one_request() {
    let (mut driver, data) = (warm("-F 16"), pattern(1, 0, 1 << 20));
    let file = driver.create_open("FILE");
    count(&driver);
    driver.volume.write(file, 0, &data).unwrap();
    assert_eq!(count(&driver), (0, 1));
    assert!(driver.read(file, 0, 1 << 20).unwrap() == data);
    assert_eq!(count(&driver), (1, 0));
}

#[test]
fn a_program_that_is_run_again_comes_from_the_cache() {
    let mut driver = warm("-F 16");
    driver.put("PROGRAM.EXE", &pattern(1, 0, 100_000));
    driver.get("PROGRAM.EXE").unwrap();
    count(&driver);
    assert_eq!(driver.get("PROGRAM.EXE").unwrap(), pattern(1, 0, 100_000));
    assert_eq!(count(&driver), (0, 0));
}

#[test]
fn scattered_records_and_many_small_files_stay_cached_while_there_is_room() {
    let mut driver = warm("-F 16");
    driver.put("TABLE.DBF", &pattern(1, 0, 4 << 20));
    let file = driver.open("TABLE.DBF").unwrap();
    let read_records = |driver: &mut Driver| {
        for offset in (0..200).map(|record| record * 77 % 200 * 20_480) {
            assert_eq!(driver.read(file, offset, 100).unwrap(), pattern(1, offset, 100));
        }
    };
    read_records(&mut driver);
    count(&driver);
    read_records(&mut driver);
    assert_eq!(count(&driver), (0, 0));

    let names: Vec<_> = (0..200).map(|number| format!("{number}.H")).collect();
    names.iter().for_each(|name| driver.put(name, name.as_bytes()));
    count(&driver);
    names.iter().for_each(|name| assert_eq!(driver.get(name).unwrap(), name.as_bytes()));
    assert_eq!(count(&driver), (0, 0));
}
