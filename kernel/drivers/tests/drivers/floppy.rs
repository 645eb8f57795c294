//! Floppies: the native driver, and what must also hold through the BIOS.

use crate::model::{Diskette, ModelPc, SCRATCH, SECOND};
use crate::{pattern, read};
use abi::Regs;
use drivers::{BiosDrive, Hardware, Preference};
use vfs::{BlockDevice, DeviceError, Geometry, Lba};

fn native() -> (ModelPc, BiosDrive<ModelPc>) {
    let pc = ModelPc::with_floppy(4, Diskette::usual().holding(0, &pattern(1, 200)));
    (pc.clone(), pc.drive("floppy"))
}

/// Natively, and through a BIOS with and without a change line.
fn on_every_path(
    type_number: u8,
    diskette: Diskette,
    test: impl Fn(&ModelPc, &mut BiosDrive<ModelPc>),
) {
    for (driver, has_change_line) in [("floppy", false), ("BIOS", false), ("BIOS", true)] {
        println!("{driver} {has_change_line} {:?}", diskette.geometry);
        let pc = ModelPc::with_floppy(type_number, diskette.clone());
        pc.state().bios.has_change_line = has_change_line;
        test(&pc, &mut pc.drive(driver));
    }
}

/// What a program's own INT 13h does to the first sector of a cylinder. Says whether it worked.
fn program_calls(pc: &ModelPc, drive: &mut BiosDrive<ModelPc>, function: u8, cylinder: u8) -> bool {
    let mut regs = Regs { es: (SCRATCH.0 >> 4) as u16, ..Regs::default() };
    regs.set_ax(u16::from_be_bytes([function, 1]));
    regs.set_cx(u16::from_be_bytes([cylinder, 1]));
    drive.hand_over();
    pc.bios(&mut regs);
    !regs.carry()
}

/// A drive's type, and a disk that it takes.
fn formats() -> impl Iterator<Item = (u8, Diskette)> {
    let formats = [
        (2, 40, 1, 8),
        (2, 40, 2, 9),
        (2, 80, 2, 15),
        (3, 80, 2, 9),
        (4, 80, 2, 9),
        (4, 82, 2, 21),
        (5, 80, 2, 18),
        (5, 80, 2, 36),
    ];
    formats.into_iter().map(|(drive, c, h, s)| (drive, Diskette::new(c, h, s)))
}

#[test]
fn every_format_works_in_every_drive_that_takes_it() {
    for (type_number, diskette) in formats() {
        let geometry = diskette.geometry;
        on_every_path(type_number, diskette.holding(0, &pattern(1, 2)), |pc, drive| {
            assert!(read(drive, 0, 2).unwrap() == pattern(1, 2), "before the geometry is known");
            drive.set_geometry(geometry);
            for start in [30, geometry.sectors() - 50] {
                drive.write(Lba(start), &pattern(2, 50)).unwrap();
                assert!(pc.sectors().read(start, 50) == pattern(2, 50));
                assert!(read(drive, start, 50).unwrap() == pattern(2, 50));
            }
        });
    }
}

#[test]
fn a_blank_disk_is_unreadable_until_its_tracks_are_formatted() {
    for (type_number, diskette) in formats() {
        let geometry = diskette.geometry;
        let blank = Diskette { formatted: Some(Vec::new()), ..diskette };
        on_every_path(type_number, blank, |_, drive| {
            drive.set_geometry(geometry);
            let last = geometry.sectors() - 1;
            assert_eq!(read(drive, last, 1), Err(DeviceError::SectorNotFound));
            let cylinders = geometry.cylinders as u16;
            drive.format_track(cylinders - 1, geometry.heads - 1).unwrap();
            read(drive, last, 1).unwrap();
            assert_eq!(drive.format_track(cylinders, 0), Err(DeviceError::SectorNotFound));
        });
    }
}

#[test]
fn an_impossible_geometry_means_the_drives_own() {
    on_every_path(4, Diskette::usual().holding(40, &pattern(1, 1)), |_, drive| {
        for (cylinders, heads, sectors_per_track) in [(0, 0, 0), (3, 16, 63), (5, 2, 300)] {
            drive.set_geometry(Geometry { cylinders, heads, sectors_per_track });
            assert!(read(drive, 40, 1).unwrap() == pattern(1, 1));
        }
    });
}

#[test]
fn a_protected_disk_is_read_but_not_written() {
    on_every_path(4, Diskette { is_protected: true, ..Diskette::usual() }, |pc, drive| {
        assert_eq!(drive.write(Lba(3), &pattern(1, 1)), Err(DeviceError::WriteProtected));
        assert_eq!(drive.format_track(0, 0), Err(DeviceError::WriteProtected));
        assert_eq!(read(drive, 3, 1).unwrap(), [0; 512]);
        assert!(pc.sectors().is_untouched());
    });
}

#[test]
fn nothing_is_transferred_after_a_swap_until_it_has_been_asked_about() {
    on_every_path(4, Diskette::usual(), |pc, drive| {
        read(drive, 0, 1).unwrap();
        assert!(!drive.media_changed());
        pc.swap(Some(Diskette::usual().holding(0, &pattern(2, 1))));
        for _ in 0..2 {
            assert_eq!(drive.write(Lba(0), &pattern(1, 1)), Err(DeviceError::MediaChanged));
            assert_eq!(read(drive, 0, 1), Err(DeviceError::MediaChanged));
        }
        assert_eq!([drive.media_changed(), drive.media_changed()], [true, false]);
        assert!(read(drive, 0, 1).unwrap() == pattern(2, 1));
    });
}

#[test]
fn a_swap_is_noticed_though_a_program_has_used_the_new_disk_first() {
    on_every_path(4, Diskette::usual(), |pc, drive| {
        read(drive, 0, 1).unwrap();
        pc.swap(Some(Diskette::usual()));
        assert!(program_calls(pc, drive, 0x02, 9) || program_calls(pc, drive, 0x02, 9));
        assert_eq!(drive.write(Lba(0), &pattern(1, 1)), Err(DeviceError::MediaChanged));
        assert!(drive.media_changed());
    });
}

#[test]
fn an_empty_drive_is_not_ready_at_once_and_works_when_it_gets_a_disk() {
    on_every_path(4, Diskette::usual(), |pc, drive| {
        let diskette = pc.swap(None);
        assert!(drive.media_changed());
        let (result, time) = pc.time(|| read(drive, 0, 1));
        assert_eq!((result, time / SECOND), (Err(DeviceError::NotReady), 0));
        pc.swap(diskette);
        assert!(drive.media_changed());
        read(drive, 0, 1).unwrap();
    });
}

#[test]
fn asking_about_an_unchanged_disk_takes_two_port_accesses() {
    let (pc, mut drive) = native();
    pc.state().pass(10 * SECOND);
    assert_eq!(pc.time(|| drive.media_changed()), (false, 2));
}

#[test]
fn one_transfer_reads_a_whole_track() {
    let (pc, mut drive) = native();
    for lba in 18..36 {
        assert!(read(&mut drive, lba, 1).unwrap() == pc.sectors().read(lba, 1));
    }
    assert_eq!(pc.state().fdc.transfers, 1);
}

#[test]
fn the_motor_stops_by_itself_and_spins_up_again_before_a_write() {
    let (pc, mut drive) = native();
    for seed in 0..3 {
        drive.write(Lba(50), &pattern(seed, 1)).unwrap();
        assert!(pc.state().fdc.units[0].motor_started.is_some());
        pc.state().pass(3 * SECOND);
        assert!(pc.state().fdc.units[0].motor_started.is_none());
    }
    assert_eq!(pc.state().fdc.resets, 1);
}

#[test]
fn the_motor_runs_throughout_a_long_request() {
    let (pc, mut drive) = native();
    let (result, time) = pc.time(|| read(&mut drive, 0, 2880));
    assert!(result.is_ok() && time > 30 * SECOND);
}

#[test]
fn two_drives_take_turns_even_when_one_resets_the_controller() {
    let pc = ModelPc::with_floppy(4, Diskette::usual()).and_floppy(2, Diskette::new(80, 2, 15));
    let mut drives = pc.drives(Preference::Native);
    for start in [2000, 100, 2200] {
        pc.sectors().faults.insert(start, 4);
        for drive in &mut drives {
            drive.write(Lba(start), &pattern(drive.number(), 2)).unwrap();
        }
        for (seed, unit) in (0..).zip(&pc.state().fdc.units) {
            assert!(unit.diskette.as_ref().unwrap().sectors.read(start, 2) == pattern(seed, 2));
        }
    }
}

#[test]
fn the_bios_and_the_driver_take_turns_at_the_head() {
    let (pc, mut drive) = native();
    for function in [0x02, 0x00, 0x02, 0x02] {
        assert!(read(&mut drive, 72, 1).unwrap() == pc.sectors().read(72, 1));
        assert!(program_calls(&pc, &mut drive, function, 60));
    }
    assert_eq!(pc.state().fdc.transfers, 4, "a transfer was tried on the wrong cylinder");
}

#[test]
fn a_programs_write_is_not_hidden_by_the_buffered_track() {
    let (pc, mut drive) = native();
    read(&mut drive, 0, 1).unwrap();
    pc.store(SCRATCH, &pattern(9, 1));
    assert!(program_calls(&pc, &mut drive, 0x03, 0));
    assert!(read(&mut drive, 0, 1).unwrap() == pattern(9, 1));
}

#[test]
fn a_seek_ends_though_the_bios_has_taken_its_status() {
    let (pc, mut drive) = native();
    pc.state().fdc.loses_seek_status = true;
    assert!(read(&mut drive, 150, 1).unwrap() == pc.sectors().read(150, 1));
}

#[test]
fn a_dead_controller_is_given_up_within_seconds() {
    let (pc, mut drive) = native();
    pc.state().fdc.is_dead = true;
    let (result, time) = pc.time(|| read(&mut drive, 150, 1));
    assert!(result == Err(DeviceError::NotReady) && time < 5 * SECOND);
    pc.state().fdc.is_dead = false;
    read(&mut drive, 150, 1).unwrap();
}
