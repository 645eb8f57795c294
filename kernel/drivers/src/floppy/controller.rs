//! The commands of the floppy controller, a 765 or an 82077.

use super::media::{Rate, SIZE_CODE};
use crate::transfer::Chs;
use crate::wait::{self, Seconds};
use crate::{Hardware, Result};
use vfs::DeviceError;

const OUTPUT_PORT: u16 = 0x3F2;
const STATUS_PORT: u16 = 0x3F4;
const DATA_PORT: u16 = 0x3F5;
/// Reads as the disk-change line, and takes the data rate.
const INPUT_PORT: u16 = 0x3F7;

const NOT_RESET: u8 = 0x04;
const DMA_ENABLED: u8 = 0x08;
const FIRST_MOTOR: u8 = 0x10;
const MOTORS: u8 = 0xF0;
const DISK_CHANGED: u8 = 0x80;

/// Bits of the status port. Its low four say which drives are seeking.
const HAS_RESULT: u8 = 0x40;
const WANTS_BYTE: u8 = 0x80;

const SPECIFY: u8 = 0x03;
const RECALIBRATE: u8 = 0x07;
const SENSE_INTERRUPT: u8 = 0x08;
const SEEK: u8 = 0x0F;
const PERPENDICULAR: u8 = 0x12;
const FORMAT: u8 = 0x4D;
pub const WRITE: u8 = 0x45;
pub const READ: u8 = 0x46;

/// At 500 kbit/s: 4 ms a step, and a wait of 16 ms for the head to settle after 16 ms without use.
const TIMING: [u8; 2] = [0xC1, 0x10];
const TRANSFER_GAP: u8 = 0x1B;
const UNUSED_LENGTH: u8 = 0xFF;
const FILLER: u8 = 0xF6;

/// Bits of the first result byte.
const ABNORMAL: u8 = 0xC0;
const SEEK_ENDED: u8 = 0x20;
const UNIT: u8 = 0x03;
/// Bits of the second.
const NOT_WRITABLE: u8 = 0x02;
const CRC_ERROR: u8 = 0x20;
const NOT_FOUND: u8 = 0x85;

const HANDSHAKE: Seconds = Seconds(1);
const MECHANISM: Seconds = Seconds(3);
/// In reads of a port, which take about a microsecond each.
const RESET_DELAY: usize = 300;

/// Fails on a controller older than the 82077, whose output port cannot be read back.
pub fn stop_motors(hardware: &impl Hardware) -> Option<()> {
    let output = hardware.in8(OUTPUT_PORT);
    (output != 0xFF).then(|| hardware.out8(OUTPUT_PORT, output & !MOTORS))
}

/// The unit that is selected, if its motor runs.
pub fn running_unit(hardware: &impl Hardware) -> Option<u8> {
    let output = hardware.in8(OUTPUT_PORT);
    Some(output & UNIT).filter(|unit| output & FIRST_MOTOR << unit != 0)
}

/// The controller, and one of its drives.
pub struct Controller<H> {
    pub hardware: H,
    pub unit: u8,
}

impl<H: Hardware> Controller<H> {
    /// Selects the drive and runs its motor, and no other.
    pub fn select(&self) {
        self.hardware.out8(OUTPUT_PORT, self.selection() | NOT_RESET);
    }

    fn selection(&self) -> u8 {
        FIRST_MOTOR << self.unit | DMA_ENABLED | self.unit
    }

    /// Stays true from the moment that a disk leaves until the head steps with a disk in the drive.
    pub fn disk_changed(&self) -> bool {
        self.hardware.in8(INPUT_PORT) & DISK_CHANGED != 0
    }

    pub fn reset(&self) -> Result<()> {
        for state in [0, NOT_RESET] {
            self.hardware.out8(OUTPUT_PORT, self.selection() | state);
            for _ in 0..RESET_DELAY {
                self.hardware.in8(STATUS_PORT);
            }
        }
        (0..=UNIT).try_for_each(|_| self.sense_interrupt().map(drop))
    }

    pub fn set_rate(&self, rate: Rate) {
        self.hardware.out8(INPUT_PORT, rate as u8);
    }

    /// Only a 2.88M drive's controller knows this command.
    pub fn set_perpendicular(&self, on: bool) -> Result<()> {
        self.send(&[PERPENDICULAR, if on { 3 } else { 0 }])
    }

    /// Waits until the controller wants a byte moved, and says whether it is one of a result.
    fn await_turn(&self, limit: Seconds) -> Result<bool> {
        let turn = || Some(self.hardware.in8(STATUS_PORT)).filter(|it| it & WANTS_BYTE != 0);
        Ok(wait::until(&self.hardware, limit, turn)? & HAS_RESULT != 0)
    }

    /// Sends the first bytes of a command that takes time. An interrupt left over from the last one
    /// is served first, since some BIOSes' handlers answer it with a command of their own.
    fn begin(&self, command: &[u8]) -> Result<()> {
        self.hardware.breathe();
        self.send(command)
    }

    fn send(&self, command: &[u8]) -> Result<()> {
        for &byte in command {
            if self.await_turn(HANDSHAKE)? {
                return Err(DeviceError::Failed);
            }
            self.hardware.out8(DATA_PORT, byte);
        }
        Ok(())
    }

    /// Reads the result, of up to seven bytes.
    fn receive(&self, mut limit: Seconds) -> Result<[u8; 7]> {
        let mut result = [ABNORMAL, 0, 0, 0, 0, 0, 0];
        for byte in &mut result {
            if !self.await_turn(limit)? {
                break;
            }
            (*byte, limit) = (self.hardware.in8(DATA_PORT), HANDSHAKE);
        }
        Ok(result)
    }

    fn sense_interrupt(&self) -> Result<u8> {
        self.send(&[SENSE_INTERRUPT])?;
        Ok(self.receive(HANDSHAKE)?[0])
    }

    /// Moves the head to cylinder 0, from wherever it is.
    pub fn recalibrate(&self) -> Result<()> {
        self.send(&[SPECIFY, TIMING[0], TIMING[1]])?;
        // One command gives up after 77 steps.
        self.move_head(&[RECALIBRATE, self.unit]).or_else(|error| match error {
            DeviceError::Seek => self.move_head(&[RECALIBRATE, self.unit]),
            _ => Err(error),
        })
    }

    pub fn seek(&self, position: u8) -> Result<()> {
        self.move_head(&[SEEK, self.unit, position])
    }

    fn move_head(&self, command: &[u8]) -> Result<()> {
        self.begin(command)?;
        self.await_turn(MECHANISM)?;
        wait::until(&self.hardware, MECHANISM, || match self.sense_interrupt() {
            Ok(status) if status & (SEEK_ENDED | UNIT) == SEEK_ENDED | self.unit => {
                Some(if status & ABNORMAL == 0 { Ok(()) } else { Err(DeviceError::Seek) })
            }
            // The interrupt handler of Bochs's BIOS takes the status for itself.
            Ok(_) => (self.hardware.in8(STATUS_PORT) & 1 << self.unit == 0).then_some(Ok(())),
            Err(error) => Some(Err(error)),
        })?
    }

    /// Reads or writes from sector `first` on, until the DMA count or the track runs out.
    pub fn transfer(&self, command: u8, first: Chs, last_sector: u8) -> Result<()> {
        let Chs { cylinder, head, sector } = first;
        self.begin(&[command, head << 2 | self.unit, cylinder as u8, head, sector])?;
        self.send(&[SIZE_CODE, last_sector, TRANSFER_GAP, UNUSED_LENGTH])?;
        self.outcome()
    }

    /// Lays down the sector marks that DMA supplies.
    pub fn format(&self, head: u8, sectors: u8, gap: u8) -> Result<()> {
        self.begin(&[FORMAT, head << 2 | self.unit, SIZE_CODE, sectors, gap, FILLER])?;
        self.outcome()
    }

    fn outcome(&self) -> Result<()> {
        let [ending, cause, ..] = self.receive(MECHANISM)?;
        match cause {
            _ if ending & ABNORMAL == 0 => Ok(()),
            _ if cause & NOT_WRITABLE != 0 => Err(DeviceError::WriteProtected),
            _ if cause & CRC_ERROR != 0 => Err(DeviceError::BadData),
            _ if cause & NOT_FOUND != 0 => Err(DeviceError::SectorNotFound),
            _ => Err(DeviceError::Failed),
        }
    }
}
