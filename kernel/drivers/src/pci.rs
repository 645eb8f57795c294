//! PCI configuration space, through ports CF8h and CFCh.

use crate::Hardware;
use bit_field::BitField;

const ADDRESS_PORT: u16 = 0xCF8;
const DATA_PORT: u16 = 0xCFC;
const ENABLE: u32 = 1 << 31;

const IDENTITY: u8 = 0x00;
const COMMAND: u8 = 0x04;
const CLASS: u8 = 0x08;
const HEADER_TYPE: u8 = 0x0C;
const FIRST_BAR: u8 = 0x10;

const NO_VENDOR: u16 = 0xFFFF;
const MULTI_FUNCTION_BIT: usize = 23;

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub struct Command: u16 {
        const PORTS = 1 << 0;
        const BUS_MASTER = 1 << 2;
        const NO_INTERRUPTS = 1 << 10;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Identity {
    pub vendor: u16,
    pub device: u16,
}

/// The place of one function of one device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function {
    pub bus: u8,
    pub slot: u8,
    pub function: u8,
}

impl Function {
    fn select(self, hardware: &impl Hardware, register: u8) {
        let place = [register, self.slot << 3 | self.function & 7, self.bus, 0];
        hardware.out32(ADDRESS_PORT, ENABLE | u32::from_le_bytes(place));
    }

    fn read(self, hardware: &impl Hardware, register: u8) -> u32 {
        self.select(hardware, register);
        hardware.in32(DATA_PORT)
    }

    pub fn identity(self, hardware: &impl Hardware) -> Identity {
        let both = self.read(hardware, IDENTITY);
        Identity { vendor: both as u16, device: (both >> 16) as u16 }
    }

    /// The class, the subclass and the programming interface.
    pub fn class(self, hardware: &impl Hardware) -> [u8; 3] {
        let [class @ .., _revision] = self.read(hardware, CLASS).to_be_bytes();
        class
    }

    /// The first port of base address register `bar`, if the BIOS gave it ports.
    pub fn ports(self, hardware: &impl Hardware, bar: u8) -> Option<u16> {
        let value = self.read(hardware, FIRST_BAR + 4 * bar);
        u16::try_from(value & !3).ok().filter(|&port| value.get_bit(0) && port != 0)
    }

    /// The address in base address register `bar`, which is one for memory.
    pub fn memory(self, hardware: &impl Hardware, bar: u8) -> u32 {
        self.read(hardware, FIRST_BAR + 4 * bar) & !0xF
    }

    pub fn is_bus_master(self, hardware: &impl Hardware) -> bool {
        Command::from_bits_truncate(self.read(hardware, COMMAND) as u16)
            .contains(Command::BUS_MASTER)
    }

    /// Turns these on, and leaves the rest of the command register alone.
    pub fn enable(self, hardware: &impl Hardware, command: Command) {
        let old = self.read(hardware, COMMAND) as u16;
        hardware.out16(DATA_PORT, old | command.bits());
    }

    fn exists(self, hardware: &impl Hardware) -> bool {
        self.identity(hardware).vendor != NO_VENDOR
    }
}

/// The functions on the root bus, in order. A machine without PCI has none.
pub fn functions(hardware: &impl Hardware) -> impl Iterator<Item = Function> {
    hardware.out32(ADDRESS_PORT, ENABLE);
    let slots = if hardware.in32(ADDRESS_PORT) == ENABLE { 32 } else { 0 };
    (0..slots)
        .map(|slot| Function { bus: 0, slot, function: 0 })
        .filter(|first| first.exists(hardware))
        .flat_map(|first| {
            let several = first.read(hardware, HEADER_TYPE).get_bit(MULTI_FUNCTION_BIT);
            (0..if several { 8 } else { 1 }).map(move |function| Function { function, ..first })
        })
        .filter(|function| function.exists(hardware))
}

/// For an interrupt handler, which may have come between a program's two accesses.
pub fn preserving_selection<T>(hardware: &impl Hardware, access: impl FnOnce() -> T) -> T {
    let selected = hardware.in32(ADDRESS_PORT);
    let result = access();
    hardware.out32(ADDRESS_PORT, selected);
    result
}
