//! The registers of an ATA channel, and commands that move their data through them.

use crate::transfer::Transfer;
use crate::wait::{self, Seconds};
use crate::{Hardware, Result};
use vfs::{DeviceError, Lba};

/// Offsets from the first command port.
const DATA: u16 = 0;
const ERROR: u16 = 1;
/// The count is followed by three bytes of the address.
const COUNT: u16 = 2;
const DEVICE: u16 = 6;
const STATUS: u16 = 7;
const COMMAND: u16 = 7;

const DEVICE_BY_LBA: u8 = 0xE0;
const SECOND_DEVICE: u8 = 0x10;

/// Values for the control port.
const INTERRUPTS_ON: u8 = 0x08;
const INTERRUPTS_OFF: u8 = 0x0A;
const RESET: u8 = 0x04;

/// A 28-bit command cannot reach the sector with this number.
const END_OF_28_BITS: u64 = (1 << 28) - 1;
/// A sleeping disk may take this long to spin up.
const PATIENCE: Seconds = Seconds(30);

/// Delays, counted in reads of the control port, which take at least 120 ns each.
const STATUS_DELAY: usize = 4;
const RESET_PULSE: usize = 50;
const RESET_DELAY: usize = 17_000;

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq)]
    struct Status: u8 {
        const ERROR = 0x01;
        const WANTS_DATA = 0x08;
        const FAULT = 0x20;
        const READY = 0x40;
        const BUSY = 0x80;
    }

    #[derive(Clone, Copy)]
    struct Cause: u8 {
        const NO_SUCH_SECTOR = 0x10;
        const UNCORRECTABLE = 0x40;
    }
}

/// Where a disk is plugged in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub command_ports: u16,
    pub control_port: u16,
    pub is_second_device: bool,
}

#[derive(Clone, Copy)]
pub struct Command {
    code: u8,
    is_48_bit: bool,
}

impl Command {
    pub const IDENTIFY: Self = Self { code: 0xEC, is_48_bit: false };
    pub const FLUSH: Self = Self { code: 0xE7, is_48_bit: false };
    pub const FLUSH_48: Self = Self { code: 0xEA, is_48_bit: false };

    /// The 28-bit form wherever it reaches, since it takes four writes fewer.
    pub fn transfer(at: Lba, transfer: &Transfer, by_dma: bool) -> Self {
        let codes = match (transfer, by_dma) {
            (Transfer::Read(_), false) => [0x20, 0x24],
            (Transfer::Write(_), false) => [0x30, 0x34],
            (Transfer::Read(_), true) => [0xC8, 0x25],
            (Transfer::Write(_), true) => [0xCA, 0x35],
        };
        let is_48_bit = at.0 + transfer.sectors() as u64 > END_OF_28_BITS;
        Self { code: codes[usize::from(is_48_bit)], is_48_bit }
    }
}

/// A channel, and one of its two devices.
pub struct Channel<H> {
    hardware: H,
    place: Place,
}

impl<H: Hardware> Channel<H> {
    /// The channel, if a disk is ready there. An empty one reads as all ones or all zeros.
    pub fn occupied(hardware: &H, place: Place) -> Option<Self> {
        let channel = Self { hardware: hardware.clone(), place };
        channel.select(0);
        channel.delay(STATUS_DELAY);
        (channel.status() & (Status::BUSY | Status::READY) == Status::READY).then_some(channel)
    }

    /// Waits for the DMA engine. Serving an interrupt costs half as much as a whole request under
    /// QEMU, so the disk may raise one only when the wait has grown long enough to sleep.
    pub fn await_engine<T>(&self, mut poll: impl FnMut() -> Option<T>) -> Result<T> {
        if let Some(answer) = wait::briefly(&self.hardware, &mut poll) {
            return Ok(answer);
        }
        self.control(INTERRUPTS_ON);
        Ok(wait::patiently(&self.hardware, PATIENCE, poll)?)
    }

    fn control(&self, value: u8) {
        self.hardware.out8(self.place.control_port, value);
    }

    fn set(&self, register: u16, value: u8) {
        self.hardware.out8(self.place.command_ports + register, value);
    }

    /// Reading the status also lowers the interrupt line.
    fn status(&self) -> Status {
        Status::from_bits_retain(self.hardware.in8(self.place.command_ports + STATUS))
    }

    fn delay(&self, reads: usize) {
        for _ in 0..reads {
            self.hardware.in8(self.place.control_port);
        }
    }

    fn select(&self, top_of_address: u8) {
        let device = if self.place.is_second_device { SECOND_DEVICE } else { 0 };
        self.set(DEVICE, DEVICE_BY_LBA | device | top_of_address);
    }

    fn await_status(&self) -> Result<Status> {
        let idle = || Some(self.status()).filter(|status| !status.contains(Status::BUSY));
        Ok(wait::until(&self.hardware, PATIENCE, idle)?)
    }

    /// Runs `command`, and leaves the channel as the BIOS likes it: idle, and free to interrupt.
    pub fn in_session(&self, command: impl FnOnce() -> Result<()>) -> Result<()> {
        self.control(INTERRUPTS_OFF);
        let result = command().inspect_err(|_| self.recover());
        self.control(INTERRUPTS_ON);
        result
    }

    pub fn start(&self, command: Command, at: Lba, sectors: usize) -> Result<()> {
        let (address, count) = (at.0.to_le_bytes(), sectors.to_le_bytes());
        self.select(if command.is_48_bit { 0 } else { address[3] });
        self.await_status()?;
        let load = |values: [u8; 4]| (COUNT..).zip(values).for_each(|(to, it)| self.set(to, it));
        if command.is_48_bit {
            load([count[1], address[3], address[4], address[5]]);
        }
        load([count[0], address[0], address[1], address[2]]);
        self.set(COMMAND, command.code);
        Ok(())
    }

    /// Fails unless the disk reports no error, and wants data just if it should.
    fn expect(&self, status: Status, wanted: Status) -> Result<()> {
        if status & (Status::ERROR | Status::FAULT | Status::WANTS_DATA) == wanted {
            return Ok(());
        }
        let cause = Cause::from_bits_retain(self.hardware.in8(self.place.command_ports + ERROR));
        Err(match status.contains(Status::ERROR) {
            true if cause.contains(Cause::UNCORRECTABLE) => DeviceError::BadData,
            true if cause.contains(Cause::NO_SUCH_SECTOR) => DeviceError::SectorNotFound,
            _ => DeviceError::Failed,
        })
    }

    /// Waits for the end of a command whose data has been moved, and says how it went.
    pub fn finish(&self) -> Result<()> {
        self.expect(self.await_status()?, Status::empty())
    }

    /// Runs a command with its data, if it has any, going through the data port.
    pub fn pio(&self, command: Command, at: Lba, transfer: &mut Transfer) -> Result<()> {
        self.in_session(|| {
            self.start(command, at, transfer.sectors())?;
            self.move_data(transfer)
        })
    }

    fn move_data(&self, transfer: &mut Transfer) -> Result<()> {
        let port = self.place.command_ports + DATA;
        for index in 0..transfer.sectors() {
            self.delay(STATUS_DELAY);
            self.expect(self.await_status()?, Status::WANTS_DATA)?;
            match transfer.part(index..index + 1) {
                Transfer::Read(buffer) => self.hardware.in_words(port, buffer),
                Transfer::Write(data) => self.hardware.out_words(port, data),
            }
        }
        self.delay(STATUS_DELAY);
        self.finish()
    }

    /// Resets the channel if a failed command has left it in the middle of something.
    fn recover(&self) {
        if self.status().intersects(Status::BUSY | Status::WANTS_DATA) {
            self.control(INTERRUPTS_OFF | RESET);
            self.delay(RESET_PULSE);
            self.control(INTERRUPTS_OFF);
            self.delay(RESET_DELAY);
            // If the disk stays busy, the next command reports it.
            self.await_status().ok();
        }
    }
}
