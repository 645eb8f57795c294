//! The DMA engine of a PCI IDE controller, which moves sectors straight to the caller's buffer.

use super::MAX_SECTORS;
use super::channel::{Channel, Command, Place};
use crate::hardware::bytes_to_line;
use crate::pci::{self, Function};
use crate::transfer::Transfer;
use crate::{DmaArea, Hardware, Result};
use bit_field::BitField;
use memory::{PAGE, Run};
use vfs::{DeviceError, Lba, SECTOR_SIZE};
use zerocopy::{Immutable, IntoBytes};

const IDE_CLASS: [u8; 2] = [0x01, 0x01];
/// Where the two channels are, unless bit `2 * channel` of the programming interface says that
/// they have moved to the BAR of that number.
const USUAL_PORTS: [u16; 2] = [0x1F0, 0x170];
const CAN_MASTER_BIT: usize = 7;
const ENGINE_BAR: u8 = 4;
const PORTS_PER_CHANNEL: u16 = 8;

/// Offsets from the engine's first port.
const COMMAND: u16 = 0;
const STATUS: u16 = 2;
const TABLE: u16 = 4;

const START: u8 = 0x01;
const TO_MEMORY: u8 = 0x08;

const ACTIVE: u8 = 0x01;
/// Writing these two clears them.
const BUS_ERROR: u8 = 0x02;
const INTERRUPTED: u8 = 0x04;
/// The BIOS's notes of which devices can do DMA.
const BIOS_NOTES: u8 = 0x60;

/// One entry of the engine's table: a run of memory that crosses no 64 KiB line.
#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct Region {
    address: u32,
    /// Zero means 64 KiB.
    bytes: u16,
    flags: u16,
}

static_assertions::assert_eq_size!(Region, [u8; 8]);

const LAST_REGION: u16 = 0x8000;
const MAX_BYTES: usize = MAX_SECTORS * SECTOR_SIZE;
/// At worst, each page of a buffer is a region.
const TABLE_SIZE: usize = (MAX_BYTES / PAGE + 1).next_power_of_two() * size_of::<Region>();
const ALIGNMENT: usize = 4;

pub struct BusMaster<H> {
    hardware: H,
    ports: u16,
    bios_notes: u8,
    table: DmaArea,
    /// For buffers at addresses that the engine cannot use.
    bounce: Option<DmaArea>,
}

impl<H: Hardware> BusMaster<H> {
    /// The engine of the channel at `place`.
    pub fn find(hardware: &H, place: Place) -> Option<Self> {
        let ports = pci::functions(hardware).find_map(|it| Self::claim(hardware, it, place))?;
        let bios_notes = hardware.in8(ports + STATUS) & BIOS_NOTES;
        let table = hardware.allocate(TABLE_SIZE, TABLE_SIZE);
        Some(Self { hardware: hardware.clone(), ports, bios_notes, table, bounce: None })
    }

    fn claim(hardware: &H, function: Function, place: Place) -> Option<u16> {
        let [class @ .., interface] = function.class(hardware);
        if class != IDE_CLASS || !interface.get_bit(CAN_MASTER_BIT) {
            return None;
        }
        let (channel, _) = (0..).zip(USUAL_PORTS).find(|&(channel, usual)| {
            let is_moved = interface.get_bit(usize::from(2 * channel));
            let ports = if is_moved { function.ports(hardware, 2 * channel) } else { Some(usual) };
            ports == Some(place.command_ports)
        })?;
        let ports = function.ports(hardware, ENGINE_BAR)?;
        function.enable(hardware, pci::Command::PORTS | pci::Command::BUS_MASTER);
        Some(ports + u16::from(channel) * PORTS_PER_CHANNEL)
    }

    pub fn run(
        &mut self,
        channel: &Channel<H>,
        command: Command,
        at: Lba,
        transfer: &mut Transfer,
    ) -> Result<()> {
        let (sectors, direction) =
            (transfer.sectors(), if transfer.is_write() { 0 } else { TO_MEMORY });
        let buffer = transfer.lend(&self.hardware);
        let bounce = (!(buffer.0 as usize).is_multiple_of(ALIGNMENT)).then(|| {
            *self.bounce.get_or_insert_with(|| self.hardware.allocate(MAX_BYTES, ALIGNMENT))
        });
        let (start, bytes) = (bounce.map_or(buffer, |bounce| bounce.linear), transfer.bytes());
        self.describe(self.hardware.runs(start, bytes), bytes);
        let start_disk = || channel.start(command, at, sectors);
        let execute = || channel.in_session(|| self.execute(channel, direction, start_disk));
        match bounce {
            Some(bounce) => transfer.through(&self.hardware, bounce.linear, execute),
            None => execute(),
        }
    }

    /// Fills the table with runs that have `rest` bytes in all.
    fn describe(&self, runs: impl Iterator<Item = Run>, mut rest: usize) {
        let mut entry = self.table.linear;
        for mut run in runs {
            while run.bytes > 0 {
                let bytes = run.bytes.min(bytes_to_line(run.start.0));
                rest -= bytes;
                let flags = if rest == 0 { LAST_REGION } else { 0 };
                self.hardware
                    .put(entry, Region { address: run.start.0, bytes: bytes as u16, flags });
                run = Run::between(run.start.plus(bytes), run.end());
                entry = entry.plus(size_of::<Region>());
            }
        }
    }

    fn execute(
        &self,
        channel: &Channel<H>,
        direction: u8,
        start_disk: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let Self { hardware, ports, .. } = self;
        hardware.out32(ports + TABLE, self.table.physical.0);
        hardware.out8(ports + COMMAND, direction);
        hardware.out8(ports + STATUS, self.bios_notes | BUS_ERROR | INTERRUPTED);
        start_disk()?;
        hardware.out8(ports + COMMAND, direction | START);
        let ended = |status: &u8| status & (ACTIVE | BUS_ERROR | INTERRUPTED) != ACTIVE;
        let status = channel.await_engine(|| Some(hardware.in8(ports + STATUS)).filter(ended));
        hardware.out8(ports + COMMAND, direction);
        let status = status?;
        if status & BUS_ERROR == 0 {
            channel.finish()?;
        }
        // An engine that is still active has moved less than it was told to.
        if status & (BUS_ERROR | ACTIVE) == 0 { Ok(()) } else { Err(DeviceError::Failed) }
    }
}
