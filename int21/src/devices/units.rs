//! The units of installed block drivers, as the chain of drive parameter blocks tells of them.
//!
//! RAM disks that start from the prompt, and DEVLOAD, add a drive by writing its parameter block and
//! its current directory into DOS's tables, and take it away likewise. So the tables decide which
//! driver serves a letter.

use super::{Buffer, DriverDisk};
use crate::dos::Dos;
use crate::drives::{Drive, Letter, Mounted};
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use abi::tables::{Bpb, Dpb, LISTS};
use abi::{FarPtr, Memory, Place};
use alloc::boxed::Box;

/// A drive's block in the chain, which a program may have broken.
pub fn find_parameters(memory: &impl Memory, drive: Letter) -> Option<Place<Dpb>> {
    let follow =
        |link: Place<FarPtr>| Some(link.get(memory)).filter(|to| !to.is_end()).map(Place::new);
    core::iter::successors(follow(LISTS.first_dpb()), |dpb: &Place<Dpb>| follow(dpb.next()))
        .take(Letter::COUNT)
        .find(|dpb| dpb.drive().get(memory) == drive.0)
}

/// What a parameter block was made from. It stands until the driver gives a BPB.
fn bpb_behind(dpb: &Dpb) -> Bpb {
    let sectors_per_cluster = dpb.last_sector_in_cluster.wrapping_add(1);
    let data = u32::from(dpb.last_cluster.saturating_sub(1)) * u32::from(sectors_per_cluster);
    Bpb {
        bytes_per_sector: dpb.bytes_per_sector,
        sectors_per_cluster,
        reserved_sectors: dpb.reserved_sectors,
        fat_count: dpb.fat_count,
        root_entries: dpb.root_entries,
        media: dpb.media,
        sectors_per_fat: dpb.sectors_per_fat,
        large_sectors: u32::from(dpb.first_data_sector) + data,
        ..Bpb::default()
    }
}

impl<M: Machine> Dos<M> {
    /// Brings a drive that is not built in up to date with the tables.
    pub(crate) fn follow_tables(&mut self, drive: Letter) -> Result<()> {
        let slot = self.drives.get(usize::from(drive.0)).ok_or(Code::InvalidDrive)?;
        if slot.as_ref().is_some_and(|mounted| mounted.driver.is_none()) {
            return Ok(());
        }
        let dpb = find_parameters(&self.machine, drive).ok_or(Code::InvalidDrive)?;
        let block = dpb.get(&self.machine);
        let volume = match self.drives[usize::from(drive.0)].take() {
            Some(mounted) => mounted.drive,
            None => {
                require(Buffer::can_be(block.bytes_per_sector), Code::InvalidDrive)?;
                // A program is running, so a block of the arena would split its memory in two.
                let size = usize::from(block.bytes_per_sector);
                let buffer = Buffer { start: self.allocate_table(size)?, size };
                dpb.unread().set(&mut self.machine, 0xFF);
                self.driver_volume(drive, bpb_behind(&block), buffer)
            }
        };
        let driver = Some((block.driver, block.unit));
        self.drives[usize::from(drive.0)] = Some(Mounted { drive: volume, dpb, driver });
        Ok(())
    }

    pub(crate) fn driver_volume(&mut self, drive: Letter, bpb: Bpb, buffer: Buffer) -> Drive {
        let disk = DriverDisk { machine: self.machine.clone(), drive, bpb, buffer };
        Drive { files: self.machine.mount(Box::new(disk)), bios: None }
    }
}
