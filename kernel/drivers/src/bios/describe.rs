//! What the BIOS says of its drives. Asking moves no head and starts no motor.

use super::call::{self, FIRST_HARD_DISK};
use super::data_area::{EQUIPMENT, HARD_DISK_COUNT};
use super::{Link, Scratch};
use crate::transfer::Chs;
use crate::{Hardware, ata, pci};
use abi::{FarPtr, Regs};
use bit_field::BitField;
use memory::Linear;
use vfs::{Geometry, SECTOR_SIZE};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

/// DOS has letters for two floppy drives.
const MAX_FLOPPIES: u8 = 2;
const HAS_CHANGE_LINE: u8 = 2;
const EXTENSIONS_QUESTION: u16 = 0x55AA;
const PATH_KEY: u16 = 0xBEDD;

/// The device behind a hard disk's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wiring {
    Ata(ata::Place),
    Pci(pci::Function),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Floppy { type_number: u8, has_change_line: bool },
    HardDisk { has_lba: bool, wiring: Option<Wiring> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Description {
    pub kind: Kind,
    pub geometry: Geometry,
    pub sectors: u64,
}

/// The answer to function 48h, in the form of EDD 3.0.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
pub struct Parameters {
    pub size: u16,
    _flags_and_geometry: [u8; 14],
    pub sectors: u64,
    pub sector_size: u16,
    pub ata_table: FarPtr,
    pub path_key: u16,
    _path_length: u32,
    pub bus: [u8; 4],
    _interface: [u8; 8],
    /// On PCI: the bus, the slot and the function.
    pub place: [u8; 3],
    _rest: [u8; 15],
}

static_assertions::assert_eq_size!(Parameters, [u8; 66]);

/// The "device parameter table extension". Its bytes add up to zero.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct AtaTable {
    pub command_ports: u16,
    pub control_port: u16,
    pub device_register: u8,
    pub rest: [u8; 11],
}

static_assertions::assert_eq_size!(AtaTable, [u8; 16]);

pub fn floppy_count(hardware: &impl Hardware) -> u8 {
    let equipment: u8 = hardware.get(EQUIPMENT);
    if equipment.get_bit(0) { equipment.get_bits(6..) + 1 } else { 0 }
}

/// The numbers of the drives that may exist: the floppy drives, then the hard disks.
pub fn drive_numbers(hardware: &impl Hardware) -> impl Iterator<Item = u8> {
    let hard_disks = (FIRST_HARD_DISK..=u8::MAX).take(hardware.get::<u8>(HARD_DISK_COUNT).into());
    (0..floppy_count(hardware).min(MAX_FLOPPIES)).chain(hard_disks)
}

impl<H: Hardware> Link<H> {
    /// Fails if there is no such drive, or if its sectors do not have 512 bytes.
    pub fn describe(&self) -> Option<Description> {
        let answer = self.call(call::PARAMETERS, Regs::default()).ok()?;
        let last = Some(Chs::from_regs(&answer)).filter(|last| last.sector != 0)?;
        let geometry = Geometry {
            cylinders: u32::from(last.cylinder) + 1,
            heads: u16::from(last.head) + 1,
            sectors_per_track: last.sector.into(),
        };
        let mut sectors = geometry.sectors();
        let kind = if self.number < FIRST_HARD_DISK {
            let kind = self.call(call::DRIVE_KIND, Regs::default());
            let has_change_line = kind.is_ok_and(|answer| answer.ah() == HAS_CHANGE_LINE);
            Kind::Floppy { type_number: answer.bl(), has_change_line }
        } else if let Some(parameters) = self.extended_parameters() {
            sectors = (usize::from(parameters.sector_size) == SECTOR_SIZE)
                .then_some(parameters.sectors)?;
            Kind::HardDisk { has_lba: true, wiring: self.wiring(&parameters) }
        } else {
            Kind::HardDisk { has_lba: false, wiring: None }
        };
        Some(Description { kind, geometry, sectors })
    }

    fn extended_parameters(&self) -> Option<Parameters> {
        let question = Regs { ebx: EXTENSIONS_QUESTION.into(), ..Regs::default() };
        let answer = self.call(call::HAS_EXTENSIONS, question).ok()?;
        if answer.bx() != EXTENSIONS_QUESTION.swap_bytes() || !answer.cx().get_bit(0) {
            return None;
        }
        let (place, size) = (self.scratch.sectors_at(), size_of::<Parameters>() as u16);
        self.hardware.put(place, Parameters { size, ..Parameters::new_zeroed() });
        let mut regs = Regs::default();
        regs.set_ds_si(Scratch::far(place));
        self.call(call::EXTENDED_PARAMETERS, regs).ok()?;
        Some(self.hardware.get::<Parameters>(place)).filter(|answer| answer.sectors != 0)
    }

    fn wiring(&self, parameters: &Parameters) -> Option<Wiring> {
        let table = parameters.ata_table;
        if table == FarPtr::NULL || table == FarPtr::END {
            let [bus, slot, function] = parameters.place;
            let is_pci = parameters.path_key == PATH_KEY && parameters.bus.starts_with(b"PCI");
            return is_pci.then_some(Wiring::Pci(pci::Function { bus, slot, function }));
        }
        let table: AtaTable = self.hardware.get(Linear::of(table));
        let sum = table.as_bytes().iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte));
        let AtaTable { command_ports, control_port, device_register, .. } = table;
        let is_second_device = device_register.get_bit(4);
        let place = ata::Place { command_ports, control_port, is_second_device };
        (sum == 0 && command_ports != 0).then_some(Wiring::Ata(place))
    }
}
