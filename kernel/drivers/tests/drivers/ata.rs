//! ATA.

use crate::model::{Bus, ModelPc, PRIMARY_MASTER, SECOND};
use crate::{pattern, read};
use drivers::Preference;
use vfs::{BlockDevice, DeviceError, Lba};

const SIZE: u64 = 100_000;

fn by_dma_and_pio(size: u64) -> [(ModelPc, &'static str); 2] {
    let pc = || ModelPc::with_disk(PRIMARY_MASTER, size);
    [(pc(), "ATA DMA"), (pc().changed(|pc| pc.pci.is_absent = true), "ATA PIO")]
}

#[test]
fn forty_eight_bits_are_used_from_where_28_end() {
    let commands = [[0xCA, 0xC8, 0x35, 0x25], [0x30, 0x20, 0x34, 0x24]];
    for ((pc, driver), commands) in by_dma_and_pio(1 << 41).into_iter().zip(commands) {
        let mut drive = pc.drive(driver);
        let places = [(1 << 28) - 3, (1 << 28) - 2, 0x123_4567_89AB];
        for (start, expected) in places.into_iter().zip([0..2, 2..4, 2..4]) {
            pc.state().channels[0].commands.clear();
            drive.write(Lba(start), &pattern(start as u8, 2)).unwrap();
            assert!(read(&mut drive, start, 2).unwrap() == pc.sectors().read(start, 2));
            assert!(pc.sectors().read(start, 2) == pattern(start as u8, 2));
            assert_eq!(pc.state().channels[0].commands, commands[expected]);
        }
    }
}

#[test]
fn four_disks_on_two_channels_each_get_their_own_sectors() {
    let buses = [(0, 1), (1, 0), (1, 1)].map(|(channel, unit)| Bus::Ata { channel, unit });
    let first = ModelPc::with_disk(PRIMARY_MASTER, SIZE);
    let pc = buses.into_iter().fold(first, |pc, bus| pc.and_disk(bus, SIZE));
    for (seed, drive) in (0..).zip(&mut pc.drives(Preference::Native)) {
        assert_eq!(drive.driver_name(), "ATA DMA");
        drive.write(Lba(9), &pattern(seed, 1)).unwrap();
    }
    for (seed, disk) in (0..).zip(&pc.state().disks) {
        assert!(disk.sectors.read(9, 1) == pattern(seed, 1));
    }
}

#[test]
fn one_command_moves_128_kib_without_sleeping() {
    let pc = ModelPc::with_disk(PRIMARY_MASTER, SIZE);
    let mut drive = pc.drive("ATA DMA");
    pc.state().channels[0].commands.clear();
    read(&mut drive, 0, 256).unwrap();
    assert_eq!(pc.state().channels[0].commands, [0xC8]);
    assert_eq!(pc.state().sleeps, 0);
}

#[test]
fn a_disk_that_must_spin_up_is_awaited_asleep() {
    for (pc, driver) in by_dma_and_pio(SIZE) {
        let mut drive = pc.drive(driver);
        pc.disk().latency = 20 * SECOND;
        read(&mut drive, 0, 1).unwrap();
        assert!(pc.state().sleeps > 0);
    }
}

#[test]
fn a_stuck_disk_is_given_up_and_reset() {
    for (pc, driver) in by_dma_and_pio(SIZE) {
        let mut drive = pc.drive(driver);
        pc.disk().is_stuck = true;
        let (result, time) = pc.time(|| read(&mut drive, 0, 1));
        assert_eq!((result, time / SECOND / 2), (Err(DeviceError::NotReady), 15));
        pc.disk().is_stuck = false;
        read(&mut drive, 0, 1).unwrap();
    }
}

#[test]
fn the_channel_is_left_free_to_interrupt_for_the_bios() {
    for (pc, driver) in by_dma_and_pio(SIZE) {
        let mut drive = pc.drive(driver);
        pc.sectors().faults.insert(1, u32::MAX);
        for start in [0, 1] {
            assert_eq!(read(&mut drive, start, 1).is_ok(), start == 0);
            assert_eq!(pc.state().channels[0].control, 0x08);
        }
    }
}

#[test]
fn the_table_has_an_entry_for_each_scattered_page_or_else_for_each_64_kib() {
    for (is_scrambled, entries) in [(true, 32..=33), (false, 2..=3)] {
        let pc = ModelPc::with_disk(PRIMARY_MASTER, SIZE);
        pc.state().memory.is_scrambled = is_scrambled;
        read(&mut pc.drive("ATA DMA"), 0, 256).unwrap();
        assert!(entries.contains(&pc.state().channels[0].regions_used));
    }
}
