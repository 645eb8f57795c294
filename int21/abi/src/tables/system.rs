//! The tables at the root of all others, and their fixed places in DOS's data segment.

use super::{DeviceHeader, Psp, SftBlock};
use crate::map::DOS;
use crate::place::table;
use crate::{FarPtr, Place, Segment};

/// 1 tells programs that the swappable data area has the layout of DOS 4 and later.
pub const LAYOUT_STYLE: Place<u8> = Place::new(DOS.at(0x04));
pub const FIRST_MCB: Place<Segment> = Place::new(DOS.at(0x24));
pub const LISTS: Place<ListOfLists> = Place::new(DOS.at(0x26));
pub const SETTINGS: Place<Settings> = Place::new(DOS.at(0x90));
pub const READ_BUFFER: Place<FileBuffer> = Place::new(DOS.at(0xA0));
pub const WRITE_BUFFER: Place<FileBuffer> = READ_BUFFER.nth(1);
pub const FIRST_SFT: Place<SftBlock> = Place::new(DOS.at(0xCC));
/// As many as fit before the swappable data area.
pub const FIRST_SFT_ENTRIES: u16 = 10;
pub const SDA: Place<SwappableData> = Place::new(DOS.at(0x320));
pub const BUILT_IN_DEVICES: Place<DeviceHeader> = Place::new(DOS.at(0x380));
/// The process that loads the drivers and the shell.
pub const ROOT_PROCESS: Segment = DOS.plus(0x46);
/// The rest of the page, for tables whose size start-up decides.
pub const LOW_POOL: core::ops::Range<u16> = 0x460 + size_of::<Psp>() as u16..0xA00;

table! {
    /// What 52h points to.
    ListOfLists: 0x6A {
        first_dpb: FarPtr,
        first_sft: FarPtr,
        clock: FarPtr,
        console: FarPtr,
        largest_sector: u16,
        buffer_info: FarPtr,
        cds: FarPtr,
        fcb_sft: FarPtr,
        protected_fcbs: u16,
        block_drives: u8,
        last_drive: u8,
        nul: DeviceHeader,
        joined_drives: u8,
        special_programs: [u8; 10],
        buffers: u16,
        look_ahead_buffers: u16,
        /// 1 = A:.
        boot_drive: u8,
        has_386: u8,
        extended_kib: u16,
        buffer_state: [u8; 0x1C],
        umbs_linked: u8,
        least_exec_paragraphs: u16,
        first_umb: u16,
        last_scan_start: u16,
    }
}

table! {
    /// What 5D06h points to: the state that a resident program saves before it calls DOS.
    SwappableData: 0x1A {
        in_critical_error: u8,
        in_dos: u8,
        error_drive: u8,
        error_locus: u8,
        error: u16,
        error_action: u8,
        error_class: u8,
        error_pointer: FarPtr,
        dta: FarPtr,
        psp: Segment,
        break_stack: u16,
        /// For 4Dh: the exit code, and above it how the program ended.
        ending: u16,
        drive: u8,
        break_checking: u8,
        code_page_switching: u16,
    }
}

table! {
    /// Variables that MS-DOS keeps at no documented place.
    Settings: 4 {
        verify: u8,
        allocation_strategy: u8,
        /// Not zero while every call has to reach the core, to be traced.
        tracing: u8,
        /// Where the console's cursor is, for tabs.
        column: u8,
    }
}

table! {
    /// A piece of one open file in real-mode memory, so that tiny transfers need no mode switch.
    FileBuffer: 17 {
        /// The file-table entry that it serves, or [`super::UNUSED_HANDLE`].
        sft_index: u8,
        sft_entry: FarPtr,
        /// The place in the file of the first byte.
        start: u32,
        /// The bytes that it holds.
        length: u16,
        /// The bytes that a write buffer may take.
        capacity: u16,
        data: FarPtr,
    }
}
