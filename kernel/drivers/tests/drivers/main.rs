//! The drivers against models of the chips and of the BIOS. A model panics at whatever real
//! hardware would punish.

mod ata;
mod bios;
mod choice;
mod contract;
mod dma_watch;
mod floppy;
mod model;
mod service;
mod virtio;

use vfs::{BlockDevice, DeviceError, Lba, SECTOR_SIZE};

/// Sectors that differ from each other, and from those of any other seed.
fn pattern(seed: u8, sectors: usize) -> Vec<u8> {
    let byte = |index: usize| (index % 251 + index / SECTOR_SIZE) as u8 ^ seed;
    (0..sectors * SECTOR_SIZE).map(byte).collect()
}

fn read(device: &mut dyn BlockDevice, start: u64, sectors: usize) -> Result<Vec<u8>, DeviceError> {
    let mut buffer = vec![0xEE; sectors * SECTOR_SIZE];
    device.read(Lba(start), &mut buffer).map(|()| buffer)
}
