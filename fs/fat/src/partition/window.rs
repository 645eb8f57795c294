//! A part of a disk as a device of its own.

use super::Extent;
use vfs::{BlockDevice, DeviceError, Geometry, Lba, SECTOR_SIZE};

/// A window on a disk, through which nothing outside it can be read or written.
pub struct Partition<D> {
    disk: D,
    extent: Extent,
}

impl<D: BlockDevice> Partition<D> {
    /// The part of `extent` that lies on the disk.
    pub fn new(disk: D, extent: Extent) -> Self {
        let sectors = extent.sectors.min(disk.sectors().saturating_sub(extent.start.0));
        Self { disk, extent: Extent { start: extent.start, sectors } }
    }

    fn on_disk(&self, start: Lba, bytes: usize) -> Result<Lba, DeviceError> {
        match start.0.checked_add(bytes.div_ceil(SECTOR_SIZE) as u64) {
            Some(end) if end <= self.extent.sectors => Ok(self.extent.start + start.0),
            _ => Err(DeviceError::SectorNotFound),
        }
    }
}

impl<D: BlockDevice> BlockDevice for Partition<D> {
    fn sectors(&self) -> u64 {
        self.extent.sectors
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
        self.disk.read(self.on_disk(start, buffer.len())?, buffer)
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
        self.disk.write(self.on_disk(start, data.len())?, data)
    }

    fn flush(&mut self) -> Result<(), DeviceError> {
        self.disk.flush()
    }

    fn media_changed(&mut self) -> bool {
        self.disk.media_changed()
    }

    fn is_removable(&self) -> bool {
        self.disk.is_removable()
    }

    fn geometry(&self) -> Option<Geometry> {
        self.disk.geometry()
    }
}
