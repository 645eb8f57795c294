//! Open files, searches and file control blocks.

use super::LISTS;
use crate::place::table;
use crate::{FarPtr, Memory, Place, Segment};
use zerocopy::{FromBytes, Immutable, IntoBytes};

table! {
    /// The head of one piece of the system file table. Its entries follow it.
    SftBlock: 6 {
        next: FarPtr,
        entries: u16,
    }
}

table! {
    /// One open of a file or device.
    SftEntry: 0x3B {
        handles: u16,
        mode: u16,
        attributes: u8,
        info: FileInfo,
        /// The device's header, or the drive's parameter block.
        device: FarPtr,
        first_cluster: u16,
        time: u16,
        date: u16,
        size: u32,
        position: u32,
        cluster_state: [u8; 7],
        name: [u8; 11],
        previous_share: FarPtr,
        machine: u16,
        owner: Segment,
        share_state: [u8; 8],
    }
}

/// What IOCTL 00h answers. For a file, the low six bits are its drive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
pub struct FileInfo(pub u16);

bitflags::bitflags! {
    impl FileInfo: u16 {
        const CONSOLE_INPUT = 0x0001;
        const CONSOLE_OUTPUT = 0x0002;
        const RAW = 0x0020;
        /// A file has not been written; a device is not at the end of its input.
        const CLEAN = 0x0040;
        const DEVICE = 0x0080;
        const NOT_INHERITED = 0x1000;
        /// The program has set the file's time.
        const KEEP_TIME = 0x4000;
        const _ = !0;
    }
}

/// Finds an entry of the system file table. Programs may have lengthened the chain, or broken it.
#[inline(always)]
pub fn sft_entry(memory: &impl Memory, index: u8) -> Option<Place<SftEntry>> {
    let (mut next, mut rest) = (LISTS.first_sft().get(memory), u16::from(index));
    for _ in 0..=u8::MAX {
        if next.is_end() {
            break;
        }
        let block = Place::<SftBlock>::new(next);
        match rest.checked_sub(block.entries().get(memory)) {
            None => return Some(Place::new(block.end()).nth(rest.into())),
            Some(beyond) => (next, rest) = (block.next().get(memory), beyond),
        }
    }
    None
}

table! {
    /// All that there is to a search. It lives in the caller's memory, and may be copied or dropped.
    SearchState: 21 {
        /// 1 = A:.
        drive: u8,
        pattern: [u8; 11],
        attributes: u8,
        /// MS-DOS has 16 bits of the slot and then the directory's cluster. So has this.
        slot_low: u16,
        directory: u32,
        slot_high: u16,
    }
}

table! {
    /// What 4Eh and 4Fh put in the DTA.
    FindResult: 43 {
        state: SearchState,
        attributes: u8,
        time: u16,
        date: u16,
        size: u32,
        name: [u8; 13],
    }
}

table! {
    /// What 714Eh and 714Fh fill in.
    LongFindResult: 318 {
        attributes: u32,
        /// Created, accessed and modified.
        times: [u64; 3],
        size_high: u32,
        size: u32,
        reserved: [u8; 8],
        long_name: [u8; 260],
        short_name: [u8; 14],
    }
}

table! {
    /// What 71A6h fills in.
    HandleInformation: 52 {
        attributes: u32,
        times: [u64; 3],
        volume_serial: u32,
        size_high: u32,
        size: u32,
        links: u32,
        identifier: [u32; 2],
    }
}

table! {
    /// A file control block, less the random record number, which a program need not provide.
    Fcb: 33 {
        /// 0 = current, 1 = A:.
        drive: u8,
        name: [u8; 11],
        block: u16,
        record_size: u16,
        size: u32,
        date: u16,
        time: u16,
        /// These three are reserved for DOS. They let it open the file again.
        directory: u32,
        serial: u16,
        check: u16,
        record: u8,
    }
}

table! {
    /// What an FCB search puts in the DTA: a drive and a directory entry.
    FcbFindResult: 33 {
        drive: u8,
        name: [u8; 11],
        attributes: u8,
        reserved: [u8; 8],
        cluster_high: u16,
        time: u16,
        date: u16,
        cluster: u16,
        size: u32,
    }
}
