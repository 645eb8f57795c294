//! Where the kernel keeps what, at fixed addresses. The loader and the linker scripts take them from
//! here. `kernel/memory` divides the rest.
//!
//! QEMU makes a write a hundred times slower when its 4 KiB page also holds code, so code and
//! busy data never share a page here.

use crate::{FarPtr, Segment};

/// DOS's data segment. Its tables fill the rest of the first page, which holds no code.
pub const DOS: Segment = Segment(0x60);

/// The stubs that interrupt vectors point to, which work even while A20 is off.
pub const LOW_CODE: FarPtr = DOS.at(0x0A00);

/// The segment through which the kernel addresses the HMA. Offset 1000h is at 1 MiB.
pub const HIGH: Segment = Segment(0xFF00);

/// The jump that CALL 5 reaches while A20 is on: 1 MiB above the place of vector 30h.
pub const CALL_5_HIGH: FarPtr = HIGH.at(0x10C0);

/// The HMA's side of the stubs, and the gate. With A20 off, that address falls on [`LOW_CODE`].
pub const HIGH_CODE: u16 = 0x2000;

/// The first stub is INT 21h's. It jumps to the resident half, which comes back here if it cannot
/// serve the call.
pub const INT_21_TO_CORE: u16 = HIGH_CODE + 3;

/// The resident half's code starts with the part that serves the core's offers.
pub const QUICK_CODE: u16 = 0x2400;

/// The rest has a page to itself, since QEMU looks up the target of each jump to another page.
pub const QUICK_ENTRY: u16 = 0x3000;

/// The page that starts with the gate's variables, and ends with the resident half's stack.
pub const HIGH_DATA: u16 = 0x4000;
pub const QUICK_STACK: core::ops::Range<u16> = 0x4D00..0x5000;

/// Between the two lie the tables of `abi::direct` and `abi::offers`.
pub const DIRECT: u16 = 0x4100;
pub const OFFERS: u16 = 0x4120;

/// The stacks on which the core calls real-mode code, one for each depth of nesting.
pub const CALL_STACKS: core::ops::Range<u16> = 0x5000..0x8000;

/// The part of the HMA that is handed out at start-up and through INT 2Fh.
pub const HIGH_POOL: core::ops::Range<u16> = 0x8000..0xFFF0;

/// The first linear address past the HMA.
pub const REAL_MODE_END: u32 = 0x11_0000;

/// Where the core's image is loaded. Version 1 of the kernel file counts on this address.
pub const CORE: u32 = REAL_MODE_END;

/// What the kernel knows of the real-mode stub of a program built on `runtime`, as offsets from its
/// PSP. Released programs have this layout.
pub mod runtime_stub {
    /// The XMS blocks that the program lives in, a word each. Zero is none.
    pub const XMS_HANDLES: u16 = 0x104;
    pub const XMS_BLOCKS: usize = 12;
    /// The entries, by which the kernel knows a stub. Each is PUSH of its number and JMP SHORT.
    pub const ENTRIES: u16 = 0x120;
    pub const ENTRY_COUNT: usize = 6;

    /// Whether these bytes start with a stub's entries.
    pub fn has_entries(bytes: &[u8]) -> bool {
        const PUSH: u8 = 0x6A;
        const JUMP: u8 = 0xEB;
        let entries = bytes.as_chunks::<4>().0.get(..ENTRY_COUNT);
        entries
            .is_some_and(|all| (0..).zip(all).all(|(number, it)| it[..3] == [PUSH, number, JUMP]))
    }
}
