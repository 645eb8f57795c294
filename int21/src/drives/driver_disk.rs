//! One unit of an installed block driver, as a disk.

use super::Letter;
use super::installed::find_parameters;
use crate::devices::send;
use crate::error::device_error;
use crate::machine::Processor;
use abi::tables::{Bpb, DeviceHeader, Dpb, Request};
use abi::{FarPtr, Place};
use vfs::{BlockDevice, DeviceError, Lba, SECTOR_SIZE};
use zerocopy::IntoBytes;

const BPB_OFFSET: usize = 11;

/// Real-mode memory through which sectors pass.
#[derive(Clone, Copy)]
pub struct SectorBuffer {
    pub start: FarPtr,
    pub size: usize,
}

impl SectorBuffer {
    pub const LARGEST: usize = 2048;

    /// Whether sectors of this size can be served.
    pub fn can_be(bytes_per_sector: u16) -> bool {
        matches!(bytes_per_sector, 512 | 1024 | 2048)
    }

    fn holds(self, bytes_per_sector: u16) -> bool {
        Self::can_be(bytes_per_sector) && usize::from(bytes_per_sector) <= self.size
    }
}

pub struct DriverDisk<M> {
    pub machine: M,
    /// Its parameter block names the driver and the unit.
    pub drive: Letter,
    pub bpb: Bpb,
    pub buffer: SectorBuffer,
}

impl<M: Processor> DriverDisk<M> {
    fn request(&self, command: u8) -> Request {
        Request { media: self.bpb.media, buffer: self.buffer.start, ..Request::new(command) }
    }

    fn send(&mut self, request: Request) -> Result<Request, DeviceError> {
        let (header, unit) = self.driver()?;
        send(&mut self.machine, header, Request { unit, ..request }).map_err(device_error)
    }

    /// A driver that has been unloaded has no block, and must not be called.
    fn parameters(&self) -> Result<Place<Dpb>, DeviceError> {
        find_parameters(&self.machine, self.drive).ok_or(DeviceError::NotReady)
    }

    fn driver(&self) -> Result<(Place<DeviceHeader>, u8), DeviceError> {
        let dpb = self.parameters()?.get(&self.machine);
        Ok((Place::new(dpb.driver), dpb.unit))
    }

    /// Moves `length` bytes between the buffer and the disk from byte `offset` on.
    fn transfer(&mut self, command: u8, offset: u64, length: usize) -> Result<(), DeviceError> {
        let size = self.bpb.bytes_per_sector;
        let first =
            u32::try_from(offset / u64::from(size)).map_err(|_| DeviceError::SectorNotFound)?;
        let is_large =
            self.driver()?.0.attributes().get(&self.machine) & DeviceHeader::LARGE_SECTORS != 0;
        let small = u16::try_from(first).ok().filter(|&first| first != u16::MAX || !is_large);
        let sector = small.or(is_large.then_some(u16::MAX)).ok_or(DeviceError::SectorNotFound)?;
        let count = length as u16 / size;
        self.send(Request { count, sector, large_sector: first, ..self.request(command) }).map(drop)
    }

    /// Splits a transfer into pieces that fit the buffer: each one's offset and length on the disk.
    fn pieces(
        &self,
        start: Lba,
        length: usize,
    ) -> Result<impl Iterator<Item = u64> + use<M>, DeviceError> {
        let (offset, size) = (start.0 * SECTOR_SIZE as u64, u64::from(self.bpb.bytes_per_sector));
        let is_inside = start.0 + (length / SECTOR_SIZE) as u64 <= self.sectors();
        let offsets = (offset..).step_by(self.buffer.size);
        (is_inside && offset % size == 0).then_some(offsets).ok_or(DeviceError::SectorNotFound)
    }

    fn whole_sectors(&self, length: usize) -> usize {
        length.next_multiple_of(self.bpb.bytes_per_sector.into())
    }

    fn rebuild_bpb(&mut self) -> Result<(), DeviceError> {
        // A driver may look at the first sector of the FAT for the media byte.
        let size = self.bpb.bytes_per_sector;
        let _ = self.transfer(Request::READ, size.into(), size.into());
        let answer = self.send(self.request(Request::BUILD_BPB))?.pointer();
        let bpb: Bpb = self.machine.get(answer);
        if answer != FarPtr::NULL && self.buffer.holds(bpb.bytes_per_sector) {
            self.bpb = bpb;
        }
        Ok(())
    }
}

impl<M: Processor> BlockDevice for DriverDisk<M> {
    fn sectors(&self) -> u64 {
        u64::from(self.bpb.total_sectors()) * u64::from(self.bpb.bytes_per_sector)
            / SECTOR_SIZE as u64
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
        for (offset, piece) in
            self.pieces(start, buffer.len())?.zip(buffer.chunks_mut(self.buffer.size))
        {
            self.transfer(Request::READ, offset, self.whole_sectors(piece.len()))?;
            self.machine.read(self.buffer.start, piece);
        }
        // The driver's BPB is the one that counts, and a RAM disk may have no other.
        if start == Lba(0) && !buffer.is_empty() && self.bpb.sectors_per_fat != 0 {
            const DOS_2_SIZE: usize = 13;
            let length = if self.bpb.small_sectors == 0 { size_of::<Bpb>() } else { DOS_2_SIZE };
            buffer[BPB_OFFSET..][..length].copy_from_slice(&self.bpb.as_bytes()[..length]);
        }
        Ok(())
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
        for (offset, piece) in self.pieces(start, data.len())?.zip(data.chunks(self.buffer.size)) {
            let length = self.whole_sectors(piece.len());
            if length != piece.len() {
                self.transfer(Request::READ, offset, length)?;
            }
            self.machine.write(self.buffer.start, piece);
            self.transfer(Request::WRITE, offset, length)?;
        }
        Ok(())
    }

    fn media_changed(&mut self) -> bool {
        const UNCHANGED: u16 = 1;
        let request =
            Request { buffer: FarPtr::new(0, UNCHANGED), ..self.request(Request::MEDIA_CHECK) };
        let is_new = self
            .parameters()
            .is_ok_and(|dpb| dpb.unread().update(&mut self.machine, core::mem::take) != 0);
        let says_same =
            self.send(request).is_ok_and(|answer| answer.buffer.offset & 0xFF == UNCHANGED);
        let is_same = says_same && !is_new;
        if !is_same {
            // If this fails, so will the read that follows, and that one is reported.
            let _ = self.rebuild_bpb();
        }
        !is_same
    }
}
