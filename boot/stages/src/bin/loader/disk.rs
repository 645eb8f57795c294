//! The boot volume, read in the largest pieces that the BIOS takes.

use crate::modes::with_all_memory;
use abi::FarPtr;
use boot_chain::{Disk, Failure, Geometry, Parameters, SECTOR_SIZE};
use boot_stages::{ATTEMPTS, DriveNumber};

/// A floppy's DMA cannot cross a multiple of this.
const DMA_PAGE: usize = 0x1_0000;
/// The most that every BIOS reads in one call.
const MAX_SECTORS: usize = 127;
/// INT 1Eh points to the BIOS's floppy parameters.
const FLOPPY_TABLE: *mut FarPtr = (0x1E * 4) as *mut FarPtr;

#[derive(Clone, Copy)]
#[repr(C)]
struct FloppyTable {
    _timing: [u8; 4],
    last_sector: u8,
    _gaps_and_delays: [u8; 6],
}

pub struct BiosDisk {
    drive: DriveNumber,
    first_sector: u32,
    /// Nothing when the BIOS takes plain sector numbers.
    geometry: Option<Geometry>,
}

/// Lends the volume to `work`.
pub fn with<T>(drive: DriveNumber, parameters: &Parameters, work: impl FnOnce(BiosDisk) -> T) -> T {
    let disk = |geometry| BiosDisk { drive, first_sector: parameters.bpb.hidden_sectors, geometry };
    if !drive.is_floppy() {
        return work(disk((!drive.has_lba()).then(|| parameters.geometry())));
    }
    // A BIOS ends a read at its table's last sector, which may be that of a smaller floppy.
    // SAFETY: the vector points to such a table, and gets it back before the copy goes.
    unsafe {
        let original = FLOPPY_TABLE.read_volatile();
        let mut table = with_all_memory(|| *(original.linear() as *const FloppyTable));
        table.last_sector = parameters.bpb.sectors_per_track as u8;
        FLOPPY_TABLE.write_volatile(FarPtr::from_linear(&raw const table as u32));
        let result = work(disk(Some(parameters.geometry())));
        FLOPPY_TABLE.write_volatile(original);
        result
    }
}

impl BiosDisk {
    /// One call of the BIOS. Returns how many bytes at the buffer's start it has filled.
    fn attempt(&self, start: u32, buffer: &mut [u8]) -> Option<usize> {
        let address = buffer.as_mut_ptr() as usize;
        let room = buffer.len().min(DMA_PAGE - address % DMA_PAGE);
        let mut count = MAX_SECTORS.min(room / SECTOR_SIZE);
        let to = FarPtr::from_linear(address as u32);
        // SAFETY: the sectors fit in the buffer.
        let worked = unsafe {
            if let Some(geometry) = self.geometry {
                let start = geometry.address(start)?;
                count = count.min(start.rest_of_track.into());
                self.drive.read_chs(start, count as u8, to)
            } else {
                self.drive.read_lba(start, count as u8, to)
            }
        };
        if !worked {
            self.drive.reset();
        }
        worked.then_some(count * SECTOR_SIZE)
    }
}

impl Disk for BiosDisk {
    fn read(&mut self, start: u32, buffer: &mut [u8]) -> Result<(), Failure> {
        let start = start.wrapping_add(self.first_sector);
        let mut done = 0;
        while done < buffer.len() {
            let sector = start.wrapping_add((done / SECTOR_SIZE) as u32);
            let read = (0..ATTEMPTS).find_map(|_| self.attempt(sector, &mut buffer[done..]));
            done += read.ok_or(Failure::Unreadable)?;
        }
        Ok(())
    }
}
