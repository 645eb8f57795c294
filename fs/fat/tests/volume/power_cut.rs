//! Cuts the power after every sector of every kind of change.

use crate::changes::{self, Change};
use crate::support::driver::NOW;
use crate::support::judges::{assert_fsck_is_silent, check};
use crate::support::reference::{op, seeded_runner};
use crate::support::snapshot::{self, Snapshot};
use crate::support::{Driver, Op, Shape};
use fat::test_disk::{Image, TestDisk};
use proptest::strategy::{Strategy, ValueTree};
use vfs::{Error, FileSystem};

/// `fsck.fat` sees one repaired image in so many.
const FSCK_SAMPLE: usize = 12;

/// What the device held before and after one call.
struct Bounds<'a> {
    op: &'a Op,
    before: Snapshot,
    after: Snapshot,
}

impl Bounds<'_> {
    /// Every file is as it was or as it will be. Only bytes being replaced can be a mixture.
    fn assert_unharmed(&self, found: &Snapshot) {
        let Self { before, after, op } = self;
        let is_swap = matches!(op, Op::Succeed(..) | Op::RenameOver(..));
        for (path, contents) in found.iter().filter(|(path, _)| !path.ends_with(".CHK")) {
            match (before.get(path), contents, after.get(path)) {
                (Some(Some(old)), Some(now), Some(Some(new))) if old != new && !is_swap => {
                    let sizes = old.len().min(new.len())..=old.len().max(new.len());
                    assert!(sizes.contains(&now.len()), "{path} has {} bytes", now.len());
                    let known = |(at, byte)| old.get(at) == Some(byte) || new.get(at) == Some(byte);
                    assert!(now.iter().enumerate().all(known), "{path} has foreign bytes");
                }
                (old, now, new) => {
                    assert!(old == Some(now) || new == Some(now), "{path} is harmed")
                }
            }
        }
        let has_all = |of: &Snapshot| of.keys().all(|path| found.contains_key(path));
        // Of the two names that a move leaves, the checker may keep the source's.
        let is_unmoved = matches!(op, Op::RenameOver(_, to)
            if before.keys().all(|path| found.contains_key(path) || path.to_uppercase() == to.to_uppercase()));
        assert!(
            has_all(before) || has_all(after) || is_unmoved,
            "only these are left: {:?}",
            found.keys()
        );
    }

    fn survive(&self, image: &Image, ask_fsck: bool) {
        self.assert_unharmed(&snapshot::of_image(image));
        let mut disk = TestDisk::from(image.clone());
        let report = fat::check::run(&mut disk, Some(NOW)).unwrap();
        assert_eq!(report.loops, 0);
        if !matches!(self.op, Op::Rename(..) | Op::RenameOver(..)) {
            assert_eq!((report.cross_links, report.bad_dot_entries), (0, 0), "{report:?}");
        }
        if !report.is_clean() {
            let mended = disk.image();
            assert!(check(&mended).is_clean(), "{report:?} became {:?}", check(&mended));
            self.assert_unharmed(&snapshot::of_image(&mended));
        }
        // The backup of a FAT32 boot sector may lag behind, which `fsck.fat` calls harmless.
        if ask_fsck && !matches!(self.op, Op::Label(_) | Op::Serial(_)) {
            assert_fsck_is_silent(&disk.image());
        }
    }
}

/// Makes a call, and examines the disk as it was after each of its sectors.
fn cut_everywhere(driver: &mut Driver, op: &Op, cuts: &mut usize) -> vfs::Result<()> {
    let mut image = driver.disk.image();
    driver.disk.drive().journal = Some(Vec::new());
    let result = driver.apply(op);
    let written = driver.disk.drive().journal.take().unwrap();
    if !written.is_empty() {
        let (before, after) =
            (snapshot::of_image(&image), snapshot::of_image(&driver.disk.image()));
        let bounds = Bounds { op, before, after };
        for (lba, sector) in written {
            println!("cut after {lba:?} of {op:?}");
            image.write(lba, &sector);
            *cuts += 1;
            bounds.survive(&image, cuts.is_multiple_of(FSCK_SAMPLE));
        }
    }
    result
}

fn no_cut_harms(changes: Vec<Change>) {
    let mut cuts = 0;
    for Change { name, before, ops } in changes {
        println!("{name}");
        let (mut driver, earlier) = (Driver::new(before), cuts);
        ops.iter().for_each(|op| cut_everywhere(&mut driver, op, &mut cuts).unwrap());
        assert!(cuts > earlier, "nothing was written");
        assert!(check(&driver.disk.image()).is_clean());
    }
    println!("{cuts} cuts");
}

#[test]
fn no_cut_harms_a_file_on_fat12() {
    no_cut_harms(changes::on(Shape::Floppy));
}

#[test]
fn no_cut_harms_a_file_on_fat16() {
    no_cut_harms(changes::on(Shape::Fat16));
}

#[test]
fn no_cut_harms_a_file_on_fat32() {
    no_cut_harms(changes::on(Shape::Fat32));
}

#[test]
fn no_cut_harms_a_file_with_large_sectors() {
    no_cut_harms(changes::on(Shape::WideFat16));
}

#[test]
fn a_torn_fat12_entry_harms_no_file() {
    no_cut_harms(changes::on_straddling_entries());
}

#[test]
fn no_cut_in_a_long_random_workload_harms_a_file() {
    let (mut runner, ops) = (seeded_runner(1), op());
    let (mut driver, mut cuts) = (Driver::new(Shape::Fat16.image()), 0);
    while cuts < 1500 {
        let mut op = ops.new_tree(&mut runner).unwrap().current();
        if let Op::Write { handle, seed, .. } = &mut op {
            // One seed for each file, so that no byte has a third value between before and after.
            *seed = driver.handles[*handle].map_or(0, |file| file.0 as u8);
        }
        let result = cut_everywhere(&mut driver, &op, &mut cuts);
        assert!(!matches!(result, Err(Error::Device(_) | Error::Damaged(_))), "{result:?}");
    }
    println!("{cuts} cuts");
}

#[test]
fn the_disk_is_clean_after_a_close_while_other_files_are_being_written() {
    for shape in Shape::ALL {
        let mut driver = Driver::new(shape.image());
        let unfinished = driver.create_open("OPEN.DAT");
        driver.volume.write(unfinished, 0, &[1; 50_000]).unwrap();
        driver.put("CLOSED.DAT", &[2; 3000]);
        assert_fsck_is_silent(&driver.disk.image());
        assert_eq!(Driver::new(driver.disk.image()).get("CLOSED.DAT").unwrap(), [2; 3000]);
    }
}
