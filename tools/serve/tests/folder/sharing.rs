//! Two runs on one shared folder.

use crate::*;
use vfs::{Error, FileId, Modes, Remote};

fn two_runs() -> [(Served, FileId); 2] {
    let folder = Served::with(&["table.dbf"]);
    [(); 2].map(|()| {
        let mut drive = folder.again(|options| options.is_shared = true);
        let entry = drive.find("table.dbf").unwrap();
        let file = drive.fs.open(&entry).unwrap();
        (drive, file)
    })
}

#[test]
fn a_mode_keeps_out_those_who_refuse_it_until_it_is_given_up() {
    let [(mut one, first), (mut other, second)] = two_runs();
    one.fs.share(first, Modes(0b01), Modes(0b10)).unwrap();
    assert_eq!(other.fs.share(second, Modes(0b10), Modes(0b01)), Err(Error::InUse));
    assert_eq!(one.fs.share(first, Modes(0b01), Modes::ALL), Ok(()));
    assert_eq!(other.fs.share(second, Modes(0b01), Modes(0b10)), Ok(()));
    let entry = other.find("table.dbf").unwrap();
    assert_eq!(other.fs.remove(&entry), Err(Error::InUse));
    assert_eq!(other.fs.rename(&entry, ROOT, short("B")), Err(Error::InUse));
    assert_eq!(other.fs.open_successor(&entry), Err(Error::InUse));
    one.fs.close(first).unwrap();
    assert_eq!(other.fs.remove(&entry), Ok(()));
}

#[test]
fn a_locked_record_is_its_holders_alone_and_writes_are_seen_at_once() {
    let [(mut one, first), (mut other, second)] = two_runs();
    let mut bytes = [0; 2];
    one.fs.lock(first, 2..4).unwrap();
    assert_eq!(other.fs.lock(second, 3..9), Err(Error::Locked));
    assert_eq!(other.fs.read(second, 1, &mut bytes), Err(Error::Locked));
    assert_eq!(other.fs.write(second, 3, b"x"), Err(Error::Locked));
    assert_eq!(
        (other.fs.lock(second, 4..1 << 32), other.fs.read(second, 0, &mut bytes)),
        (Ok(()), Ok(2))
    );
    one.fs.write(first, 2, b"AB").unwrap();
    one.fs.unlock(first, 2..4).unwrap();
    assert_eq!((other.fs.read(second, 2, &mut bytes), &bytes), (Ok(2), b"AB"));
    other.fs.write(second, 20, b"end").unwrap();
    assert_eq!(one.fs.size(first), Ok(23));
}
