//! The memory of the video adapter in a text mode.
//!
//! QEMU emulates each byte of an access at B800h as a device's, so one scroll there costs millions
//! of host cycles. Its adapter shows the same memory as plain RAM in the linear frame buffer, with
//! four bytes to a cell, and that is used wherever a test shows it to work.

use crate::paging::{self, pointer};
use crate::real;
use abi::{Regs, Segment};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use memory::{Linear, Physical};

/// How many cells a text mode's memory has. One past them is taken for one of them.
const CELLS: usize = 0x4000;

/// The frame buffer's linear address, or zero.
static SHORTCUT: AtomicU32 = AtomicU32::new(0);

#[derive(Clone, Copy)]
pub struct TextCells {
    base: Linear,
    /// The distance between cells, in words.
    stride: usize,
}

impl TextCells {
    /// The cells of a text mode whose memory real mode sees at this segment.
    #[inline]
    pub fn at(segment: Segment) -> Self {
        match SHORTCUT.load(Relaxed) {
            0 => Self::window(segment),
            base => Self::frame_buffer(Linear(base)),
        }
    }

    /// Starts to use the frame buffer if what is written at the segment shows up in it.
    pub fn find_shortcut(segment: Segment) {
        const LAST_CELL: usize = CELLS - 1;
        let Some(base) = qemu_frame_buffer().map(paging::linear) else { return };
        let window = Self::window(segment);
        let original = window.get(LAST_CELL);
        let shows = |value| {
            window.set(LAST_CELL, value);
            Self::frame_buffer(base).get(LAST_CELL) == value
        };
        if shows(!original) & shows(original) {
            SHORTCUT.store(base.0, Relaxed);
        }
    }

    #[inline(always)]
    fn window(segment: Segment) -> Self {
        Self { base: Linear::of(segment.at(0)), stride: 1 }
    }

    #[inline(always)]
    fn frame_buffer(base: Linear) -> Self {
        Self { base, stride: 2 }
    }

    #[inline(always)]
    fn cell(self, cell: usize) -> *mut u16 {
        pointer::<u16>(self.base).wrapping_add(cell % CELLS * self.stride)
    }

    fn get(self, cell: usize) -> u16 {
        // SAFETY: the cell lies within video memory.
        unsafe { self.cell(cell).read_volatile() }
    }

    /// The character is the low byte, and the attribute the high one.
    #[inline(always)]
    pub fn set(self, cell: usize, value: u16) {
        // SAFETY: as for reading.
        unsafe { self.cell(cell).write_volatile(value) }
    }

    #[inline(always)]
    pub fn set_character(self, cell: usize, character: u8) {
        // SAFETY: the character is the first byte of a cell in video memory.
        unsafe { self.cell(cell).cast::<u8>().write_volatile(character) }
    }

    /// Copies cells to a lower place.
    pub fn copy_down(self, from: usize, to: usize, count: usize) {
        let count = count.min(CELLS.saturating_sub(from.max(to)));
        match self.stride {
            1 => copy_cells::<1>(self.cell(from), self.cell(to), count),
            _ => copy_cells::<2>(self.cell(from), self.cell(to), count),
        }
    }

    pub fn fill(self, first: usize, count: usize, value: u16) {
        let start = self.cell(first);
        for cell in 0..count.min(CELLS.saturating_sub(first)) {
            // SAFETY: the cells end within video memory.
            unsafe { start.add(cell * self.stride).write_volatile(value) }
        }
    }
}

/// Calls a function for each of some distances from a start, without a loop.
macro_rules! each {
    ($function:ident($start:ident + $($distance:literal)*)) => { $($function($start + $distance);)* };
}

/// Goes sixteen cells at a time, since an emulator pays for each jump as much as for a move.
fn copy_cells<const STRIDE: usize>(from: *const u16, to: *mut u16, count: usize) {
    // SAFETY: both runs of cells lie within video memory.
    let copy = |cell: usize| unsafe {
        to.add(cell * STRIDE).write_volatile(from.add(cell * STRIDE).read_volatile())
    };
    let mut cell = 0;
    while cell + 16 <= count {
        each!(copy(cell + 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15));
        cell += 16;
    }
    (cell..count).for_each(copy);
}

/// Asks the PCI BIOS where the memory of QEMU's standard adapter is.
fn qemu_frame_buffer() -> Option<Physical> {
    const FIND_DEVICE: u16 = 0xB102;
    const READ_REGISTER: u16 = 0xB10A;
    const VENDOR: u32 = 0x1234;
    const DEVICE: u32 = 0x1111;
    const FIRST_ADDRESS: u32 = 0x10;
    let call = |mut regs: Regs| {
        real::interrupt(0x1A, &mut regs);
        (!regs.carry() && regs.ah() == 0).then_some(regs)
    };
    let ebx = call(Regs { ecx: DEVICE, edx: VENDOR, ..Regs::with_ax(FIND_DEVICE) })?.ebx;
    let register = call(Regs { ebx, edi: FIRST_ADDRESS, ..Regs::with_ax(READ_REGISTER) })?.ecx;
    Some(register & !0xF).filter(|&base| base != 0).map(Physical)
}
