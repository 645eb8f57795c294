//! ATA hard disks, by bus-master DMA where the controller has it and by PIO otherwise.
//!
//! Every command selects its device and loads every register, and leaves the channel idle. So the
//! BIOS may use the same disk in between.

mod bus_master;
mod channel;
mod identity;

pub use channel::Place;

use crate::transfer::{Transfer, read_and_write, retrying};
use crate::{Hardware, Result};
use bus_master::BusMaster;
use channel::{Channel, Command};
use identity::Identity;
use vfs::{BlockDevice, Lba};
use zerocopy::{FromZeros, IntoBytes};

/// The most that a 28-bit command moves.
const MAX_SECTORS: usize = 256;

pub struct Disk<H> {
    channel: Channel<H>,
    bus_master: Option<BusMaster<H>>,
    sectors: u64,
    flush: Option<Command>,
}

impl<H: Hardware> Disk<H> {
    /// Fails unless an ATA disk with LBA answers at that place.
    pub fn open(hardware: &H, place: Place) -> Option<Self> {
        let channel = Channel::occupied(hardware, place)?;
        let mut identity = Identity::new_zeroed();
        channel
            .pio(Command::IDENTIFY, Lba(0), &mut Transfer::Read(identity.as_mut_bytes()))
            .ok()?;
        let sectors = identity.sectors()?;
        let bus_master = identity.has_dma().then(|| BusMaster::find(hardware, place)).flatten();
        Some(Self { channel, bus_master, sectors, flush: identity.flush_command() })
    }

    pub fn uses_dma(&self) -> bool {
        self.bus_master.is_some()
    }

    pub fn give_up_dma(&mut self) {
        self.bus_master = None;
    }

    fn transfer(&mut self, start: Lba, transfer: Transfer) -> Result<()> {
        let capacity = self.sectors;
        let step = |at, mut piece: Transfer| retrying(|_| self.attempt(at, &mut piece));
        transfer.in_pieces(start, capacity, |_| MAX_SECTORS, step)
    }

    fn attempt(&mut self, at: Lba, piece: &mut Transfer) -> Result<()> {
        let command = Command::transfer(at, piece, self.uses_dma());
        match &mut self.bus_master {
            Some(bus_master) => bus_master.run(&self.channel, command, at, piece),
            None => self.channel.pio(command, at, piece),
        }
    }
}

impl<H: Hardware> BlockDevice for Disk<H> {
    read_and_write!();

    fn sectors(&self) -> u64 {
        self.sectors
    }

    fn flush(&mut self) -> Result<()> {
        let Some(command) = self.flush else { return Ok(()) };
        self.channel.pio(command, Lba(0), &mut Transfer::Write(&[]))
    }
}
