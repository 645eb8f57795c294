//! Disks through the BIOS's INT 13h, by LBA where it has that and by CHS otherwise.
//!
//! The BIOS reaches only conventional memory, so every transfer goes through a [`Scratch`].

pub(crate) mod call;
pub(crate) mod data_area;
pub(crate) mod describe;
mod floppy;
pub mod service;

pub use call::FIRST_HARD_DISK;

use crate::hardware::bytes_to_line;
use crate::transfer::{Chs, Transfer, read_and_write, retrying};
use crate::{Hardware, Result};
use abi::{FarPtr, Regs};
use call::{Packet, Status};
use describe::{Description, Kind};
use floppy::ChangeWatch;
use memory::Linear;
use vfs::{BlockDevice, DeviceError, Geometry, Lba, SECTOR_SIZE};

/// Some BIOSes take no more at once.
const MAX_SECTORS: usize = 127;
/// Room for a [`Packet`] or a floppy parameter table.
const TABLE_ROOM: usize = 16;

/// Conventional memory for the BIOS to transfer to: some sectors, and then a small table. The BIOS
/// takes its linear address for the physical one, so no page map may move it.
#[derive(Clone, Copy)]
pub struct Scratch {
    start: Linear,
    sectors: usize,
}

impl Scratch {
    pub const fn bytes_for(sectors: usize) -> usize {
        sectors * SECTOR_SIZE + TABLE_ROOM
    }

    /// The larger part of this memory on one side of a 64 KiB line, which must hold a sector.
    pub fn within(start: Linear, bytes: usize) -> Self {
        let before = bytes.min(bytes_to_line(start.0));
        let after = bytes - before;
        let (start, bytes) =
            if after > before { (start.plus(before), after) } else { (start, before) };
        Self { start, sectors: ((bytes - TABLE_ROOM) / SECTOR_SIZE).min(MAX_SECTORS) }
    }

    fn sectors_at(self) -> Linear {
        self.start
    }

    fn table_at(self) -> Linear {
        self.start.plus(self.sectors * SECTOR_SIZE)
    }

    fn far(address: Linear) -> FarPtr {
        FarPtr::from_linear(address.0)
    }
}

/// The way to one of the BIOS's drives.
struct Link<H> {
    hardware: H,
    number: u8,
    scratch: Scratch,
}

impl<H: Hardware> Link<H> {
    fn call(&self, function: u8, mut regs: Regs) -> core::result::Result<Regs, Status> {
        regs.set_ah(function);
        regs.set_dl(self.number);
        // Some BIOSes leave the flag alone when they do not know a function.
        regs.set_carry(true);
        self.hardware.bios(&mut regs);
        if regs.carry() { Err(Status(regs.ah())) } else { Ok(regs) }
    }

    /// Makes a call that takes a place in CX and DH, a count in AL and the scratch at ES:BX.
    fn call_by_chs(&self, function: u8, first: Chs, sectors: usize) -> Result<()> {
        let mut regs = Regs::with_ax(sectors as u16);
        first.to_regs(&mut regs);
        regs.set_es_bx(Scratch::far(self.scratch.sectors_at()));
        Ok(self.call(function, regs).map(drop)?)
    }

    fn call_by_lba(&self, function: u8, start: Lba, sectors: usize) -> Result<()> {
        let (size, buffer) = (size_of::<Packet>() as u16, Scratch::far(self.scratch.sectors_at()));
        let packet = Packet { size, sectors: sectors as u16, buffer, start: start.0 };
        self.hardware.put(self.scratch.table_at(), packet);
        let mut regs = Regs::default();
        regs.set_ds_si(Scratch::far(self.scratch.table_at()));
        Ok(self.call(function, regs).map(drop)?)
    }

    /// Retries after a reset. The first timeout may only mean that a motor was still starting.
    fn persist(&self, attempt: impl Fn() -> Result<()>) -> Result<()> {
        let after_reset = || {
            self.call(call::RESET, Regs::default()).ok();
            attempt()
        };
        retrying(|again| match again {
            true => after_reset(),
            false => attempt().or_else(|error| match error {
                DeviceError::NotReady => after_reset(),
                _ => Err(error),
            }),
        })
    }
}

pub(crate) struct Disk<H> {
    link: Link<H>,
    pub description: Description,
    geometry: Geometry,
    /// Only a floppy drive has one.
    watch: Option<ChangeWatch>,
}

impl<H: Hardware> Disk<H> {
    pub fn open(hardware: &H, number: u8, scratch: Scratch) -> Option<Self> {
        let link = Link { hardware: hardware.clone(), number, scratch };
        let description = link.describe()?;
        let watch = match description.kind {
            Kind::Floppy { has_change_line, .. } => Some(ChangeWatch::new(has_change_line)),
            Kind::HardDisk { .. } => None,
        };
        Some(Self { link, description, geometry: description.geometry, watch })
    }

    pub fn hardware(&self) -> &H {
        &self.link.hardware
    }

    pub fn number(&self) -> u8 {
        self.link.number
    }

    pub fn set_scratch(&mut self, scratch: Scratch) {
        self.link.scratch = scratch;
    }

    /// Gets ready for a program to call the BIOS, which tells of a disk change only once.
    pub fn hand_over(&mut self) {
        if let Some(watch) = &mut self.watch {
            watch.sample(&self.link);
        }
    }

    /// Has the BIOS go to a floppy drive once, whether or not there is a disk in it.
    pub fn touch(&mut self) {
        self.hand_over();
        self.link.call_by_chs(call::READ, Chs { cylinder: 0, head: 0, sector: 1 }, 1).ok();
    }

    fn transfer(&mut self, start: Lba, transfer: Transfer) -> Result<()> {
        let Self { link, geometry, .. } = &*self;
        let (bounce, room) = (link.scratch.sectors_at(), link.scratch.sectors);
        let writing = transfer.is_write();
        if matches!(self.description.kind, Kind::HardDisk { has_lba: true, .. }) {
            let function = if writing { call::WRITE_LBA } else { call::READ_LBA };
            return transfer.in_pieces(
                start,
                self.sectors(),
                |_| room,
                |at, mut piece| {
                    let sectors = piece.sectors();
                    let attempt = || link.call_by_lba(function, at, sectors);
                    piece.through(&link.hardware, bounce, || link.persist(attempt))
                },
            );
        }
        let (function, geometry) = (if writing { call::WRITE } else { call::READ }, *geometry);
        let limit = |at| Chs::of(at, geometry).rest_of_track(geometry).min(room);
        self.by_chs(|link| {
            transfer.in_pieces(start, geometry.sectors(), limit, |at, mut piece| {
                let sectors = piece.sectors();
                let attempt = || link.call_by_chs(function, Chs::of(at, geometry), sectors);
                piece.through(&link.hardware, bounce, || link.persist(attempt))
            })
        })
    }

    /// Runs `work`, with what a floppy drive needs around it.
    fn by_chs(&mut self, work: impl FnOnce(&Link<H>) -> Result<()>) -> Result<()> {
        let Self { link, geometry, watch, .. } = self;
        match watch {
            Some(watch) => watch.around(link, || link.with_floppy_table(*geometry, || work(link))),
            None => work(link),
        }
    }
}

impl<H: Hardware> BlockDevice for Disk<H> {
    read_and_write!();

    fn sectors(&self) -> u64 {
        match self.watch {
            Some(_) => self.description.sectors.max(self.geometry.sectors()),
            None => self.description.sectors,
        }
    }

    fn media_changed(&mut self) -> bool {
        self.watch.as_mut().is_some_and(|watch| watch.take(&self.link))
    }

    fn is_removable(&self) -> bool {
        self.watch.is_some()
    }

    fn geometry(&self) -> Option<Geometry> {
        Some(self.geometry)
    }

    fn set_geometry(&mut self, geometry: Geometry) {
        let is_possible = self.is_removable() && crate::floppy::media::is_possible(geometry);
        self.geometry = if is_possible { geometry } else { self.description.geometry };
    }

    fn format_track(&mut self, cylinder: u16, head: u16) -> Result<()> {
        if !self.is_removable() {
            return Ok(());
        }
        let (track, geometry) = (Chs::track(cylinder, head, self.geometry)?, self.geometry);
        self.by_chs(|link| link.format(track, geometry))
    }
}
