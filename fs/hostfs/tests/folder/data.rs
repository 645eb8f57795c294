//! Reading and writing.

use crate::*;
use vfs::{Error, FileId};

fn new_file(drive: &mut Drive, name: &str) -> FileId {
    let entry = drive.create(short(name)).unwrap();
    drive.fs.open(&entry).unwrap()
}

#[test]
fn any_mix_of_transfers_on_many_files_acts_like_plain_memory() {
    let mut drive = Drive::with(&[]);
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
    assert_eq!(drive.server.borrow().open_files(), 0);
}

#[test]
fn single_bytes_travel_in_bulk() {
    let mut drive = Drive::with(&[]);
    let file = new_file(&mut drive, "A");
    let before = drive.calls();
    for offset in 0..100_000 {
        drive.fs.write(file, offset, &[offset as u8]).unwrap();
    }
    for offset in 0..100_000 {
        let mut byte = [0];
        assert_eq!((drive.fs.read(file, offset, &mut byte), byte), (Ok(1), [offset as u8]));
    }
    assert!(drive.calls() - before <= 8);
}

#[test]
fn a_reader_at_the_end_sees_what_the_host_appends() {
    let mut drive = Drive::with(&["log"]);
    let entry = drive.find("log").unwrap();
    let (file, mut buffer) = (drive.fs.open(&entry).unwrap(), [0; 10]);
    assert_eq!(drive.fs.read(file, 0, &mut buffer), Ok(3));
    fs::write(drive.root.join("log"), "log more").unwrap();
    assert_eq!(drive.fs.read(file, 3, &mut buffer), Ok(5));
    assert_eq!(drive.fs.size(file), Ok(8));
}

#[test]
fn an_open_file_outlives_its_name() {
    let mut drive = Drive::with(&["a"]);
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
    assert_eq!(drive.fs.set_size(file, 0), Err(Error::Denied));
    assert_eq!(drive.read(short("B")).unwrap(), "b");
}

#[test]
fn a_full_disk_is_reported_and_takes_no_part_of_a_write() {
    let mut drive = Drive::with(&[]);
    let file = new_file(&mut drive, "A");
    drive.server.borrow_mut().quota = Some(30_000);
    drive.fs.write(file, 0, &[1; 20_000]).unwrap();
    assert_eq!(drive.fs.write(file, 20_000, &[2; 20_000]), Err(Error::DiskFull));
    assert_eq!(fs::read(drive.root.join("a")).unwrap().len(), 20_000);
    drive.fs.write(file, 20_000, &[3; 12_000]).unwrap();
    assert_eq!(drive.fs.commit(file, None), Err(Error::DiskFull));
    assert_eq!(drive.fs.write(file, u32::MAX, b"x"), Err(Error::TooLarge));
}
