//! A disk in memory for tests: sparse, with a log of its requests, and failures on demand.
//!
//! Clones share one drive, so a test keeps a clone while a volume owns the disk.

use crate::bpb::Sector;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{RefCell, RefMut};
use vfs::{BlockDevice, DeviceError, Geometry, Lba, SECTOR_SIZE};

const ZEROS: Sector = [0; SECTOR_SIZE];

/// A disk's contents. Sectors of zeros take no memory, and clones share the others.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Image {
    sectors: u64,
    used: BTreeMap<Lba, Rc<Sector>>,
}

impl Image {
    pub fn new(sectors: u64) -> Self {
        Self { sectors, used: BTreeMap::new() }
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        let mut image = Self::new((bytes.len() / SECTOR_SIZE) as u64);
        image.write(Lba(0), bytes);
        image
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = alloc::vec![0; self.sectors as usize * SECTOR_SIZE];
        self.read(Lba(0), &mut bytes);
        bytes
    }

    pub fn sectors(&self) -> u64 {
        self.sectors
    }

    /// The sectors that are not all zeros.
    pub fn used(&self) -> impl Iterator<Item = (Lba, &Sector)> {
        self.used.iter().map(|(&lba, sector)| (lba, &**sector))
    }

    pub fn read(&self, start: Lba, buffer: &mut [u8]) {
        buffer.fill(0);
        let sectors = buffer.as_chunks_mut().0;
        for (lba, sector) in self.used.range(start..start + sectors.len() as u64) {
            sectors[(lba.0 - start.0) as usize] = **sector;
        }
    }

    pub fn write(&mut self, start: Lba, data: &[u8]) {
        for (index, sector) in (0..).zip(data.as_chunks().0) {
            if *sector == ZEROS {
                self.used.remove(&(start + index));
            } else {
                self.used.insert(start + index, Rc::new(*sector));
            }
        }
    }

    /// Changes bytes at any offset.
    pub fn patch(&mut self, offset: u64, bytes: &[u8]) {
        let (start, skip) = (Lba(offset / SECTOR_SIZE as u64), offset as usize % SECTOR_SIZE);
        let mut sectors = alloc::vec![0; (skip + bytes.len()).next_multiple_of(SECTOR_SIZE)];
        self.read(start, &mut sectors);
        sectors[skip..][..bytes.len()].copy_from_slice(bytes);
        self.write(start, &sectors);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Read { start: Lba, sectors: usize },
    Write { start: Lba, sectors: usize },
    Flush,
}

/// The drive's state, for a test to read and to set.
#[derive(Default)]
pub struct DriveState {
    pub image: Image,
    pub log: Vec<Request>,
    /// While `Some`, gathers every sector written: replaying a prefix of it is a power cut.
    pub journal: Option<Vec<(Lba, Sector)>>,
    /// The power fails after so many more sectors are written, and every request from then on.
    pub power_left: Option<u64>,
    /// One read fails, after so many more have succeeded.
    pub failing_read: Option<u32>,
    /// One write fails, after so many more have succeeded. It writes its first half, rounded up.
    pub failing_write: Option<u32>,
    /// Requests that touch these sectors fail.
    pub bad_sectors: Vec<Lba>,
    pub write_protected: bool,
    pub removable: bool,
    pub empty: bool,
    pub changed: bool,
    pub geometry: Option<Geometry>,
}

/// Counts one request, and says whether it is the one to fail.
fn is_due(countdown: &mut Option<u32>) -> bool {
    let due = *countdown == Some(0);
    *countdown = countdown.and_then(|left| left.checked_sub(1));
    due
}

impl DriveState {
    fn admit(&self, start: Lba, bytes: usize) -> Result<(), DeviceError> {
        assert!(bytes > 0 && bytes.is_multiple_of(SECTOR_SIZE), "a request of {bytes} bytes");
        let end = start + (bytes / SECTOR_SIZE) as u64;
        if self.changed {
            Err(DeviceError::MediaChanged)
        } else if self.empty || self.power_left == Some(0) {
            Err(DeviceError::NotReady)
        } else if end.0 > self.image.sectors {
            Err(DeviceError::SectorNotFound)
        } else if self.bad_sectors.iter().any(|bad| (start..end).contains(bad)) {
            Err(DeviceError::BadData)
        } else {
            Ok(())
        }
    }

    fn store(&mut self, start: Lba, sectors: &[Sector]) {
        self.image.write(start, sectors.as_flattened());
        if let Some(journal) = &mut self.journal {
            journal.extend((0..).zip(sectors).map(|(index, sector)| (start + index, *sector)));
        }
    }
}

#[derive(Clone)]
pub struct TestDisk(Rc<RefCell<DriveState>>);

impl TestDisk {
    /// A fixed disk full of zeros.
    pub fn new(sectors: u64) -> Self {
        Image::new(sectors).into()
    }

    pub fn drive(&self) -> RefMut<'_, DriveState> {
        self.0.borrow_mut()
    }

    /// A copy of what the disk holds now.
    pub fn image(&self) -> Image {
        self.drive().image.clone()
    }

    /// The requests since this was last called.
    pub fn take_log(&self) -> Vec<Request> {
        core::mem::take(&mut self.drive().log)
    }

    /// Puts another disk into the drive, and returns the one that was there.
    pub fn swap(&self, image: Image) -> Image {
        let mut drive = self.drive();
        (drive.removable, drive.changed, drive.empty) = (true, true, false);
        core::mem::replace(&mut drive.image, image)
    }
}

impl From<Image> for TestDisk {
    fn from(image: Image) -> Self {
        Self(Rc::new(RefCell::new(DriveState { image, ..DriveState::default() })))
    }
}

impl BlockDevice for TestDisk {
    fn sectors(&self) -> u64 {
        self.drive().image.sectors
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
        let mut drive = self.drive();
        drive.log.push(Request::Read { start, sectors: buffer.len() / SECTOR_SIZE });
        drive.admit(start, buffer.len())?;
        if is_due(&mut drive.failing_read) {
            buffer.fill(0xBD);
            return Err(DeviceError::BadData);
        }
        drive.image.read(start, buffer);
        Ok(())
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
        let mut drive = self.drive();
        let sectors = data.as_chunks().0;
        drive.log.push(Request::Write { start, sectors: sectors.len() });
        drive.admit(start, data.len())?;
        if drive.write_protected {
            return Err(DeviceError::WriteProtected);
        }
        if is_due(&mut drive.failing_write) {
            drive.store(start, &sectors[..sectors.len().div_ceil(2)]);
            return Err(DeviceError::Failed);
        }
        let powered = drive.power_left.unwrap_or(u64::MAX).min(sectors.len() as u64);
        drive.store(start, &sectors[..powered as usize]);
        drive.power_left = drive.power_left.map(|left| left - powered);
        if powered < sectors.len() as u64 { Err(DeviceError::NotReady) } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), DeviceError> {
        self.drive().log.push(Request::Flush);
        Ok(())
    }

    fn media_changed(&mut self) -> bool {
        core::mem::take(&mut self.drive().changed)
    }

    fn is_removable(&self) -> bool {
        self.drive().removable
    }

    fn geometry(&self) -> Option<Geometry> {
        self.drive().geometry
    }

    fn set_geometry(&mut self, geometry: Geometry) {
        self.drive().geometry = Some(geometry);
    }
}
