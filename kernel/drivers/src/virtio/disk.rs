//! virtio-blk.

use super::{Device, Found, Setup};
use crate::transfer::{Transfer, read_and_write, retrying};
use crate::{Hardware, Result};
use vfs::{BlockDevice, DeviceError, Lba, SECTOR_SIZE};
use zerocopy::{Immutable, IntoBytes};

const READ_ONLY: u32 = 1 << 5;
const HAS_BLOCK_SIZE: u32 = 1 << 6;
/// Unless the driver takes this feature, the device flushes after every write.
const HAS_FLUSH: u32 = 1 << 9;
const SETUP: Setup = Setup { features: READ_ONLY | HAS_FLUSH, queues: 1, seconds: 30 };

/// Offsets in the configuration.
const CAPACITY: u16 = 0;
const BLOCK_SIZE: u16 = 20;

const MAX_SECTORS: usize = 2048;
/// The runs of a request besides its data: the header, which may span two pages, and the status.
const OTHER_RUNS: usize = 3;
const SUCCESS: u8 = 0;

#[derive(Clone, Copy, IntoBytes, Immutable)]
#[repr(u32)]
enum Operation {
    Read = 0,
    Write = 1,
    Flush = 4,
}

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    operation: Operation,
    reserved: u32,
    sector: u64,
}

static_assertions::assert_eq_size!(Header, [u8; 16]);

pub struct Disk<H> {
    device: Device<H>,
    sectors: u64,
}

impl<H: Hardware> Disk<H> {
    /// The size of the disk, if its sectors have 512 bytes. Asking does not disturb the BIOS.
    pub fn size(found: &Found<H>) -> Option<u64> {
        let usual = found.features() & HAS_BLOCK_SIZE == 0
            || found.configuration::<u32>(BLOCK_SIZE) as usize == SECTOR_SIZE;
        usual.then(|| found.configuration(CAPACITY))
    }

    /// Takes the disk over. From then on the BIOS would hang on it.
    pub fn open(found: Found<H>) -> Option<Self> {
        Some(Self { sectors: Self::size(&found)?, device: found.open(SETUP)? })
    }

    fn transfer(&mut self, start: Lba, mut transfer: Transfer) -> Result<()> {
        if transfer.is_write() && self.device.features & READ_ONLY != 0 {
            return Err(DeviceError::WriteProtected);
        }
        let (capacity, hardware) = (self.sectors, self.device.found.hardware.clone());
        let (buffer, bytes) = (transfer.lend(&hardware), transfer.bytes());
        let most_runs = self.device.queues[0].size().saturating_sub(OTHER_RUNS);
        let limit = |at: Lba| {
            let done = (at.0 - start.0) as usize * SECTOR_SIZE;
            let runs =
                hardware.runs(buffer.plus(done), (bytes - done).min(MAX_SECTORS * SECTOR_SIZE));
            (runs.take(most_runs).map(|run| run.bytes).sum::<usize>() / SECTOR_SIZE).max(1)
        };
        let step = |at, mut piece: Transfer| {
            retrying(|_| match &mut piece {
                Transfer::Read(buffer) => self.request(Operation::Read, at, &[], buffer),
                Transfer::Write(data) => self.request(Operation::Write, at, data, &mut []),
            })
        };
        transfer.in_pieces(start, capacity, limit, step)
    }

    fn request(&mut self, operation: Operation, at: Lba, data: &[u8], to: &mut [u8]) -> Result<()> {
        let header = Header { operation, reserved: 0, sector: at.0 };
        let mut status = [!SUCCESS];
        self.device.exchange(0, &[header.as_bytes(), data], &mut [to, &mut status])?;
        if status == [SUCCESS] { Ok(()) } else { Err(DeviceError::Failed) }
    }
}

impl<H: Hardware> BlockDevice for Disk<H> {
    read_and_write!();

    fn sectors(&self) -> u64 {
        self.sectors
    }

    fn flush(&mut self) -> Result<()> {
        if self.device.features & HAS_FLUSH == 0 {
            return Ok(());
        }
        self.request(Operation::Flush, Lba(0), &[], &mut [])
    }
}
