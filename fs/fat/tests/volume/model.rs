//! Random calls, some of them with a failing disk, against a simple model and the `fatfs` crate.

use crate::support::judges::{assert_clean, open_with_fatfs, read_with_fatfs, save};
use crate::support::reference::{Reference, amount, op, seeded_runner};
use crate::support::snapshot::{self, Snapshot, assert_same};
use crate::support::{Driver, Op, SMALL_CACHE, Shape, images, pattern};
use proptest::prelude::*;
use std::io::Write;
use vfs::{Error, RawVolume};

/// What else happens at one call.
#[derive(Clone, Debug)]
enum Event {
    Read {
        handle: usize,
        offset: u32,
        length: u32,
    },
    FailingRead(u32),
    FailingWrite(u32),
    /// The disk stops answering after so many sectors, until the call is over.
    Outage(u64),
    /// The disk is taken out and put back.
    Reinsertion,
    Invalidation,
}

fn event() -> impl Strategy<Value = Event> {
    let read = |(handle, offset, length)| Event::Read { handle, offset, length };
    prop_oneof![
        30 => (0..4_usize, amount(), amount()).prop_map(read),
        2 => (0..3_u32).prop_map(Event::FailingRead),
        3 => (0..6_u32).prop_map(Event::FailingWrite),
        3 => (1..7_u64).prop_map(Event::Outage),
        1 => Just(Event::Reinsertion),
        1 => Just(Event::Invalidation),
    ]
}

struct Pair {
    real: Driver,
    model: Reference,
}

impl Pair {
    fn stage(&mut self, event: &Event) {
        match *event {
            Event::Read { handle, offset, length } => self.compare_read(handle, offset, length),
            Event::FailingRead(count) => self.real.disk.drive().failing_read = Some(count),
            Event::FailingWrite(count) => self.real.disk.drive().failing_write = Some(count),
            Event::Outage(sectors) => self.real.disk.drive().power_left = Some(sectors),
            // A file that was removed while open does not outlive these.
            Event::Reinsertion | Event::Invalidation if self.model.has_nameless_files() => {}
            Event::Reinsertion => {
                // Any change finishes the undoing of an earlier one, which ejection would give up.
                self.real.volume.set_serial(1).unwrap();
                self.real.disk.drive().changed = true;
                vfs::FileSystem::refresh(&mut self.real.volume).unwrap();
            }
            Event::Invalidation => {
                self.real.volume.write_back().unwrap();
                self.real.volume.invalidate();
            }
        }
    }

    fn compare_read(&mut self, handle: usize, offset: u32, length: u32) {
        let Ok(contents) = self.model.file(handle) else { return };
        let within = |at: u32| contents.len().min(at as usize);
        let read = self.real.read(self.real.handles[handle].unwrap(), offset, length).unwrap();
        assert!(read == contents[within(offset)..within(offset + length)], "wrong data read");
    }

    fn call(&mut self, op: &Op) {
        let mut result = self.real.apply(op);
        let mut drive = self.real.disk.drive();
        (drive.failing_read, drive.failing_write, drive.power_left) = (None, None, None);
        drop(drive);
        match (result, op) {
            // Bytes that a failed write was to replace may be old or new, so it is repeated.
            (Err(Error::Device(_)), Op::Write { .. } | Op::Close(_)) => {
                result = self.real.apply(op)
            }
            (Err(Error::Device(_)), _) => return,
            _ => {}
        }
        assert_eq!(result, self.model.apply(op), "{op:?}");
    }
}

fn in_capitals(snapshot: Snapshot) -> Snapshot {
    snapshot.into_iter().map(|(path, contents)| (path.to_uppercase(), contents)).collect()
}

fn agrees_with_the_model(shape: Shape) {
    let mut image = shape.image();
    images::soil(&mut image, 600);
    let caches = prop::sample::select(&[SMALL_CACHE, 1 << 20][..]);
    let cases = (caches, prop::collection::vec((event(), op()), 1..400));
    let outcome = seeded_runner(16).run(&cases, |(cache, calls)| {
        let mut pair =
            Pair { real: Driver::with_cache(image.clone(), cache), model: Reference::default() };
        for (event, op) in &calls {
            pair.stage(event);
            pair.call(op);
        }
        let expected = pair.model.snapshot();
        assert_same(&snapshot::take(&mut pair.real.volume).unwrap(), &expected);
        pair.real.close_all();
        pair.real.apply_all(&[Op::Flush]);
        let image = pair.real.disk.image();
        assert_clean(&image);
        assert_eq!(pair.real.free_clusters(), crate::support::judges::check(&image).free_clusters);
        assert_same(&snapshot::of_image(&image), &expected);
        assert_same(&in_capitals(read_with_fatfs(&image)), &in_capitals(expected));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn fat12_agrees_with_the_model() {
    agrees_with_the_model(Shape::Floppy);
}

#[test]
fn fat16_agrees_with_the_model() {
    agrees_with_the_model(Shape::Fat16);
}

#[test]
fn large_sectors_and_one_fat_agree_with_the_model() {
    agrees_with_the_model(Shape::WideFat16);
}

#[test]
fn fat32_agrees_with_the_model() {
    agrees_with_the_model(Shape::Fat32);
}

#[test]
fn what_the_fatfs_crate_writes_is_read_back() {
    let files =
        prop::collection::vec(("[a-zA-Z][a-z0-9 é€.+]{0,40}[a-z]", amount(), any::<bool>()), 1..30);
    let shapes = prop::sample::select(&Shape::ALL[..]);
    let outcome = seeded_runner(10).run(&(shapes, files), |(shape, files)| {
        let (file, mut expected) = (save(&shape.image()), Snapshot::new());
        let volume = open_with_fatfs(&file);
        for (seed, (name, size, stays)) in (0..).zip(files) {
            let (path, contents) = (format!("{seed} {name}"), pattern(seed, 0, size));
            volume.root_dir().create_file(&path).unwrap().write_all(&contents).unwrap();
            if stays {
                expected.insert(path, Some(contents));
            } else {
                volume.root_dir().remove(&path).unwrap();
            }
        }
        volume.unmount().unwrap();
        assert_same(&snapshot::of_image(&images::load(file.path())), &expected);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
