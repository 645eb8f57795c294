//! Reading and writing.

use crate::*;
use vfs::{Error, FileId};

fn new_file(drive: &mut Served, name: &str) -> FileId {
    let entry = drive.create(short(name)).unwrap();
    drive.fs.open(&entry).unwrap()
}

#[test]
fn any_mix_of_transfers_on_many_files_acts_like_plain_memory() {
    let mut drive = Served::with(&[]);
    let mut files: Vec<_> =
        (0..12).map(|name| (new_file(&mut drive, &name.to_string()), Vec::new())).collect();
    let mut state = 1_u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    for step in 0..4000 {
        let (file, model) = &mut files[if step % 50 < 40 { 0 } else { below(12) }];
        let offset = below(70_000.min(model.len() + 100));
        let length = 1 + [below(10), below(3000), below(60_000)][below(3)];
        match below(20) {
            0 => {
                drive.fs.set_size(*file, offset as u32).unwrap();
                model.resize(offset, 0);
            }
            1..10 => {
                let data = vec![step as u8; length];
                drive.fs.write(*file, offset as u32, &data).unwrap();
                model.resize(model.len().max(offset + length), 0);
                model[offset..offset + length].copy_from_slice(&data);
            }
            _ => {
                let mut buffer = vec![0xCC; length];
                let count = drive.fs.read(*file, offset as u32, &mut buffer).unwrap();
                let end = model.len().min(offset + length);
                assert!(buffer[..count] == model[offset.min(end)..end], "step {step}");
            }
        }
        assert_eq!(drive.fs.size(*file), Ok(model.len() as u32));
    }
    for (name, (file, model)) in files.into_iter().enumerate() {
        drive.fs.commit(file, None).unwrap();
        drive.fs.close(file).unwrap();
        assert!(fs::read(drive.root.join(name.to_string())).unwrap() == model);
    }
}

#[test]
fn single_bytes_travel_in_bulk() {
    let mut drive = Served::with(&[]);
    let file = new_file(&mut drive, "A");
    let before = drive.trips();
    for offset in 0..100_000 {
        drive.fs.write(file, offset, &[offset as u8]).unwrap();
    }
    for offset in 0..100_000 {
        let mut byte = [0];
        assert_eq!((drive.fs.read(file, offset, &mut byte), byte), (Ok(1), [offset as u8]));
    }
    assert!(drive.trips() - before <= 40);
}

#[test]
fn a_reader_at_the_end_sees_what_the_host_appends() {
    let mut drive = Served::with(&["log"]);
    let entry = drive.find("log").unwrap();
    let (file, mut buffer) = (drive.fs.open(&entry).unwrap(), [0; 10]);
    assert_eq!(drive.fs.read(file, 0, &mut buffer), Ok(3));
    fs::write(drive.root.join("log"), "log more").unwrap();
    assert_eq!(drive.fs.read(file, 3, &mut buffer), Ok(5));
    assert_eq!(drive.fs.size(file), Ok(8));
}

#[test]
fn an_open_file_outlives_its_name() {
    let mut drive = Served::with(&["a"]);
    let entry = drive.find("a").unwrap();
    let file = drive.fs.open(&entry).unwrap();
    let entry = drive.fs.rename(&entry, ROOT, short("B")).unwrap();
    assert_eq!((drive.fs.opened(&entry), drive.fs.open(&entry)), (Some(file), Ok(file)));
    drive.fs.remove(&entry).unwrap();
    drive.put("b");
    drive.fs.write(file, 1, b"fter").unwrap();
    drive.fs.commit(file, Some(Metadata::default())).unwrap();
    let mut buffer = [0; 5];
    assert_eq!((drive.fs.read(file, 0, &mut buffer), &buffer), (Ok(5), b"after"));
    assert_eq!(drive.fs.set_size(file, 0), Ok(()));
    assert_eq!(drive.read(short("B")).unwrap(), "b");
}

#[test]
fn a_file_that_the_host_has_replaced_is_left_alone() {
    let mut drive = Served::with(&["f.txt", "new"]);
    let entry = drive.find("f.txt").unwrap();
    let file = drive.fs.open(&entry).unwrap();
    fs::rename(drive.root.join("new"), drive.root.join("f.txt")).unwrap();
    let _ = drive.fs.set_size(file, 0);
    let _ = drive.fs.commit(file, Some(Metadata::new(Attributes::READ_ONLY, clock())));
    let now = drive.find("f.txt").unwrap();
    assert_eq!(
        (drive.contents(&now).as_str(), now.metadata.attributes),
        ("new", Attributes::ARCHIVE)
    );
}

#[test]
fn a_file_that_was_made_read_only_while_open_can_still_be_cut() {
    let mut drive = Served::with(&["old"]);
    let made = drive.fs.create(ROOT, short("NEW"), Metadata::new(Attributes::READ_ONLY, clock()));
    let (made, old) = (made.unwrap(), drive.find("old").unwrap());
    let files = [&made, &old].map(|entry| drive.fs.open(entry).unwrap());
    drive.fs.set_metadata(&old, made.metadata).unwrap();
    for file in files {
        assert_eq!(drive.fs.set_size(file, 2), Ok(()));
    }
    assert_eq!(drive.fs.write(files[0], u32::MAX, b"x"), Err(Error::TooLarge));
}

#[test]
fn what_was_written_reaches_the_host_when_the_machine_stops() {
    let mut drive = Served::with(&[]);
    let file = new_file(&mut drive, "A");
    drive.fs.write(file, 0, b"posted").unwrap();
    assert_eq!(fs::read(drive.root.join("a")).unwrap(), b"");
    drive.host.borrow_mut().is_stopping = true;
    let _ = drive.fs.space();
    assert_eq!(fs::read(drive.root.join("a")).unwrap(), b"posted");
}

#[test]
fn a_successor_has_no_name_and_changes_nothing_until_it_succeeds() {
    let mut drive = Served::with(&["Old Name"]);
    let old = drive.find("old name").unwrap();
    for (contents, succeeds) in [("dropped", false), ("longer than before", true), ("short", true)]
    {
        let before = drive.contents(&old);
        let successor = drive.fs.open_successor(&old).unwrap();
        drive.fs.write(successor, 0, contents.as_bytes()).unwrap();
        drive.fs.commit(successor, None).unwrap();
        assert_eq!(
            (drive.on_host(), drive.contents(&old)),
            (vec!["Old Name".into()], before.clone())
        );
        if succeeds {
            drive.fs.succeed(successor, &old, old.metadata).unwrap();
        }
        drive.fs.close(successor).unwrap();
        assert_eq!(drive.contents(&old), if succeeds { contents } else { &before });
    }
}
