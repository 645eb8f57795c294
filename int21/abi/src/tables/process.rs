//! Processes and their memory.

use super::SDA;
use crate::place::table;
use crate::{FarPtr, Memory, Place, Segment};

/// In a handle table, a handle that is not open.
pub const UNUSED_HANDLE: u8 = 0xFF;

table! {
    /// The program segment prefix.
    Psp: 0x100 {
        int_20: [u8; 2],
        memory_end: Segment,
        reserved: u8,
        /// CP/M's entry, whose operand doubles as the size of the segment.
        call_5: [u8; 5],
        /// The vectors of INT 22h, 23h and 24h, which come back when the process ends.
        exit_vectors: [FarPtr; 3],
        parent: Segment,
        first_handles: [u8; 20],
        environment: Segment,
        /// Where the process's registers lie while its child runs.
        stack: FarPtr,
        handle_count: u16,
        handles: FarPtr,
        previous: FarPtr,
        unused_3c: [u8; 4],
        /// What 30h answers.
        version: u16,
        unused_42: [u8; 14],
        int_21: [u8; 3],
        unused_53: [u8; 9],
        fcbs: [[u8; 16]; 2],
        unused_7c: [u8; 4],
        tail: [u8; 128],
    }
}

impl Segment {
    #[inline(always)]
    pub const fn psp(self) -> Place<Psp> {
        Place::new(self.at(0))
    }

    #[inline(always)]
    pub const fn mcb(self) -> Place<Mcb> {
        Place::new(self.at(0))
    }
}

/// A handle's byte in a process's table, if the table is that long.
#[inline(always)]
pub fn handle_slot(memory: &impl Memory, process: Segment, handle: u16) -> Option<Place<u8>> {
    let psp = process.psp();
    let is_in_table = handle < psp.handle_count().get(memory);
    is_in_table.then(|| Place::new(psp.handles().get(memory).plus(handle.into())))
}

/// The index in the file table that a handle of the current process stands for.
#[inline(always)]
pub fn sft_index(memory: &impl Memory, handle: u16) -> Option<u8> {
    let index = handle_slot(memory, SDA.psp().get(memory), handle)?.get(memory);
    (index != UNUSED_HANDLE).then_some(index)
}

table! {
    /// The paragraph before each block of memory.
    Mcb: 16 {
        /// `M`, or `Z` for the last.
        signature: u8,
        owner: Segment,
        paragraphs: u16,
        unused: [u8; 3],
        name: [u8; 8],
    }
}

table! {
    /// What 4B00h and 4B01h take at ES:BX.
    ExecBlock: 22 {
        environment: Segment,
        tail: FarPtr,
        fcbs: [FarPtr; 2],
        /// This and the next are what 4B01h answers.
        stack: FarPtr,
        start: FarPtr,
    }
}

table! {
    /// The start of an .EXE file.
    ExeHeader: 28 {
        signature: [u8; 2],
        last_page_bytes: u16,
        pages: u16,
        relocations: u16,
        header_paragraphs: u16,
        least_extra: u16,
        most_extra: u16,
        ss: u16,
        sp: u16,
        checksum: u16,
        ip: u16,
        cs: u16,
        relocation_table: u16,
        overlay: u16,
    }
}

/// A program as its file has it.
#[derive(Clone, Copy)]
pub struct ProgramFile<'a> {
    /// A .COM file has none.
    pub header: Option<ExeHeader>,
    pub image: &'a [u8],
    /// The words of the image to which its segment is added.
    pub relocations: &'a [FarPtr],
}
