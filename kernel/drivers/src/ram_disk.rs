//! A disk on the kernel's heap.

use alloc::vec::Vec;
use vfs::{BlockDevice, DeviceError, Lba, SECTOR_SIZE};

pub struct RamDisk(Vec<u8>);

impl RamDisk {
    /// One full of zeros, if the heap has that many bytes to spare.
    pub fn new(bytes: usize) -> Option<Self> {
        let mut disk = Self(Vec::new());
        disk.0.try_reserve_exact(bytes).ok()?;
        disk.0.resize(bytes, 0);
        Some(disk)
    }

    fn bytes_at(&mut self, start: Lba, length: usize) -> Result<&mut [u8], DeviceError> {
        let offset = usize::try_from(start.0).ok().and_then(|lba| lba.checked_mul(SECTOR_SIZE));
        let bytes = offset.and_then(|offset| self.0.get_mut(offset..)?.get_mut(..length));
        bytes.ok_or(DeviceError::SectorNotFound)
    }
}

impl BlockDevice for RamDisk {
    fn sectors(&self) -> u64 {
        (self.0.len() / SECTOR_SIZE) as u64
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
        self.bytes_at(start, buffer.len()).map(|bytes| buffer.copy_from_slice(bytes))
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
        self.bytes_at(start, data.len()).map(|bytes| bytes.copy_from_slice(data))
    }
}
