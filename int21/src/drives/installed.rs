//! The units of installed block drivers, as the chain of drive parameter blocks tells of them.
//!
//! RAM disks that start from the prompt, and DEVLOAD, add a drive by writing its parameter block and
//! its current directory into DOS's tables, and take it away likewise. So the tables decide which
//! driver serves a letter.

use super::driver_disk::DriverDisk;
use super::{DriveKind, Drives, Letter, NewDrive, SectorBuffer};
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use abi::tables::{Bpb, Dpb, LISTS};
use abi::{FarPtr, Memory, Place};
use alloc::boxed::Box;
use alloc::vec::Vec;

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

impl<M: Machine> Drives<M> {
    /// Brings a drive that is not built in up to date with the tables.
    #[inline]
    pub(super) fn follow_tables(&mut self, drive: Letter) -> Result<()> {
        match self.volumes.kind(drive) {
            Ok(DriveKind::Installed { .. }) | Err(_) => self.follow_parameters(drive),
            Ok(_) => Ok(()),
        }
    }

    #[inline(never)]
    fn follow_parameters(&mut self, drive: Letter) -> Result<()> {
        require(usize::from(drive.0) < Letter::COUNT, Code::InvalidDrive)?;
        let dpb = find_parameters(&self.machine, drive).ok_or(Code::InvalidDrive)?;
        let block = dpb.get(&self.machine);
        let kind = DriveKind::Installed { header: block.driver, unit: block.unit };
        if !self.volumes.is_free(drive) {
            self.volumes.reassign(drive, kind, dpb);
            return Ok(());
        }
        require(SectorBuffer::can_be(block.bytes_per_sector), Code::InvalidDrive)?;
        // A program is running, so a block of the arena would split its memory in two.
        let size = usize::from(block.bytes_per_sector);
        let buffer = SectorBuffer { start: self.pool.allocate(size)?, size };
        dpb.unread().set(&mut self.machine, 0xFF);
        let new = self.driver_drive(drive, kind, bpb_behind(&block), buffer);
        self.volumes.mount(drive, new, dpb);
        Ok(())
    }

    fn driver_drive(
        &mut self,
        drive: Letter,
        kind: DriveKind,
        bpb: Bpb,
        buffer: SectorBuffer,
    ) -> NewDrive {
        let disk = DriverDisk { machine: self.machine.clone(), drive, bpb, buffer };
        NewDrive { kind, files: self.machine.mount(Box::new(disk)) }
    }

    /// Gives a unit of a driver that CONFIG.SYS has loaded the next letter.
    pub fn add_unit(&mut self, kind: DriveKind, bpb: Bpb, buffer: SectorBuffer) -> Result<()> {
        require(SectorBuffer::can_be(bpb.bytes_per_sector), Code::UnknownMedia)?;
        let letter = self.next_free_letter();
        let new = self.driver_drive(letter, kind, bpb, buffer);
        self.add(letter, new)
    }

    /// After the disks, and not before C:.
    pub fn next_free_letter(&mut self) -> Letter {
        let first = LISTS.block_drives().get(&self.machine).max(2);
        // Every letter is looked at, since an earlier driver may have put a drive in by itself.
        let free: Vec<Letter> =
            Letter::all().filter(|&letter| self.follow_tables(letter).is_err()).collect();
        let from = |least: u8| free.iter().copied().find(|letter| letter.0 >= least);
        from(first).or_else(|| from(2)).unwrap_or(Letter(Letter::COUNT as u8))
    }
}
