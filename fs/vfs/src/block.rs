//! A disk: numbered sectors of 512 bytes.

use alloc::boxed::Box;
use core::fmt;

pub const SECTOR_SIZE: usize = 512;

/// A sector's number, counted from the start of its device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lba(pub u64);

impl core::ops::Add<u64> for Lba {
    type Output = Lba;

    fn add(self, sectors: u64) -> Lba {
        Lba(self.0 + sectors)
    }
}

/// The shape of a disk that is addressed by cylinder, head and sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub cylinders: u32,
    pub heads: u16,
    pub sectors_per_track: u16,
}

impl Geometry {
    pub const fn sectors(self) -> u64 {
        self.cylinders as u64 * self.heads as u64 * self.sectors_per_track as u64
    }
}

/// Why a transfer failed, after the driver's own retries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeviceError {
    WriteProtected,
    /// No disk in the drive, or no answer in time.
    NotReady,
    /// The disk has left the drive since [`BlockDevice::media_changed`] was last asked.
    /// Nothing was transferred.
    MediaChanged,
    /// The sector is there but unreadable.
    BadData,
    Seek,
    /// The sector is past the end of the device, or has no mark on its track.
    SectorNotFound,
    /// The device reported a failure and no more.
    Failed,
}

impl fmt::Display for DeviceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::WriteProtected => "the disk is write-protected",
            Self::NotReady => "the drive is not ready",
            Self::MediaChanged => "the disk was changed",
            Self::BadData => "a sector is unreadable",
            Self::Seek => "the drive cannot seek",
            Self::SectorNotFound => "a sector is missing",
            Self::Failed => "the device failed",
        })
    }
}

/// A disk, or a part of one. Buffers are any whole number of sectors at any alignment; the device
/// splits them as its hardware needs. Writes reach the device in the order of the calls.
pub trait BlockDevice {
    /// The device's size. For a floppy drive, that of the largest disk it takes.
    fn sectors(&self) -> u64;

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError>;

    /// After an error, any of the sectors may have been written.
    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError>;

    /// Empties the device's own write cache.
    fn flush(&mut self) -> Result<(), DeviceError> {
        Ok(())
    }

    /// Whether the disk may have left the drive since this was last asked. Cheap while it has not.
    fn media_changed(&mut self) -> bool {
        false
    }

    fn is_removable(&self) -> bool {
        false
    }

    /// The geometry in use, if the device has one.
    fn geometry(&self) -> Option<Geometry> {
        None
    }

    /// Tells a floppy drive the shape of its disk, which only the disk's boot sector knows.
    fn set_geometry(&mut self, _geometry: Geometry) {}

    /// Lays down the sector marks of one track, where the device has such a thing.
    fn format_track(&mut self, _cylinder: u16, _head: u16) -> Result<(), DeviceError> {
        Ok(())
    }
}

macro_rules! forward_block_device {
    ($pointer:ty) => {
        impl<D: BlockDevice + ?Sized> BlockDevice for $pointer {
            fn sectors(&self) -> u64 {
                (**self).sectors()
            }
            fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
                (**self).read(start, buffer)
            }
            fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
                (**self).write(start, data)
            }
            fn flush(&mut self) -> Result<(), DeviceError> {
                (**self).flush()
            }
            fn media_changed(&mut self) -> bool {
                (**self).media_changed()
            }
            fn is_removable(&self) -> bool {
                (**self).is_removable()
            }
            fn geometry(&self) -> Option<Geometry> {
                (**self).geometry()
            }
            fn set_geometry(&mut self, geometry: Geometry) {
                (**self).set_geometry(geometry);
            }
            fn format_track(&mut self, cylinder: u16, head: u16) -> Result<(), DeviceError> {
                (**self).format_track(cylinder, head)
            }
        }
    };
}

forward_block_device!(&mut D);
forward_block_device!(Box<D>);
