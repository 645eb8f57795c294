//! What holds for every driver.

use crate::model::{Bus, Diskette, ModelPc, PRIMARY_MASTER, SECONDARY_SLAVE};
use crate::{pattern, read};
use drivers::BiosDrive;
use memory::PAGE;
use vfs::{BlockDevice, DeviceError, Lba};

const SIZE: u64 = 400 * 16 * 63;

fn on_every_path(test: impl Fn(&ModelPc, &mut BiosDrive<ModelPc>)) {
    let (disk, floppy) =
        (|bus| ModelPc::with_disk(bus, SIZE), || ModelPc::with_floppy(4, Diskette::usual()));
    let paths = [
        ("BIOS", disk(Bus::Unknown)),
        ("BIOS", disk(Bus::Unknown).changed(|pc| pc.bios.lacks_lba = true)),
        ("BIOS", floppy()),
        ("BIOS", floppy().changed(|pc| pc.bios.has_change_line = true)),
        ("floppy", floppy()),
        ("ATA DMA", disk(PRIMARY_MASTER)),
        ("ATA DMA", disk(SECONDARY_SLAVE)),
        ("ATA PIO", disk(PRIMARY_MASTER).changed(|pc| pc.pci.is_absent = true)),
        ("virtio", disk(Bus::Virtio)),
    ];
    for (index, (driver, pc)) in paths.iter().enumerate() {
        println!("path {index}: {driver}");
        test(pc, &mut pc.drive(driver));
    }
}

#[test]
fn sectors_of_any_number_reach_their_place_and_come_back() {
    on_every_path(|pc, drive| {
        let last = drive.sectors() - 1;
        for (seed, (start, count)) in (0..).zip([(0, 1), (17, 2), (100, 600), (last, 1), (5, 0)]) {
            let data = pattern(seed, count);
            drive.write(Lba(start), &data).unwrap();
            assert!(pc.sectors().read(start, count) == data);
            assert!(read(drive, start, count).unwrap() == data);
        }
        assert!([1, 16, 19, 99, 700].iter().all(|&lba| pc.sectors().read(lba, 1) == [0; 512]));
    });
}

#[test]
fn a_buffer_may_have_any_alignment() {
    on_every_path(|_, drive| {
        for offset in 1..4 {
            let source = [vec![0; offset], pattern(offset as u8, 3)].concat();
            drive.write(Lba(7), &source[offset..]).unwrap();
            let mut copy = vec![0; source.len()];
            drive.read(Lba(7), &mut copy[offset..]).unwrap();
            assert!(copy == source);
        }
    });
}

#[test]
fn a_request_past_the_end_is_refused_whole() {
    on_every_path(|pc, drive| {
        for start in [drive.sectors() - 1, drive.sectors(), u64::MAX] {
            assert_eq!(drive.write(Lba(start), &pattern(1, 2)), Err(DeviceError::SectorNotFound));
            assert_eq!(read(drive, start, 2), Err(DeviceError::SectorNotFound));
        }
        assert!(pc.sectors().is_untouched());
    });
}

#[test]
fn a_passing_fault_is_retried() {
    on_every_path(|pc, drive| {
        pc.sectors().faults.insert(41, 2);
        drive.write(Lba(40), &pattern(1, 3)).unwrap();
        pc.sectors().faults.insert(41, 2);
        assert!(read(drive, 40, 3).unwrap() == pattern(1, 3));
    });
}

#[test]
fn a_bad_sector_fails_and_its_neighbours_still_work() {
    on_every_path(|pc, drive| {
        let is_virtio = drive.driver_name() == "virtio";
        let error = if is_virtio { DeviceError::Failed } else { DeviceError::BadData };
        pc.sectors().faults.insert(41, u32::MAX);
        assert_eq!(drive.write(Lba(40), &pattern(1, 3)), Err(error));
        assert_eq!(read(drive, 40, 3), Err(error));
        drive.write(Lba(42), &pattern(2, 1)).unwrap();
        assert!(read(drive, 42, 1).unwrap() == pattern(2, 1));
    });
}

#[test]
fn a_flush_reaches_every_disk_with_a_native_driver() {
    on_every_path(|pc, drive| {
        drive.flush().unwrap();
        let flushes: u32 = pc.state().disks.iter().map(|disk| disk.flushes).sum();
        assert_eq!(flushes, u32::from(!drive.uses_bios() && !drive.is_removable()));
    });
}

#[test]
fn a_buffer_may_start_anywhere_in_a_page_whether_or_not_its_pages_are_neighbours() {
    for is_scrambled in [true, false] {
        on_every_path(|pc, drive| {
            pc.state().memory.is_scrambled = is_scrambled;
            for (seed, in_page) in (0..).zip([0, 4, PAGE - 512, PAGE - 4, PAGE - 1]) {
                let (data, mut room) = (pattern(seed, 260), vec![0; 300 * 512]);
                let start = room.as_ptr().align_offset(PAGE) + in_page;
                let buffer = &mut room[start..][..data.len()];
                buffer.copy_from_slice(&data);
                drive.write(Lba(3), buffer).unwrap();
                buffer.fill(0);
                drive.read(Lba(3), buffer).unwrap();
                assert!(*buffer == data && pc.sectors().read(3, 260) == data);
            }
        });
    }
}
