//! What every driver does with a request: check it, cut it into pieces, and try each a few times.

use crate::{Hardware, Result};
use core::ops::Range;
use memory::Linear;
use vfs::{DeviceError, Geometry, Lba, SECTOR_SIZE};

const ATTEMPTS: usize = 3;

/// The caller's buffer, and the direction.
pub enum Transfer<'a> {
    Read(&'a mut [u8]),
    Write(&'a [u8]),
}

impl Transfer<'_> {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Read(buffer) => buffer.len(),
            Self::Write(data) => data.len(),
        }
    }

    pub fn sectors(&self) -> usize {
        self.bytes() / SECTOR_SIZE
    }

    pub fn is_write(&self) -> bool {
        matches!(self, Self::Write(_))
    }

    pub fn part(&mut self, sectors: Range<usize>) -> Transfer<'_> {
        let bytes = sectors.start * SECTOR_SIZE..sectors.end * SECTOR_SIZE;
        match self {
            Self::Read(buffer) => Transfer::Read(&mut buffer[bytes]),
            Self::Write(data) => Transfer::Write(&data[bytes]),
        }
    }

    /// Lets a device use the buffer.
    pub fn lend(&mut self, hardware: &impl Hardware) -> Linear {
        match self {
            Self::Read(buffer) => hardware.lend_mut(buffer),
            Self::Write(data) => hardware.lend(data),
        }
    }

    /// Copies to or from the memory at `bounce`, where `run` does the real transfer.
    pub fn through(
        &mut self,
        hardware: &impl Hardware,
        bounce: Linear,
        run: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Read(buffer) => run().map(|()| hardware.load(bounce, buffer)),
            Self::Write(data) => {
                hardware.store(bounce, data);
                run()
            }
        }
    }

    /// Hands `step` one piece after another, each of at most `limit(its start)` sectors. A request
    /// that does not lie within `capacity` sectors is refused whole.
    pub fn in_pieces(
        mut self,
        start: Lba,
        capacity: u64,
        limit: impl Fn(Lba) -> usize,
        mut step: impl FnMut(Lba, Transfer) -> Result<()>,
    ) -> Result<()> {
        let total = self.sectors();
        if start.0.checked_add(total as u64).is_none_or(|end| end > capacity) {
            return Err(DeviceError::SectorNotFound);
        }
        let mut done = 0;
        while done < total {
            let at = start + done as u64;
            let end = total.min(done + limit(at));
            step(at, self.part(done..end))?;
            done = end;
        }
        Ok(())
    }
}

/// Repeats `attempt` while it fails in a way that may pass. It is told whether it has failed before.
pub fn retrying(mut attempt: impl FnMut(bool) -> Result<()>) -> Result<()> {
    use DeviceError::{MediaChanged, NotReady, WriteProtected};
    let mut result = attempt(false);
    for _ in 1..ATTEMPTS {
        match result {
            Ok(()) | Err(WriteProtected | MediaChanged | NotReady) => break,
            Err(_) => result = attempt(true),
        }
    }
    result
}

/// A sector's place on a disk. Sectors count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chs {
    pub cylinder: u16,
    pub head: u8,
    pub sector: u8,
}

impl Chs {
    /// The place of a sector that lies within the geometry.
    pub fn of(lba: Lba, geometry: Geometry) -> Self {
        let (lba, per_track) = (lba.0 as u32, u32::from(geometry.sectors_per_track));
        let (track, heads) = (lba / per_track, u32::from(geometry.heads));
        let sector = (lba % per_track) as u8 + 1;
        Self { cylinder: (track / heads) as u16, head: (track % heads) as u8, sector }
    }

    /// The first sector of a track, if the geometry has that track.
    pub fn track(cylinder: u16, head: u16, geometry: Geometry) -> Result<Self> {
        let exists = u32::from(cylinder) < geometry.cylinders && head < geometry.heads;
        let first = Self { cylinder, head: head as u8, sector: 1 };
        exists.then_some(first).ok_or(DeviceError::SectorNotFound)
    }

    /// The sector's number, if the geometry has such a head and sector.
    pub fn lba(self, geometry: Geometry) -> Option<Lba> {
        let Geometry { heads, sectors_per_track, .. } = geometry;
        let exists = u16::from(self.head) < heads
            && (1..=sectors_per_track).contains(&u16::from(self.sector));
        let track = u64::from(self.cylinder) * u64::from(heads) + u64::from(self.head);
        exists.then(|| Lba(track * u64::from(sectors_per_track) + u64::from(self.sector) - 1))
    }

    /// How many sectors there are from this one to the end of its track.
    pub fn rest_of_track(self, geometry: Geometry) -> usize {
        usize::from(geometry.sectors_per_track) + 1 - usize::from(self.sector)
    }
}

/// Implements `read` and `write` of `BlockDevice` with a method `transfer`.
macro_rules! read_and_write {
    () => {
        fn read(&mut self, start: vfs::Lba, buffer: &mut [u8]) -> crate::Result<()> {
            self.transfer(start, crate::transfer::Transfer::Read(buffer))
        }

        fn write(&mut self, start: vfs::Lba, data: &[u8]) -> crate::Result<()> {
            self.transfer(start, crate::transfer::Transfer::Write(data))
        }
    };
}

pub(crate) use read_and_write;
