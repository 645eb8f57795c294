//! The BIOS path's own duties.

use crate::model::{Bus, Diskette, ModelPc, SECOND};
use crate::{pattern, read};
use drivers::bios::Scratch;
use memory::Linear;
use vfs::{BlockDevice, DeviceError, Lba};

#[test]
fn a_retry_follows_a_reset() {
    for fault in [0x20, 0x40, 0x80] {
        let pc = ModelPc::with_disk(Bus::Unknown, 100_000);
        let mut drive = pc.drive("BIOS");
        pc.state().bios.fault = Some(fault);
        pc.state().bios.calls.clear();
        read(&mut drive, 0, 1).unwrap();
        assert_eq!(pc.state().bios.calls, [0x42, 0x00, 0x42]);
    }
}

#[test]
fn without_lba_a_disk_ends_with_cylinder_1023() {
    let pc = ModelPc::with_disk(Bus::Unknown, 4_000_000).changed(|pc| pc.bios.lacks_lba = true);
    let (mut drive, end) = (pc.drive("BIOS"), 1024 * 16 * 63);
    assert_eq!(drive.sectors(), end);
    assert_eq!(drive.write(Lba(end), &pattern(1, 1)), Err(DeviceError::SectorNotFound));
    assert!(pc.sectors().is_untouched());
    drive.write(Lba(end - 1), &pattern(1, 1)).unwrap();
    assert!(pc.sectors().read(end - 1, 1) == pattern(1, 1));
}

#[test]
fn scratch_memory_is_not_used_across_a_64_kib_line() {
    for start in [0xF000, 0xFE10] {
        let pc = ModelPc::with_floppy(4, Diskette::usual().holding(0, &pattern(1, 40)));
        let mut drive = pc.drive("BIOS");
        drive.set_scratch(Scratch::within(Linear(start), Scratch::bytes_for(9)));
        assert!(read(&mut drive, 0, 40).unwrap() == pattern(1, 40));
    }
}

#[test]
fn the_floppy_table_is_put_back() {
    let pc = ModelPc::with_floppy(4, Diskette::usual());
    read(&mut pc.drive("BIOS"), 0, 1).unwrap();
    assert!(pc.state().has_own_floppy_table());
}

#[test]
fn without_a_change_line_an_idle_drive_may_have_changed() {
    let pc = ModelPc::with_floppy(1, Diskette::new(40, 2, 9));
    let mut drive = pc.drive("BIOS");
    read(&mut drive, 0, 1).unwrap();
    pc.state().pass(SECOND);
    assert!(!drive.media_changed());
    pc.state().pass(2 * SECOND);
    assert!(drive.media_changed());
}

#[test]
fn finding_the_drives_touches_no_disk() {
    let pc = ModelPc::with_floppy(4, Diskette::usual()).and_disk(Bus::Unknown, 100_000);
    let numbers: Vec<_> = pc.drives_on_bios().iter().map(|drive| drive.number()).collect();
    assert_eq!(numbers, [0x00, 0x80]);
    assert_eq!(pc.state().bios.calls, [0x08, 0x15, 0x08, 0x41, 0x48]);
    assert_eq!(pc.state().now, 0);
}
