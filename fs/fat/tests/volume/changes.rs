//! Every kind of change, as the calls that make it, for the proofs to interrupt.

use crate::support::{Driver, Op, Shape, images, pattern};
use fat::Link;
use fat::test_disk::Image;
use std::ops::Range;
use vfs::{FileSystem, ShortName};

pub struct Change {
    pub name: &'static str,
    pub before: Image,
    pub ops: Vec<Op>,
}

fn long_name(letter: char) -> String {
    format!("{letter} name that is long enough to take most of a sector, ").repeat(4) + "really"
}

fn write(offset: u32, length: u32) -> Op {
    Op::Write { handle: 0, offset, length, seed: 9 }
}

fn editing(path: &str, ops: &[Op]) -> Vec<Op> {
    [&[Op::Open(0, path.into())], ops, &[Op::Close(0)]].concat()
}

fn replacing(path: &str, ops: &[Op]) -> Vec<Op> {
    [&[Op::OpenSuccessor(0, path.into())], ops, &[Op::Succeed(0, path.into()), Op::Close(0)]]
        .concat()
}

fn rename(from: &str, to: &str) -> Vec<Op> {
    vec![Op::Rename(from.into(), to.into())]
}

/// Fills a directory's clusters to the last slot.
fn fill(driver: &mut Driver, path: &str) {
    let slots = images::regions(&driver.disk.image()).cluster_bytes() / 32;
    for index in 2..slots {
        driver.create(&format!("{path}/{index}")).unwrap();
    }
}

/// A volume with something of everything, and with holes in its free space.
fn lived_in(shape: Shape) -> Image {
    let mut image = shape.image();
    images::soil(&mut image, 200);
    let mut driver = Driver::new(image);
    let directories = ["FULL", "EMPTY", "Long folder", "Long folder/INNER"];
    driver.apply_all(&directories.map(|path| Op::MakeDir(path.into())));
    fill(&mut driver, "FULL");
    let files =
        ["KEPT.TXT", "OLD.TXT", "Mixed Case.txt", "Long folder/INNER/DEEP.TXT", &long_name('A')];
    for (seed, path) in (0..).zip(files) {
        driver.put(path, &pattern(seed, 0, 1300 + 900 * u32::from(seed)));
    }
    let cluster = images::regions(&driver.disk.image()).cluster_bytes();
    let woven = [driver.create_open("WOVEN.DAT"), driver.create_open("HOLES.DAT")];
    for (index, file) in (0..8).flat_map(|index| woven.map(|file| (index, file))) {
        driver.volume.write(file, index * cluster, &pattern(7, index * cluster, cluster)).unwrap();
    }
    woven.into_iter().for_each(|file| driver.finish(file));
    driver
        .apply_all(&[Op::Remove("HOLES.DAT".into()), Op::Label(Some(ShortName(*b"BEFORE     ")))]);
    driver.disk.image()
}

fn kinds() -> Vec<(&'static str, Vec<Op>)> {
    let (create, remove) =
        (|path: &str| Op::Create(path.into()), |path: &str| Op::Remove(path.into()));
    let new_file =
        [vec![create("NEW.TXT")], editing("NEW.TXT", &[write(0, 100), write(100, 9000)])];
    vec![
        ("grow a directory", vec![create("FULL/ONE.MOR")]),
        ("grow a directory for a long name", vec![create(&format!("FULL/{}", long_name('B')))]),
        ("grow a directory for a directory", vec![Op::MakeDir("FULL/A new folder".into())]),
        ("create and write", new_file.concat()),
        ("create a long name", vec![create(&long_name('B'))]),
        ("make a directory", vec![Op::MakeDir("NEW".into())]),
        ("append", editing("OLD.TXT", &[write(2200, 700), Op::Commit(0), write(2900, 5000)])),
        ("overwrite", editing("WOVEN.DAT", &[write(100, 50), write(700, 3000)])),
        ("write past the end", editing("OLD.TXT", &[write(7000, 10)])),
        ("extend", editing("OLD.TXT", &[Op::SetSize(0, 6000)])),
        ("shorten", editing("WOVEN.DAT", &[Op::SetSize(0, 600)])),
        ("empty and rewrite", editing("OLD.TXT", &[Op::SetSize(0, 0), write(0, 1500)])),
        ("flush", editing("OLD.TXT", &[write(2200, 1000), Op::Flush])),
        ("remove", vec![remove("WOVEN.DAT")]),
        ("remove a long name", vec![remove(&long_name('A'))]),
        ("remove a directory", vec![remove("EMPTY")]),
        (
            "remove an open file",
            [editing("OLD.TXT", &[remove("OLD.TXT"), write(2200, 3000)]), vec![Op::Flush]].concat(),
        ),
        ("rename", rename("OLD.TXT", "OTHER.TXT")),
        ("rename by case", rename("Mixed Case.txt", "MIXED case.TXT")),
        ("rename to a long name", rename("OLD.TXT", &long_name('B'))),
        ("rename a long name", rename(&long_name('A'), &long_name('B'))),
        ("rename a long name by case", rename(&long_name('A'), &long_name('a'))),
        ("rename to a short name", rename(&long_name('A'), "SHORT.TXT")),
        ("move a file", rename("Mixed Case.txt", "FULL/Mixed Case.txt")),
        ("move a directory down", rename("Long folder", "EMPTY/Moved")),
        ("move a directory up", rename("Long folder/INNER", "OUTER")),
        ("replace", replacing("Mixed Case.txt", &[write(0, 100), write(100, 9000)])),
        ("replace by nothing", replacing("WOVEN.DAT", &[])),
        (
            "move over a file",
            vec![Op::RenameOver("Long folder/INNER/DEEP.TXT".into(), "OLD.TXT".into())],
        ),
        ("move over a neighbour", vec![Op::RenameOver("OLD.TXT".into(), "KEPT.TXT".into())]),
        ("set attributes", vec![Op::Hide("OLD.TXT".into())]),
        ("relabel", vec![Op::Label(None), Op::Label(Some(ShortName(*b"AFTER      ")))]),
        ("set the serial number", vec![Op::Serial(7)]),
    ]
}

pub fn on(shape: Shape) -> Vec<Change> {
    let before = lived_in(shape);
    kinds().into_iter().map(|(name, ops)| Change { name, before: before.clone(), ops }).collect()
}

/// A disk on which `make` has put `LAST` at one cluster. Only the `spare` ones follow it.
fn with_last_at(
    shape: Shape,
    cluster: u32,
    spare: &Range<u32>,
    make: &dyn Fn(&mut Driver),
) -> Image {
    let mut image = shape.image();
    let after = cluster + 1..=images::regions(&image).last_cluster().0;
    let unwanted = (6..cluster).chain(after.filter(|cluster| !spare.contains(cluster)));
    images::set_links(&mut image, unwanted.map(|cluster| (cluster, Link::Bad)));
    let mut driver = Driver::new(image);
    driver.put("KEPT.TXT", &pattern(2, 0, 2000));
    make(&mut driver);
    assert_eq!(driver.lookup("LAST").unwrap().node, cluster);
    driver.disk.image()
}

/// Changes to the FAT12 entries that lie in two sectors: cluster 341's is odd, and 682's even.
pub fn on_straddling_entries() -> Vec<Change> {
    let mut changes = Vec::new();
    for (shape, cluster, spare) in [
        (Shape::LargeFat12, 341, 342..4000),
        (Shape::LargeFat12, 682, 683..4000),
        // Half a link to the first of these is the mark of a bad cluster.
        (Shape::Floppy, 341, 0x157..0x160),
        (Shape::Floppy, 682, 0x2F7..0x300),
        // Half a link to none of these is the end of a chain.
        (Shape::Floppy, 341, 0x160..0x168),
        (Shape::Floppy, 682, 0x2F0..0x2F8),
    ] {
        let image = |make: &dyn Fn(&mut Driver)| with_last_at(shape, cluster, &spare, make);
        let directory =
            image(&|driver| driver.make_dir("LAST").map(|_| fill(driver, "LAST")).unwrap());
        let file = |size| image(&|driver| driver.put("LAST", &pattern(3, 0, size)));
        let mut add = |name, before, ops| changes.push(Change { name, before, ops });
        add(
            "grow a directory from a straddling entry",
            directory,
            vec![Op::Create("LAST/MORE".into())],
        );
        add("append at a straddling entry", file(512), editing("LAST", &[write(512, 1200)]));
        add("shorten to a straddling entry", file(2000), editing("LAST", &[Op::SetSize(0, 500)]));
        add("free a straddling entry", file(2000), vec![Op::Remove("LAST".into())]);
    }
    changes
}
