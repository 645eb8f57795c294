//! The conventions of INT 13h, for calling it and for serving it.

use crate::transfer::Chs;
use abi::{FarPtr, Regs};
use vfs::DeviceError;
use zerocopy::{FromBytes, Immutable, IntoBytes};

pub const FIRST_HARD_DISK: u8 = 0x80;

pub const RESET: u8 = 0x00;
pub const READ: u8 = 0x02;
pub const WRITE: u8 = 0x03;
pub const VERIFY: u8 = 0x04;
pub const FORMAT: u8 = 0x05;
pub const PARAMETERS: u8 = 0x08;
pub const READ_LONG: u8 = 0x0A;
pub const WRITE_LONG: u8 = 0x0B;
pub const DRIVE_KIND: u8 = 0x15;
pub const DISK_CHANGE: u8 = 0x16;
pub const SET_DISK_TYPE: u8 = 0x17;
pub const SET_MEDIA: u8 = 0x18;
pub const HAS_EXTENSIONS: u8 = 0x41;
pub const READ_LBA: u8 = 0x42;
pub const WRITE_LBA: u8 = 0x43;
pub const VERIFY_LBA: u8 = 0x44;
pub const EXTENDED_PARAMETERS: u8 = 0x48;

/// What a call leaves in AH.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub u8);

impl Status {
    pub const SUCCESS: Self = Self(0x00);
    pub const BAD_REQUEST: Self = Self(0x01);
    pub const CHANGED: Self = Self(0x06);
    pub const TOO_LONG: Self = Self(0x09);
    pub const TIMEOUT: Self = Self(0x80);
}

/// Each status that says something definite. An error is reported as the first that means it.
const MEANINGS: [(Status, DeviceError); 13] = [
    (Status(0x03), DeviceError::WriteProtected),
    (Status(0x04), DeviceError::SectorNotFound),
    (Status(0x02), DeviceError::SectorNotFound),
    (Status::BAD_REQUEST, DeviceError::SectorNotFound),
    (Status::CHANGED, DeviceError::MediaChanged),
    (Status(0x10), DeviceError::BadData),
    (Status(0x0A), DeviceError::BadData),
    (Status(0x20), DeviceError::Failed),
    (Status(0x40), DeviceError::Seek),
    (Status::TIMEOUT, DeviceError::NotReady),
    (Status(0x31), DeviceError::NotReady),
    (Status(0xAA), DeviceError::NotReady),
    (Status(0xC0), DeviceError::NotReady),
];

impl From<Status> for DeviceError {
    fn from(status: Status) -> Self {
        MEANINGS.iter().find(|meaning| meaning.0 == status).map_or(Self::Failed, |it| it.1)
    }
}

impl From<DeviceError> for Status {
    fn from(error: DeviceError) -> Self {
        MEANINGS.iter().find(|meaning| meaning.1 == error).map_or(Self::BAD_REQUEST, |it| it.0)
    }
}

/// The request of the calls that take an LBA, at DS:SI.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Packet {
    pub size: u16,
    pub sectors: u16,
    pub buffer: FarPtr,
    pub start: u64,
}

static_assertions::assert_eq_size!(Packet, [u8; 16]);

impl Chs {
    /// From CX and DH. The top two bits of CL are those of the cylinder.
    pub fn from_regs(regs: &Regs) -> Self {
        let cylinder = u16::from_le_bytes([regs.ch(), regs.cl() >> 6]);
        Self { cylinder, head: regs.dh(), sector: regs.cl() & 0x3F }
    }

    pub fn to_regs(self, regs: &mut Regs) {
        let [low, high] = self.cylinder.to_le_bytes();
        regs.set_ch(low);
        regs.set_cl(high << 6 | self.sector);
        regs.set_dh(self.head);
    }
}
