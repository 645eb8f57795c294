//! A native driver is chosen only when it is sure to be for the BIOS's drive.

use crate::model::{Bus, Diskette, PRIMARY_MASTER, Pc, SECONDARY_SLAVE, State};
use crate::{pattern, read};
use drivers::Preference;

const SIZE: u64 = 100_000;

fn drivers(pc: &Pc, preference: Preference) -> Vec<&'static str> {
    pc.drives(preference).iter().map(|drive| drive.driver_name()).collect()
}

#[test]
fn each_drive_gets_its_driver_unless_the_bios_is_preferred() {
    let pc = Pc::with_floppy(4, Diskette::usual()).and_disk(Bus::Virtio, SIZE);
    let pc = pc.and_disk(Bus::Unknown, SIZE).and_disk(SECONDARY_SLAVE, SIZE);
    assert_eq!(drivers(&pc, Preference::Bios), ["BIOS"; 4]);
    assert!(!pc.state().virtio.was_reset);
    assert_eq!(drivers(&pc, Preference::Native), ["floppy", "virtio", "BIOS", "ATA DMA"]);
}

#[test]
fn a_disk_stays_on_a_bios_that_does_not_say_where_it_is() {
    let pc = Pc::with_disk(PRIMARY_MASTER, SIZE).changed(|pc| pc.bios.lacks_lba = true);
    assert_eq!(drivers(&pc, Preference::Native), ["BIOS"]);
}

#[test]
fn a_disk_stays_on_a_bios_that_names_an_empty_place() {
    let pc = Pc::with_disk(Bus::Unknown, SIZE);
    pc.disk().claimed_bus = PRIMARY_MASTER;
    let (drivers, time) = pc.time(|| drivers(&pc, Preference::Native));
    assert_eq!(drivers, ["BIOS"]);
    assert!(time < 100, "it waited for {time} microseconds");
}

#[test]
fn a_disk_stays_on_a_bios_that_names_another_disk() {
    for (bus, size) in [(PRIMARY_MASTER, SIZE), (Bus::Virtio, SIZE + 1)] {
        let pc = Pc::with_disk(Bus::Unknown, SIZE).and_disk(bus, size);
        pc.disk().claimed_bus = bus;
        pc.sectors().write(0, &pattern(1, 1));
        assert_eq!(drivers(&pc, Preference::Native)[0], "BIOS");
    }
}

#[test]
fn dma_that_brings_the_wrong_data_is_given_up_for_pio() {
    let pc = Pc::with_disk(PRIMARY_MASTER, SIZE).changed(|pc| pc.channels[0].has_broken_dma = true);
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
        let pc = Pc::with_floppy(4, Diskette::usual()).changed(doubt);
        assert_eq!(drivers(&pc, Preference::Native), ["BIOS"]);
    }
}

#[test]
fn the_boot_floppy_must_read_the_same_through_the_controller() {
    for (is_dead, expected) in [(false, "floppy"), (true, "BIOS")] {
        let pc = Pc::with_floppy(4, Diskette::usual().holding(0, &pattern(1, 1)));
        pc.state().fdc.is_dead = is_dead;
        let mut drive = pc.drives_on_bios().remove(0);
        drive.choose_driver(Preference::Native, true);
        assert_eq!(drive.driver_name(), expected);
        assert!(read(&mut drive, 0, 1).unwrap() == pattern(1, 1));
    }
}
