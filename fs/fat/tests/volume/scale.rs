//! The largest volumes, files and directories, in bounded memory and without scans.

use crate::support::driver::NOW;
use crate::support::heap::peak_of;
use crate::support::judges::{assert_clean, check};
use crate::support::{Driver, SMALL_CACHE, Shape, images, pattern};
use fat::Link;
use fat::test_disk::Request;
use vfs::{Error, FileSystem, RawVolume};

/// What one change may hold beside the cache.
const CHANGE_BYTES: usize = 96 * 1024;

fn sectors_read(driver: &Driver) -> usize {
    let sectors = |request| if let Request::Read { sectors, .. } = request { sectors } else { 0 };
    driver.disk.take_log().into_iter().map(sectors).sum()
}

#[test]
fn a_32_gib_volume_is_used_without_reading_its_fat_and_holds_the_largest_file() {
    let mut driver = Driver::with_cache(images::mkfs(32 << 20, "-F 32 -s 64"), 1 << 20);
    let free = driver.free_clusters();
    assert!(free > 1_000_000);
    driver.put("SMALL", b"text");
    assert!(sectors_read(&driver) < 64);

    let file = driver.create_open("HUGE");
    driver.volume.write(file, u32::MAX - 3, b"end").unwrap();
    assert_eq!(driver.volume.write(file, u32::MAX, b"!"), Err(Error::TooLarge));
    assert_eq!(driver.volume.room(file, u32::MAX - 1, 10), Ok(1));
    driver.finish(file);

    let mut driver = Driver::new(driver.disk.image());
    let file = driver.open("HUGE").unwrap();
    assert_eq!(driver.volume.size(file), Ok(u32::MAX));
    assert_eq!(driver.read(file, u32::MAX - 5, 100).unwrap(), b"\0\0end");
    driver.volume.close(file).unwrap();
    assert!(check(&driver.disk.image()).is_clean());
    driver.remove("HUGE").unwrap();
    assert_eq!(driver.free_clusters(), free - 1);
}

#[test]
fn a_directory_fills_to_65536_slots_and_then_refuses() {
    let mut driver = Driver::with_cache(images::mkfs(20_000, "-F 16 -s 8"), 3 << 20);
    driver.make_dir("DIR").unwrap();
    for index in 2..65_536 {
        driver.create(&format!("DIR/{index}")).unwrap();
    }
    let (full, free) = (driver.disk.image(), driver.free_clusters());
    assert_eq!(driver.create("DIR/MORE"), Err(Error::DirectoryFull));
    assert_eq!(driver.make_dir("DIR/MORE"), Err(Error::DirectoryFull));
    assert!(driver.disk.image() == full && driver.free_clusters() == free);
    assert!(check(&full).is_clean());

    sectors_read(&driver);
    driver.remove("DIR/12345").unwrap();
    assert_eq!(driver.create("DIR/MORE").unwrap().slot, 12_345);
    assert!(sectors_read(&driver) < 200, "the directory has 4,096 sectors");

    let mut driver = Driver::new(full);
    driver.disk.drive().log.reserve(100_000);
    let peak = peak_of(|| {
        assert_eq!(driver.lookup("DIR/65535").unwrap().slot, 65_535);
        driver.remove("DIR/40000").unwrap();
        assert_eq!(driver.create("DIR/65000"), Err(Error::AlreadyExists));
        assert_eq!(driver.create("DIR/MORE").unwrap().slot, 40_000);
    });
    assert!(peak < SMALL_CACHE, "{peak}");
}

#[test]
fn thousands_of_similar_long_names_get_their_own_aliases() {
    let mut driver = Driver::with_cache(Shape::Fat16.image(), 1 << 20);
    driver.make_dir("DIR").unwrap();
    let name = |index| format!("DIR/Holiday photo {index}.jpeg");
    let create = |index| driver.create(&name(index)).unwrap().short_name;
    assert_eq!((0..2000).map(create).collect::<std::collections::BTreeSet<_>>().len(), 2000);
    assert_clean(&driver.disk.image());
    (0..2000).for_each(|index| driver.remove(&name(index)).unwrap());
    driver.remove("DIR").unwrap();
}

#[test]
fn a_file_of_30000_fragments_is_handled_in_a_small_cache() {
    const SIZE: u32 = 30_000 * 512;
    let mut image = Shape::Fat32.image();
    images::set_links(&mut image, (4..62_000).step_by(2).map(|cluster| (cluster, Link::Bad)));
    let mut driver = Driver::new(image);
    assert_eq!(driver.volume.check(Some(NOW)).unwrap().bad_clusters, 30_998);
    let file = driver.create_open("SHARDS");
    driver.volume.set_size(file, SIZE).unwrap();
    let offsets = (0..200).map(|index| index * 7919 * 512 % (SIZE - 1000));
    for offset in offsets.clone() {
        driver.volume.write(file, offset, &pattern(1, offset, 1000)).unwrap();
    }
    driver.finish(file);
    assert!(check(&driver.disk.image()).is_clean());

    driver = Driver::new(driver.disk.image());
    driver.disk.drive().log.reserve(100_000);
    let peak = peak_of(|| {
        let file = driver.open("SHARDS").unwrap();
        for offset in offsets {
            assert_eq!(driver.read(file, offset, 1000).unwrap(), pattern(1, offset, 1000));
        }
        driver.volume.close(file).unwrap();
        driver.remove("SHARDS").unwrap();
    });
    assert!(peak < SMALL_CACHE + CHANGE_BYTES, "{peak}");
    assert!(check(&driver.disk.image()).is_clean());
}

#[test]
fn many_files_are_written_at_once_in_a_small_cache() {
    let mut driver = Driver::new(Shape::Fat16.image());
    let files: Vec<_> =
        (0..=200).map(|seed| (seed, driver.create_open(&seed.to_string()))).collect();
    for offset in (0..3000).step_by(300) {
        for &(seed, file) in &files {
            driver.volume.write(file, offset, &pattern(seed, offset, 300)).unwrap();
        }
    }
    driver.volume.flush().unwrap();
    let mut driver = Driver::new(driver.disk.image());
    for (seed, _) in files {
        assert_eq!(driver.get(&seed.to_string()).unwrap(), pattern(seed, 0, 3000));
    }
    assert_clean(&driver.disk.image());
}
