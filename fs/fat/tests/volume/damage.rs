//! Damaged volumes give errors: never a panic, a hang or wrong data.

use crate::changes;
use crate::support::driver::NOW;
use crate::support::snapshot::{contents, list};
use crate::support::{Driver, Op, Shape, images, pattern};
use fat::test_disk::Image;
use fat::{Cluster, Link};
use vfs::{Damage, DirId, Error, FileSystem, Name, RawVolume, ShortName};

fn next(cluster: u32) -> Link {
    Link::Next(Cluster(cluster))
}

/// A file in clusters 2 to 11, and the link of one of them changed.
fn file_with_link(cluster: u32, link: Link) -> Driver {
    let mut driver = Driver::new(Shape::Fat16.image());
    driver.put("FILE", &pattern(1, 0, 5120));
    let mut image = driver.disk.image();
    images::set_links(&mut image, [(cluster, link)]);
    Driver::new(image)
}

#[test]
fn a_broken_chain_gives_its_sound_part_and_then_a_typed_error() {
    for (link, sound_clusters, damage) in [
        (next(6), 5, Damage::Loop),
        (next(2), 5, Damage::Loop),
        (next(4), 5, Damage::Loop),
        (next(1), 5, Damage::ReservedCluster),
        (next(100), 5, Damage::ReservedCluster),
        (Link::Free, 4, Damage::ReservedCluster),
        (Link::Bad, 4, Damage::ReservedCluster),
        (next(60_000), 5, Damage::ClusterOutOfRange),
        (Link::End, 5, Damage::ShorterThanFile),
    ] {
        let mut driver = file_with_link(6, link);
        let (file, sound) = (driver.open("FILE").unwrap(), sound_clusters * 512);
        assert_eq!(driver.read(file, 0, sound).unwrap(), pattern(1, 0, sound));
        assert_eq!(driver.read(file, sound, 1), Err(Error::Damaged(damage)));
        assert_eq!(driver.volume.write(file, 5120, b"more"), Err(Error::Damaged(damage)));
        driver.volume.close(file).unwrap();
        assert_eq!(driver.remove("FILE"), Ok(()));
    }
}

#[test]
fn damage_past_the_end_of_a_file_does_not_matter_and_appending_mends_it() {
    for link in [next(3), next(60_000)] {
        let mut driver = file_with_link(11, link);
        let file = driver.open("FILE").unwrap();
        driver.volume.write(file, 5120, &pattern(1, 5120, 600)).unwrap();
        driver.finish(file);
        assert_eq!(driver.get("FILE").unwrap(), pattern(1, 0, 5720));
        assert!(driver.volume.check(None).unwrap().is_clean());
    }
}

#[test]
fn a_torn_link_into_another_file_is_neither_freed_nor_written() {
    let mut driver = Driver::new(Shape::Floppy.image());
    driver.put("TORN", &pattern(1, 0, 340 * 512));
    driver.put("VICTIM", &pattern(2, 0, 2000));
    let mut image = driver.disk.image();
    images::set_links(&mut image, [(341, next(343))]);
    let append = Op::Write { handle: 0, offset: 340 * 512, length: 900, seed: 3 };
    for ops in
        [&[Op::Remove("TORN".into())][..], &[Op::Open(0, "TORN".into()), append, Op::Close(0)]]
    {
        let mut driver = Driver::new(image.clone());
        driver.apply_all(ops);
        assert_eq!(driver.get("VICTIM").unwrap(), pattern(2, 0, 2000));
        assert!(driver.volume.check(None).unwrap().is_clean());
    }
}

#[test]
fn a_directory_that_loops_gives_each_entry_once() {
    let mut driver = Driver::new(Shape::Fat16.image());
    let dir = driver.make_dir("DIR").unwrap().dir().unwrap();
    (2..16).for_each(|index| driver.put(&format!("DIR/{index}"), b""));
    let mut image = driver.disk.image();
    images::set_links(&mut image, [(dir.0, next(dir.0))]);
    let mut driver = Driver::new(image);
    assert!(driver.lookup("DIR/15").is_ok());
    assert_eq!(driver.volume.next_entry(dir, 16), Err(Error::Damaged(Damage::Loop)));
    assert_eq!(driver.create("DIR/NEW"), Err(Error::Damaged(Damage::Loop)));
}

#[test]
fn made_up_and_outdated_directories_and_entries_are_not_found() {
    let mut driver = Driver::new(Shape::Fat16.image());
    driver.put("FILE", &pattern(1, 0, 2000));
    let (file, removed) = (driver.lookup("FILE").unwrap(), driver.make_dir("GONE").unwrap());
    driver.lookup("GONE/..").unwrap();
    driver.remove("GONE").unwrap();
    for id in [1, file.node, removed.node, 4000, u32::MAX] {
        assert_eq!(driver.volume.next_entry(DirId(id), 1), Err(Error::NotFound));
    }
    assert_eq!(driver.volume.next_entry(DirId::ROOT, u32::MAX), Ok(None));
    driver.create("HEIR").unwrap();
    assert_eq!(driver.volume.remove(&removed), Err(Error::NotFound));
}

/// Changes a few bytes where it matters: mostly in the FAT and in directories.
fn damaged(image: &Image, random: &mut fastrand::Rng) -> Image {
    let regions = images::regions(image);
    let is_structure = |sector: &[u8; 512]| sector.contains(&0);
    let targets: Vec<_> =
        image.used().filter(|(_, sector)| is_structure(sector)).map(|(lba, _)| lba).collect();
    let mut image = image.clone();
    for _ in 0..random.usize(1..24) {
        let offset = match random.u8(..20) {
            0 => random.u64(11..52),
            1..8 => images::offset(regions.fat(0)) + random.u64(..200),
            _ => images::offset(targets[random.usize(..targets.len())]) + random.u64(..512),
        };
        let values = [0, 0xFF, 0xE5, 0x10, random.u8(..60), random.u8(..60), random.u8(..)];
        image.patch(offset, &[values[random.usize(..values.len())]]);
    }
    image
}

/// Reads what can be read, and returns how many entries there were.
fn explore(volume: &mut dyn FileSystem, dir: DirId, depth: u32) -> usize {
    let entries = list(volume, dir).unwrap_or_default();
    let mut count = entries.len();
    for entry in entries {
        let _ = volume.lookup(dir, Name::Short(ShortName::DOT_DOT));
        match entry.dir() {
            Some(dir) if depth > 0 => count += explore(volume, dir, depth - 1),
            None if entry.size < 100_000 => drop(contents(volume, &entry)),
            _ => _ = volume.remove(&entry),
        }
    }
    count
}

#[test]
fn random_damage_never_panics_or_hangs() {
    let mut random = fastrand::Rng::with_seed(1981);
    for shape in Shape::ALL {
        let (changes, mut entries) = (changes::on(shape), 0);
        for round in 0..150 {
            let mut driver = Driver::new(damaged(&changes[0].before, &mut random));
            entries += explore(&mut driver.volume, DirId::ROOT, 3);
            for _ in 0..12 {
                for op in &changes[random.usize(..changes.len())].ops {
                    let _ = driver.apply(op);
                }
            }
            let _ = (driver.volume.space(), driver.volume.info());
            if round % 4 == 0 {
                let _ = driver.volume.check(Some(NOW));
            }
            entries += explore(&mut driver.volume, DirId::ROOT, 3);
        }
        assert!(entries > 2000, "the damage left too little to try: {entries} entries");
    }
}
