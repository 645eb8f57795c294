//! A native driver is chosen only when it is sure to be for the BIOS's drive.

use crate::model::{Bus, Diskette, ModelPc, PRIMARY_MASTER, SECONDARY_SLAVE, State};
use crate::{pattern, read};
use drivers::{BiosDrive, Preference};
use vfs::{BlockDevice, Lba};

const SIZE: u64 = 100_000;

fn drivers(pc: &ModelPc, preference: Preference) -> Vec<&'static str> {
    pc.drives(preference).iter().map(|drive| drive.driver_name()).collect()
}

fn booted_from_a(pc: &ModelPc, preference: Preference) -> Vec<BiosDrive<ModelPc>> {
    let mut drives = pc.drives_on_bios();
    BiosDrive::choose_drivers(&mut drives, preference, Some(0));
    drives
}

/// Two drives of these types, with disks that are alike.
fn two_floppies(types: [u8; 2], order: [Option<usize>; 2]) -> ModelPc {
    let pc =
        ModelPc::with_floppy(types[0], Diskette::usual()).and_floppy(types[1], Diskette::usual());
    pc.changed(|pc| pc.bios.floppies = order.into())
}

fn first_sector_in(pc: &ModelPc, unit: usize) -> Vec<u8> {
    pc.state().fdc.units[unit].diskette.as_ref().unwrap().sectors.read(0, 1)
}

#[test]
fn each_drive_gets_its_driver_unless_the_bios_is_preferred() {
    let pc = ModelPc::with_floppy(4, Diskette::usual()).and_disk(Bus::Virtio, SIZE);
    let pc = pc.and_disk(Bus::Unknown, SIZE).and_disk(SECONDARY_SLAVE, SIZE);
    assert_eq!(drivers(&pc, Preference::Bios), ["BIOS"; 4]);
    assert!(!pc.state().virtio.was_reset);
    assert_eq!(drivers(&pc, Preference::Native), ["floppy", "virtio", "BIOS", "ATA DMA"]);
}

#[test]
fn a_disk_stays_on_a_bios_that_does_not_say_where_it_is() {
    let pc = ModelPc::with_disk(PRIMARY_MASTER, SIZE).changed(|pc| pc.bios.lacks_lba = true);
    assert_eq!(drivers(&pc, Preference::Native), ["BIOS"]);
}

#[test]
fn a_disk_stays_on_a_bios_that_names_an_empty_place() {
    let pc = ModelPc::with_disk(Bus::Unknown, SIZE);
    pc.disk().claimed_bus = PRIMARY_MASTER;
    let (drivers, time) = pc.time(|| drivers(&pc, Preference::Native));
    assert_eq!(drivers, ["BIOS"]);
    assert!(time < 100, "it waited for {time} microseconds");
}

#[test]
fn a_disk_stays_on_a_bios_that_names_another_disk() {
    for (bus, size) in [(PRIMARY_MASTER, SIZE), (Bus::Virtio, SIZE + 1)] {
        let pc = ModelPc::with_disk(Bus::Unknown, SIZE).and_disk(bus, size);
        pc.disk().claimed_bus = bus;
        pc.sectors().write(0, &pattern(1, 1));
        assert_eq!(drivers(&pc, Preference::Native)[0], "BIOS");
    }
}

#[test]
fn dma_that_brings_the_wrong_data_is_given_up_for_pio() {
    let pc =
        ModelPc::with_disk(PRIMARY_MASTER, SIZE).changed(|pc| pc.channels[0].has_broken_dma = true);
    pc.sectors().write(0, &pattern(1, 1));
    assert!(read(&mut pc.drive("ATA PIO"), 0, 1).unwrap() == pattern(1, 1));
}

#[test]
fn a_floppy_drive_stays_on_the_bios_when_anything_is_amiss() {
    let doubts: [fn(&mut State); 4] = [
        State::hook_int13,
        |pc| pc.fdc.units[0].type_number = 1,
        |pc| pc.memory.heap = 16 << 20,
        // The BIOS counts one drive more, as when it boots a CD's floppy image.
        |pc| *pc.memory.byte(0x410) |= 0x40,
    ];
    for doubt in doubts {
        let pc = ModelPc::with_floppy(4, Diskette::usual()).changed(doubt);
        assert_eq!(drivers(&pc, Preference::Native), ["BIOS"]);
    }
}

#[test]
fn the_boot_floppy_must_read_the_same_through_the_controller() {
    for (is_dead, expected) in [(false, "floppy"), (true, "BIOS")] {
        let pc = ModelPc::with_floppy(4, Diskette::usual().holding(0, &pattern(1, 1)));
        pc.state().fdc.is_dead = is_dead;
        let mut drive = booted_from_a(&pc, Preference::Native).remove(0);
        assert_eq!(drive.driver_name(), expected);
        assert!(read(&mut drive, 0, 1).unwrap() == pattern(1, 1));
    }
}

#[test]
fn each_floppy_drive_is_the_unit_that_the_bios_means() {
    for (types, order) in [[4, 4], [4, 5]].into_iter().flat_map(|it| [(it, [0, 1]), (it, [1, 0])]) {
        for (preference, name) in [(Preference::Native, "floppy"), (Preference::Bios, "BIOS")] {
            for is_boot in [false, true] {
                let pc = two_floppies(types, order.map(Some));
                let mut drives =
                    if is_boot { booted_from_a(&pc, preference) } else { pc.drives(preference) };
                for (drive, unit) in drives.iter_mut().zip(order) {
                    assert_eq!(drive.driver_name(), name);
                    drive.media_changed();
                    drive.write(Lba(0), &pattern(drive.number(), 1)).unwrap();
                    assert!(first_sector_in(&pc, unit) == pattern(drive.number(), 1));
                }
                pc.state().fdc.units[order[1]].swap(Some(Diskette::usual()));
                assert_eq!([drives[0].media_changed(), drives[1].media_changed()], [false, true]);
            }
        }
    }
}

#[test]
fn two_floppy_drives_are_told_apart_though_the_first_is_empty() {
    let pc = two_floppies([4, 4], [Some(1), Some(0)]);
    pc.state().fdc.units[1].swap(None);
    let mut b = pc.drives(Preference::Native).remove(1);
    b.write(Lba(0), &pattern(1, 1)).unwrap();
    assert!(b.driver_name() == "floppy" && first_sector_in(&pc, 0) == pattern(1, 1));
}

#[test]
fn a_second_floppy_drive_without_a_first_is_the_first_of_the_bios() {
    let pc = two_floppies([0, 4], [Some(1), None]).changed(|pc| *pc.memory.byte(0x410) = 1);
    pc.drive("floppy").write(Lba(0), &pattern(1, 1)).unwrap();
    assert!(first_sector_in(&pc, 1) == pattern(1, 1));
}

#[test]
fn floppy_drives_that_cannot_be_told_apart_stay_on_the_bios() {
    let old = two_floppies([4, 4], [Some(1), Some(0)]).changed(|pc| pc.fdc.is_old = true);
    let [alike, unlike] = [[4, 4], [4, 5]].map(|types| two_floppies(types, [None, Some(0)]));
    for pc in [old, alike, unlike] {
        // A motor that still runs says nothing of the next drive.
        pc.state().fdc.set_output(0x1C, 0);
        assert!(booted_from_a(&pc, Preference::Native).iter().all(BiosDrive::uses_bios));
    }
}

#[test]
fn hard_disks_that_are_alike_follow_the_order_of_the_bios() {
    let pc = ModelPc::with_disk(SECONDARY_SLAVE, SIZE).and_disk(Bus::Virtio, SIZE);
    let pc = pc.and_disk(PRIMARY_MASTER, SIZE);
    for (index, drive) in pc.drives(Preference::Native).iter_mut().enumerate() {
        assert!(!drive.uses_bios());
        drive.write(Lba(0), &pattern(drive.number(), 1)).unwrap();
        assert!(pc.state().disks[index].sectors.read(0, 1) == pattern(drive.number(), 1));
    }
}

#[test]
fn disks_stay_on_a_bios_that_names_one_place_for_both() {
    for bus in [PRIMARY_MASTER, Bus::Virtio] {
        let pc = ModelPc::with_disk(Bus::Unknown, SIZE).and_disk(bus, SIZE);
        pc.disk().claimed_bus = bus;
        assert_eq!(drivers(&pc, Preference::Native), ["BIOS"; 2]);
    }
}
