//! The moving parts of a floppy drive, which the kernel shares with the BIOS.
//!
//! The BIOS's timer handler stops the motor when a counter in its data area runs out, for this
//! driver as for its own. Whatever is known of the head holds only while the motor has run ever
//! since. In turn, the BIOS is told to recalibrate whenever the head has moved.

use super::controller::Controller;
use crate::bios::data_area::{FLOPPY_CALIBRATED, FLOPPY_INTERRUPTED, MOTOR_TICKS, MOTORS_RUNNING};
use crate::{Hardware, Result};
use abi::Regs;
use vfs::DeviceError;

const TICKS_WHILE_BUSY: u8 = 0xFF;
const TICKS_UNTIL_STOP: u8 = 37;

pub struct Mechanism<H> {
    pub controller: Controller<H>,
    was_used: bool,
    reset_failed: bool,
    position: Option<u8>,
    /// Whether the motor has had its time to reach a speed that is good enough for writing.
    pub is_up_to_speed: bool,
    /// Whether a disk has left the drive, until somebody takes note.
    pub changed: bool,
}

impl<H: Hardware> Mechanism<H> {
    pub fn new(hardware: H, unit: u8) -> Self {
        let controller = Controller { hardware, unit };
        Self {
            controller,
            was_used: false,
            reset_failed: false,
            position: None,
            is_up_to_speed: false,
            changed: false,
        }
    }

    /// Selects the drive and keeps its motor running until [`Self::release`].
    pub fn engage(&mut self) {
        let Controller { hardware, unit } = &self.controller;
        if !core::mem::replace(&mut self.was_used, true) {
            // Until SeaBIOS has reset the controller once, stopping the motor also resets it.
            hardware.bios(&mut Regs::default());
        }
        let motor = 1 << unit | unit << 4;
        if hardware.get::<u8>(MOTOR_TICKS) == 0 || hardware.get::<u8>(MOTORS_RUNNING) != motor {
            (self.position, self.is_up_to_speed) = (None, false);
        }
        hardware.put(MOTOR_TICKS, TICKS_WHILE_BUSY);
        hardware.put(MOTORS_RUNNING, motor);
        self.controller.select();
    }

    /// Lets the motor stop in two seconds.
    pub fn release(&self) {
        self.controller.hardware.put(MOTOR_TICKS, TICKS_UNTIL_STOP);
    }

    /// Gets ready for the BIOS to move the head, which would wipe out the news of a disk change.
    pub fn hand_over(&mut self) {
        if self.was_used {
            self.engage();
            self.changed |= self.controller.disk_changed();
            self.release();
        }
        self.position = None;
        self.clear_bios_flags(FLOPPY_INTERRUPTED);
    }

    fn clear_bios_flags(&self, flags: u8) {
        let hardware = &self.controller.hardware;
        hardware.put(FLOPPY_CALIBRATED, hardware.get::<u8>(FLOPPY_CALIBRATED) & !flags);
    }

    /// Notes a disk change in `changed`, and fails if the drive is empty.
    pub fn look_for_disk(&mut self) -> Result<()> {
        if self.reset_failed {
            self.reset()?;
        }
        if !self.controller.disk_changed() {
            return Ok(());
        }
        (self.changed, self.position, self.is_up_to_speed) = (true, None, false);
        self.seek(1).or_else(|_| self.reset().and_then(|()| self.seek(1)))?;
        if self.controller.disk_changed() { Err(DeviceError::NotReady) } else { Ok(()) }
    }

    pub fn seek(&mut self, position: u8) -> Result<()> {
        let from = self.position.take();
        if from != Some(position) {
            self.clear_bios_flags(1 << self.controller.unit);
            if from.is_none() {
                self.controller.recalibrate()?;
            }
            self.controller.seek(position)?;
        }
        self.position = Some(position);
        Ok(())
    }

    pub fn reset(&mut self) -> Result<()> {
        self.position = None;
        // A reset makes the controller forget where either head is.
        self.clear_bios_flags(!0);
        let result = self.controller.reset();
        self.reset_failed = result.is_err();
        result
    }
}
