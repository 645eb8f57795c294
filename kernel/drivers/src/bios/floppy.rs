//! What floppies need of the BIOS beyond transfers: its parameter table, formatting, and news of
//! a disk change.

use super::call::{self, Status};
use super::data_area::{FLOPPY_TABLE_VECTOR, TICKS};
use super::{Link, Scratch};
use crate::floppy::media;
use crate::transfer::Chs;
use crate::{Hardware, Result};
use abi::{FarPtr, Regs};
use memory::Linear;
use vfs::{DeviceError, Geometry};
use zerocopy::{FromBytes, Immutable, IntoBytes};

/// As in MS-DOS: nobody changes a disk within two seconds.
const TICKS_TO_SWAP: u32 = 36;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct FloppyTable {
    _timing_and_sector_size: [u8; 4],
    pub last_sector: u8,
    _transfer_gap_and_length: [u8; 2],
    format_gap: u8,
    _filler_and_delays: [u8; 3],
}

static_assertions::assert_eq_size!(FloppyTable, [u8; 11]);

impl<H: Hardware> Link<H> {
    /// Runs `work` with a parameter table for this geometry. The BIOS's own may end the track early.
    pub fn with_floppy_table<T>(&self, geometry: Geometry, work: impl FnOnce() -> T) -> T {
        let Self { hardware, scratch, .. } = self;
        let original: FarPtr = hardware.get(FLOPPY_TABLE_VECTOR);
        let table = FloppyTable {
            last_sector: geometry.sectors_per_track as u8,
            format_gap: media::format_gap(geometry),
            ..hardware.get(Linear::of(original))
        };
        hardware.put(scratch.table_at(), table);
        hardware.put(FLOPPY_TABLE_VECTOR, Scratch::far(scratch.table_at()));
        let result = work();
        hardware.put(FLOPPY_TABLE_VECTOR, original);
        result
    }

    pub fn format(&self, track: Chs, geometry: Geometry) -> Result<()> {
        let sectors = geometry.sectors_per_track as u8;
        let mut media = Regs::default();
        Chs { cylinder: geometry.cylinders as u16 - 1, head: 0, sector: sectors }
            .to_regs(&mut media);
        self.hardware.store(self.scratch.sectors_at(), &media::sector_marks(track, geometry));
        self.persist(|| {
            // A BIOS without this call formats at the rate that it last used.
            self.call(call::SET_MEDIA, media).ok();
            self.call_by_chs(call::FORMAT, track, sectors.into())
        })
    }
}

/// Knows whether the disk may have been changed: from the BIOS if it can tell, or else from how
/// long the drive has been idle.
pub struct ChangeWatch {
    has_line: bool,
    changed: bool,
    last_used: Option<u32>,
}

impl ChangeWatch {
    pub fn new(has_line: bool) -> Self {
        Self { has_line, changed: false, last_used: None }
    }

    /// Notes what the change line says.
    pub fn sample(&mut self, link: &Link<impl Hardware>) {
        if self.has_line {
            let answer = link.call(call::DISK_CHANGE, Regs::default());
            self.changed |= matches!(answer, Err(Status::CHANGED | Status::TIMEOUT));
        }
    }

    pub fn take(&mut self, link: &Link<impl Hardware>) -> bool {
        if !self.has_line {
            let now: u32 = link.hardware.get(TICKS);
            let was_idle = self.last_used.is_none_or(|then| now.wrapping_sub(then) > TICKS_TO_SWAP);
            return core::mem::take(&mut self.changed) || was_idle;
        }
        self.sample(link);
        if self.changed {
            // The BIOS fails the first transfer after a change, and only then clears the line.
            link.call_by_chs(call::VERIFY, Chs { cylinder: 0, head: 0, sector: 1 }, 1).ok();
        }
        core::mem::take(&mut self.changed)
    }

    /// Runs a transfer, unless there is a change that has not been taken yet.
    pub fn around(
        &mut self,
        link: &Link<impl Hardware>,
        transfer: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let result = if self.changed { Err(DeviceError::MediaChanged) } else { transfer() };
        self.changed = result == Err(DeviceError::MediaChanged);
        self.last_used = result.ok().map(|()| link.hardware.get(TICKS));
        result
    }
}
