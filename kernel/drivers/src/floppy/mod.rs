//! A floppy drive on the PC's own controller, with ISA DMA.
//!
//! A read brings in its whole track, which stays in the DMA buffer for the reads that follow. The
//! data rate is found by trying the transfer itself at each, since asking for a sector's ID costs
//! 20 ms under QEMU.

mod controller;
mod dma;
mod mechanism;
pub mod media;
mod units;

pub use units::Units;

use crate::transfer::{Chs, Transfer, read_and_write, retrying};
use crate::{DmaArea, Hardware, Result};
use controller::{READ, WRITE};
use dma::Direction;
use mechanism::Mechanism;
use media::{Model, Rate, Recording};
use vfs::{BlockDevice, DeviceError, Geometry, Lba, SECTOR_SIZE};

/// Reading one sector this often takes two turns of the disk, which is what a motor needs.
const SPIN_UP_READS: usize = 3;

pub struct FloppyDrive<H> {
    hardware: H,
    mechanism: Mechanism<H>,
    model: Model,
    /// The shape of the drive's own kind of disk.
    largest: Geometry,
    geometry: Geometry,
    recording: Recording,
    buffer: DmaArea,
    /// The first sector of the track that is in the buffer.
    buffered: Option<Chs>,
}

impl<H: Hardware> FloppyDrive<H> {
    /// Touches no port. Fails if there is no memory left that ISA DMA reaches.
    pub fn new(hardware: &H, unit: u8, model: Model, largest: Geometry) -> Option<Self> {
        Some(Self {
            hardware: hardware.clone(),
            mechanism: Mechanism::new(hardware.clone(), unit),
            model,
            largest,
            geometry: largest,
            recording: model.recordings()[0],
            buffer: dma::allocate_track(hardware)?,
            buffered: None,
        })
    }

    /// Gets ready for the BIOS to use the drive.
    pub fn hand_over(&mut self) {
        self.buffered = None;
        self.mechanism.hand_over();
    }

    /// Fails unless the disk is the one that was there when a change was last asked about.
    pub fn check_disk(&mut self) -> Result<()> {
        self.with_disk(|_| Ok(()))
    }

    fn with_disk(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.mechanism.engage();
        let result = self.mechanism.look_for_disk().and_then(|()| match self.mechanism.changed {
            true => Err(DeviceError::MediaChanged),
            false => work(self),
        });
        if result == Err(DeviceError::NotReady) && !self.mechanism.changed {
            // The controller is still waiting for a disk to turn, and takes no other command.
            self.mechanism.reset().ok();
        }
        self.mechanism.release();
        result
    }

    fn transfer(&mut self, start: Lba, transfer: Transfer) -> Result<()> {
        let geometry = self.geometry;
        let limit = |at| Chs::of(at, geometry).rest_of_track(geometry);
        transfer.in_pieces(start, geometry.sectors(), limit, |at, piece| {
            let first = Chs::of(at, geometry);
            self.with_disk(|drive| match piece {
                Transfer::Read(buffer) => drive.read_in_track(first, buffer),
                Transfer::Write(data) => drive.write_in_track(first, data),
            })
        })
    }

    /// Where in the buffer a sector belongs.
    fn slot(&self, sector: Chs) -> DmaArea {
        self.buffer.plus((usize::from(sector.sector) - 1) * SECTOR_SIZE)
    }

    fn read_in_track(&mut self, first: Chs, buffer: &mut [u8]) -> Result<()> {
        let track = Chs { sector: 1, ..first };
        if self.buffered != Some(track) {
            self.buffered = None;
            match self.in_any_recording(READ, track, track.rest_of_track(self.geometry)) {
                Ok(()) => self.buffered = Some(track),
                Err(DeviceError::NotReady) => return Err(DeviceError::NotReady),
                // The fault may lie in a sector that nobody wants.
                Err(_) => self.persist(READ, first, buffer.len() / SECTOR_SIZE)?,
            }
        }
        self.hardware.load(self.slot(first).linear, buffer);
        Ok(())
    }

    fn write_in_track(&mut self, first: Chs, data: &[u8]) -> Result<()> {
        self.prepare_to_write(first)?;
        self.hardware.store(self.slot(first).linear, data);
        self.persist(WRITE, first, data.len() / SECTOR_SIZE)
    }

    fn prepare_to_write(&mut self, at: Chs) -> Result<()> {
        self.buffered = None;
        if !self.mechanism.is_up_to_speed {
            for _ in 0..SPIN_UP_READS {
                // A read that finds nothing takes its turns of the disk too.
                if self.attempt(READ, at, 1) == Err(DeviceError::NotReady) {
                    return Err(DeviceError::NotReady);
                }
            }
        }
        self.mechanism.is_up_to_speed = true;
        Ok(())
    }

    /// Retries a transfer, each time after a reset.
    fn persist(&mut self, command: u8, first: Chs, sectors: usize) -> Result<()> {
        retrying(|again| {
            if again {
                self.mechanism.reset()?;
            }
            self.in_any_recording(command, first, sectors)
        })
    }

    /// Tries the recording that worked last, and then the others. A wrong one finds no sector.
    fn in_any_recording(&mut self, command: u8, first: Chs, sectors: usize) -> Result<()> {
        let last = self.recording;
        let others = self.model.recordings().iter().copied().filter(|&other| other != last);
        for recording in [last].into_iter().chain(others) {
            self.recording = recording;
            match self.attempt(command, first, sectors) {
                Err(DeviceError::SectorNotFound) => {}
                result => return result,
            }
        }
        self.recording = last;
        Err(DeviceError::SectorNotFound)
    }

    fn attempt(&mut self, command: u8, first: Chs, sectors: usize) -> Result<()> {
        self.approach(first)?;
        let direction = if command == WRITE { Direction::FromMemory } else { Direction::ToMemory };
        dma::start(&self.hardware, direction, self.slot(first).run(sectors * SECTOR_SIZE));
        let last_sector = self.geometry.sectors_per_track as u8;
        let result = self.mechanism.controller.transfer(command, first, last_sector);
        // QEMU calls it a success when the track is shorter than the transfer.
        let is_whole = dma::stop(&self.hardware);
        result.and(if is_whole { Ok(()) } else { Err(DeviceError::SectorNotFound) })
    }

    /// Sets the data rate and moves the head. A step would hide a disk change, so that comes first.
    fn approach(&mut self, at: Chs) -> Result<()> {
        if self.mechanism.controller.disk_changed() {
            self.mechanism.changed = true;
            return Err(DeviceError::MediaChanged);
        }
        let Recording { rate, steps_per_cylinder } = self.recording;
        let position = at.cylinder * u16::from(steps_per_cylinder);
        if steps_per_cylinder > 1 && position > media::LAST_POSITION {
            return Err(DeviceError::SectorNotFound);
        }
        self.mechanism.controller.set_rate(rate);
        if self.model == Model::K2880 {
            self.mechanism.controller.set_perpendicular(rate == Rate::M1)?;
        }
        self.mechanism.seek(position as u8)
    }

    fn format(&mut self, track: Chs) -> Result<()> {
        self.recording = self.model.recording_for(self.geometry);
        self.prepare_to_write(track)?;
        self.approach(track)?;
        let marks = media::sector_marks(track, self.geometry);
        self.hardware.store(self.buffer.linear, &marks);
        dma::start(&self.hardware, Direction::FromMemory, self.buffer.run(marks.len()));
        let (sectors, gap) = (self.geometry.sectors_per_track, media::format_gap(self.geometry));
        let result = self.mechanism.controller.format(track.head, sectors as u8, gap);
        dma::stop(&self.hardware);
        result
    }
}

impl<H: Hardware> BlockDevice for FloppyDrive<H> {
    read_and_write!();

    fn sectors(&self) -> u64 {
        self.largest.sectors().max(self.geometry.sectors())
    }

    fn media_changed(&mut self) -> bool {
        // Whatever the check finds, it notes in `changed`.
        self.check_disk().ok();
        let changed = core::mem::take(&mut self.mechanism.changed);
        self.buffered = self.buffered.filter(|_| !changed);
        changed
    }

    fn set_geometry(&mut self, geometry: Geometry) {
        let geometry = if media::is_possible(geometry) { geometry } else { self.largest };
        self.buffered = self.buffered.filter(|_| geometry == self.geometry);
        self.geometry = geometry;
    }

    fn format_track(&mut self, cylinder: u16, head: u16) -> Result<()> {
        let track = Chs::track(cylinder, head, self.geometry)?;
        self.with_disk(|drive| drive.format(track))
    }
}
