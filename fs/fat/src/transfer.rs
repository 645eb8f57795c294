//! Reads and writes a device, and says in a failure which part of the volume it concerns.

use vfs::{Area, BlockDevice, Error, Fault, Lba, Result};

pub fn read(device: &mut dyn BlockDevice, area: Area, lba: Lba, buffer: &mut [u8]) -> Result<()> {
    device.read(lba, buffer).map_err(|error| Error::Device(Fault { error, area, writing: false }))
}

pub fn write(device: &mut dyn BlockDevice, area: Area, lba: Lba, data: &[u8]) -> Result<()> {
    device.write(lba, data).map_err(|error| Error::Device(Fault { error, area, writing: true }))
}

pub fn flush(device: &mut dyn BlockDevice, area: Area) -> Result<()> {
    device.flush().map_err(|error| Error::Device(Fault { error, area, writing: true }))
}
