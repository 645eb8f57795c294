//! Device drivers and their requests.

use crate::FarPtr;
use crate::place::table;

table! {
    DeviceHeader: 18 {
        next: FarPtr,
        attributes: u16,
        strategy: u16,
        interrupt: u16,
        /// For a block device, the first byte is its number of units.
        name: [u8; 8],
    }
}

/// The bits of `attributes`.
impl DeviceHeader {
    pub const CONSOLE_INPUT: u16 = 0x0001;
    pub const CONSOLE_OUTPUT: u16 = 0x0002;
    /// The same bit on a block device: it takes 32-bit sector numbers.
    pub const LARGE_SECTORS: u16 = 0x0002;
    pub const NUL: u16 = 0x0004;
    pub const CLOCK: u16 = 0x0008;
    pub const USES_INT_29: u16 = 0x0010;
    pub const GENERIC_IOCTL: u16 = 0x0040;
    pub const OPEN_CLOSE: u16 = 0x0800;
    pub const IOCTL: u16 = 0x4000;
    pub const CHARACTER: u16 = 0x8000;
}

table! {
    /// A request to a driver, with the fields named as reading and writing use them.
    Request: 30 {
        length: u8,
        unit: u8,
        command: u8,
        status: u16,
        reserved: [u8; 8],
        /// Also the units that INIT found, and the byte that a peek saw.
        media: u8,
        /// Also the end of the driver after INIT. A media check answers in its first byte.
        buffer: FarPtr,
        /// This and the next are also a pointer: INIT's arguments and BPBs, and BUILD BPB's answer.
        count: u16,
        sector: u16,
        /// Its first byte is also the first free drive for INIT.
        volume_id: FarPtr,
        large_sector: u32,
    }
}

/// Commands, and the bits of `status`.
impl Request {
    pub const INIT: u8 = 0;
    pub const MEDIA_CHECK: u8 = 1;
    pub const BUILD_BPB: u8 = 2;
    pub const IOCTL_READ: u8 = 3;
    pub const READ: u8 = 4;
    pub const PEEK: u8 = 5;
    pub const INPUT_STATUS: u8 = 6;
    pub const FLUSH_INPUT: u8 = 7;
    pub const WRITE: u8 = 8;
    pub const WRITE_AND_VERIFY: u8 = 9;
    pub const OUTPUT_STATUS: u8 = 10;
    pub const FLUSH_OUTPUT: u8 = 11;
    pub const IOCTL_WRITE: u8 = 12;
    pub const OPEN: u8 = 13;
    pub const CLOSE: u8 = 14;
    pub const IS_REMOVABLE: u8 = 15;
    pub const GENERIC_IOCTL: u8 = 19;

    pub const DONE: u16 = 0x0100;
    pub const BUSY: u16 = 0x0200;
    pub const ERROR: u16 = 0x8000;

    pub fn new(command: u8) -> Self {
        Self { length: size_of::<Self>() as u8, command, ..Self::default() }
    }

    /// `count` and `sector`, taken as a pointer.
    pub fn pointer(&self) -> FarPtr {
        FarPtr::new(self.sector, self.count)
    }

    pub fn set_pointer(&mut self, pointer: FarPtr) {
        (self.sector, self.count) = (pointer.segment, pointer.offset);
    }
}

table! {
    /// The tail of a generic IOCTL request, from where `media` would be.
    GenericRequest: 10 {
        category: u8,
        function: u8,
        si: u16,
        di: u16,
        block: FarPtr,
    }
}

table! {
    /// What CLOCK$ reads and writes.
    ClockRecord: 6 {
        days: u16,
        minute: u8,
        hour: u8,
        centisecond: u8,
        second: u8,
    }
}
