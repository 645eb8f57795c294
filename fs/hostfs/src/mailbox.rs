//! Where the kernel and the server meet in the PC's memory, and how the kernel calls the server.
//!
//! Requests stand in the outbox, each after its length in 32 bits. One that needs no answer is only
//! *posted*, and waits for the next that does: for that the kernel sets [`Header::asked`], rings,
//! and waits until the server has zeroed it. When the machine stops, the server carries out what
//! was posted, and writes what DOS had gathered. So no stop loses what a program has written.

use core::ops::Range;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// Changes with the format: a disk may hold a kernel of another release than the command's.
pub const SIGNATURE: [u8; 4] = *b"FDf1";

/// Each byte written to this port rings the bell.
pub const BELL_PORT: u16 = 0x0509;
/// Look at the mailbox.
pub const RING: u8 = 0;
/// A kernel has started, with its mailbox at the address that came before.
pub const CONNECT: u8 = 1;
/// With this bit, a byte has seven more bits of that address, the highest first.
pub const ADDRESS: u8 = 0x80;

/// The bytes that tell the server of a mailbox at a physical address.
pub fn greeting(address: u32) -> [u8; 6] {
    let part = |shift: u32| ADDRESS | (address >> shift) as u8;
    [part(28), part(21), part(14), part(7), part(0), CONNECT]
}

/// The most data in one read or write.
pub const MAX_TRANSFER: usize = 64 * 1024;
pub const OUTBOX: Range<usize> = 4096..4096 + MAX_TRANSFER + 8192;
pub const REPLY: Range<usize> = OUTBOX.end..OUTBOX.end + MAX_TRANSFER + 4096;
/// Each slot holds what was read ahead of one file.
pub const SLOTS: usize = 8;
pub const SLOT_SIZE: usize = 32 * 1024;
pub const SIZE: usize = REPLY.end + SLOTS * SLOT_SIZE;

pub fn slot(number: usize) -> Range<usize> {
    REPLY.end + number * SLOT_SIZE..REPLY.end + (number + 1) * SLOT_SIZE
}

#[derive(Clone, Copy, Default, PartialEq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct Header {
    /// Where the request ends that the kernel waits on, or 0, or [`Self::SLOW`].
    pub asked: U32,
    /// Where the last posted request ends. The server zeroes it before `asked`.
    pub posted: U32,
    pub signature: [u8; 4],
    /// One more than the drive that the next four are about, or 0. See [`vfs::Gathering`].
    pub gathering_drive: U32,
    pub file: U32,
    pub offset: U32,
    pub length_at: U32,
    pub data_at: U32,
}

impl Header {
    /// The answer will take a while, so the kernel should rest and stop ringing.
    pub const SLOW: u32 = !0;
}
