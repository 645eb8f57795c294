//! Which unit of the controller each of the BIOS's floppy drives is.
//!
//! The BIOS does not say, and its numbers are not the units: SeaBIOS numbers the drives that exist
//! in their boot order, and other BIOSes can swap them.

use super::controller;
use crate::Hardware;
use crate::bios::data_area::{DISK_VECTOR, MOTORS_RUNNING};
use crate::bios::describe;
use abi::FarPtr;

const CMOS_INDEX: u16 = 0x70;
const CMOS_DATA: u16 = 0x71;
const CMOS_DRIVE_TYPES: u8 = 0x10;

/// A handler below this is no BIOS's own. MEMDISK, for one, fakes a floppy drive from there.
const FIRST_ROM: u32 = 0xC_0000;

/// The controller's drives, once it is sure that they are the BIOS's.
pub struct Units {
    /// The type number of each unit, or zero.
    types: [u8; 2],
    /// The unit of the BIOS's first drive, if that had to be found by trying.
    first: Option<u8>,
}

impl Units {
    /// `use_first` has the BIOS read from its first drive. That is needed to tell two drives of one
    /// type apart, and to see that a first drive which `is_boot` is not a CD's floppy image.
    pub fn find(hardware: &impl Hardware, is_boot: bool, use_first: impl FnOnce()) -> Option<Self> {
        hardware.out8(CMOS_INDEX, CMOS_DRIVE_TYPES);
        let both = hardware.in8(CMOS_DATA);
        let types = [both >> 4, both & 0xF];
        let installed = types.iter().filter(|&&number| number != 0).count();
        let agrees = hardware.get::<FarPtr>(DISK_VECTOR).linear() >= FIRST_ROM
            && usize::from(describe::floppy_count(hardware)) == installed;
        agrees.then_some(())?;
        if installed < 2 || (types[0] != types[1] && !is_boot) {
            return Some(Self { types, first: None });
        }
        controller::stop_motors(hardware)?;
        hardware.put(MOTORS_RUNNING, 0u8);
        use_first();
        Some(Self { types, first: Some(controller::running_unit(hardware)?) })
    }

    /// The unit of the drive that the BIOS gives this number and this type.
    pub fn of(&self, number: u8, type_number: u8) -> Option<u8> {
        let has_type = |&unit: &u8| self.types.get(usize::from(unit)) == Some(&type_number);
        match self.first {
            Some(first) => Some(first ^ number).filter(has_type),
            None => (0..2).find(has_type),
        }
    }
}
