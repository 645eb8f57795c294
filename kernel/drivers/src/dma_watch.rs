//! Tells whether a device that a program or the BIOS drives may be using memory. It leaves no trace
//! in the chips, so an interrupt handler may ask. It knows QEMU's, whose 8237s show their masks.

use crate::Hardware;
use crate::pci::{self, Function};
use crate::virtio;
use alloc::vec::Vec;
use bit_field::BitField;
use memory::{Linear, Physical};

/// For each 8237: where QEMU shows its mask, its channels' page registers, and how many low bits of
/// an address those leave to the channel. The second one's first channel serves the first.
const CONTROLLERS: [(u16, [Option<u16>; 4], u32); 2] = [
    (0x09, [Some(0x87), Some(0x83), Some(0x81), Some(0x82)], 16),
    (0xD2, [None, Some(0x8B), Some(0x89), Some(0x8A)], 17),
];

/// The floppy's channel is left open between transfers, so its controller is asked too.
const FLOPPY_PAGE: u16 = 0x81;
const FLOPPY_STATUS: u16 = 0x3F4;
const FLOPPY_BUSY_BIT: usize = 4;

const IDE_ENGINE_BAR: u8 = 4;
const IDE_STATUSES: [u16; 2] = [2, 10];
const IDE_ACTIVE_BIT: usize = 0;

const AHCI_BAR: u8 = 5;
const AHCI_PORTS_IN_USE: usize = 0x0C;
/// Port 0's registers with a bit for each command in progress, plain and queued.
const AHCI_COMMANDS: [usize; 2] = [0x138, 0x134];
const AHCI_PORT_SIZE: usize = 0x80;

/// A function that can move data by itself.
enum Master {
    Ide(u16),
    Ahci(Linear),
    /// Counts as busy for as long as it is allowed to.
    Other(Function),
}

pub struct DmaWatch<H> {
    hardware: H,
    masters: Vec<Master>,
}

impl<H: Hardware> DmaWatch<H> {
    pub fn new(hardware: H) -> Self {
        let master = |function: Function| match function.class(&hardware) {
            [0x01, 0x01, _] => function.ports(&hardware, IDE_ENGINE_BAR).map(Master::Ide),
            [0x01, 0x06, _] => Some(Master::Ahci(Linear(function.memory(&hardware, AHCI_BAR)))),
            // Displays, and the chipset's own bridges.
            [0x03, ..] | [0x06, 0x00 | 0x01 | 0x80, _] => None,
            // The kernel and the BIOS wait for these.
            _ if virtio::has_driver(function.identity(&hardware)) => None,
            _ => Some(Master::Other(function)),
        };
        let masters = pci::functions(&hardware).filter_map(master).collect();
        Self { hardware, masters }
    }

    pub fn may_reach(&self, address: Physical) -> bool {
        self.is_in_open_channel(address) || self.masters.iter().any(|it| self.is_busy(it))
    }

    fn is_in_open_channel(&self, address: Physical) -> bool {
        let hardware = &self.hardware;
        CONTROLLERS.iter().any(|&(mask, pages, bits)| {
            let mask = hardware.in8(mask);
            let mut open = (0..4).filter(|&it| !mask.get_bit(it)).filter_map(|it| pages[it]);
            open.any(|page| {
                u32::from(hardware.in8(page)) << 16 >> bits == address.0 >> bits
                    && (page != FLOPPY_PAGE || hardware.in8(FLOPPY_STATUS).get_bit(FLOPPY_BUSY_BIT))
            })
        })
    }

    fn is_busy(&self, master: &Master) -> bool {
        let hardware = &self.hardware;
        match *master {
            Master::Ide(ports) => IDE_STATUSES
                .iter()
                .any(|status| hardware.in8(ports + status).get_bit(IDE_ACTIVE_BIT)),
            Master::Ahci(registers) => {
                let read = |offset| hardware.get::<u32>(registers.plus(offset));
                let in_use = read(AHCI_PORTS_IN_USE);
                let mut ports = (0..32).filter(|&port| in_use.get_bit(port));
                ports.any(|port| {
                    AHCI_COMMANDS.iter().any(|it| read(it + port * AHCI_PORT_SIZE) != 0)
                })
            }
            Master::Other(function) => {
                pci::preserving_selection(hardware, || function.is_bus_master(hardware))
            }
        }
    }
}
