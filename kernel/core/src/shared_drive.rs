//! The drives, which volumes and INT 13h share.

use alloc::vec::Vec;
use arch::{Board, Global};
use core::cell::RefCell;
use drivers::BiosDrive;
use vfs::{BlockDevice, DeviceError, Geometry, Lba};

/// Borrowed for as long as a request lasts, which includes the interrupts served while it waits.
pub static DRIVES: Global<RefCell<Vec<BiosDrive<Board>>>> = Global::new(RefCell::new(Vec::new()));

/// The drive with this BIOS number.
#[derive(Clone, Copy)]
pub struct SharedDrive(pub u8);

impl SharedDrive {
    /// Fails if there is no such drive, or if an interrupt handler has broken into a request.
    pub fn with<T>(self, work: impl FnOnce(&mut BiosDrive<Board>) -> T) -> Result<T, DeviceError> {
        let mut drives = DRIVES.try_borrow_mut().or(Err(DeviceError::NotReady))?;
        let drive = drives.iter_mut().find(|drive| drive.number() == self.0);
        drive.map(work).ok_or(DeviceError::NotReady)
    }
}

impl BlockDevice for SharedDrive {
    fn sectors(&self) -> u64 {
        self.with(|drive| drive.sectors()).unwrap_or(0)
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
        self.with(|drive| drive.read(start, buffer))?
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
        self.with(|drive| drive.write(start, data))?
    }

    fn flush(&mut self) -> Result<(), DeviceError> {
        self.with(|drive| drive.flush())?
    }

    fn media_changed(&mut self) -> bool {
        self.is_removable() && self.with(|drive| drive.media_changed()).unwrap_or(false)
    }

    fn is_removable(&self) -> bool {
        self.0 < drivers::bios::FIRST_HARD_DISK
    }

    fn geometry(&self) -> Option<Geometry> {
        self.with(|drive| drive.geometry()).ok()?
    }

    fn set_geometry(&mut self, geometry: Geometry) {
        self.with(|drive| drive.set_geometry(geometry)).ok();
    }

    fn format_track(&mut self, cylinder: u16, head: u16) -> Result<(), DeviceError> {
        self.with(|drive| drive.format_track(cylinder, head))?
    }
}
