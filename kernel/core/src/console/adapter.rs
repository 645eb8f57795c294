//! The memory and the cursor of the video adapter in a text mode.
//!
//! QEMU emulates each byte of an access at B800h as a device's, so one scroll there costs millions
//! of host cycles. Its adapter shows the same memory as plain RAM in the linear frame buffer, with
//! four bytes to a cell, and that is used wherever a test shows it to work.

use crate::memory::{RealMemory, physical};
use crate::real;
use abi::{Memory, Regs};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use services::bios::{Position, Video};
use services::console::{Cells, TextScreen};
use x86::io::outw;

/// The frame buffer's address, or zero.
static SHORTCUT: AtomicU32 = AtomicU32::new(0);

#[derive(Clone, Copy)]
pub struct Adapter {
    base: u32,
    /// The distance between cells, in words.
    stride: usize,
}

impl Adapter {
    fn window(video: &Video) -> Option<Self> {
        Some(Self { base: video.text_segment()?.at(0).linear(), stride: 1 })
    }

    fn frame_buffer(base: u32) -> Self {
        Self { base, stride: 2 }
    }

    #[inline(always)]
    fn cell(self, cell: usize) -> *mut u16 {
        physical::<u16>(self.base).wrapping_add(cell * self.stride)
    }

    #[inline(always)]
    fn get(self, cell: usize) -> u16 {
        // SAFETY: a text mode's page lies within video memory.
        unsafe { self.cell(cell).read_volatile() }
    }

    #[inline(always)]
    fn set(self, cell: usize, value: u16) {
        // SAFETY: as for reading.
        unsafe { self.cell(cell).write_volatile(value) }
    }
}

impl Cells for Adapter {
    #[inline(always)]
    fn put(&mut self, cell: usize, character: u8, attribute: Option<u8>) {
        match attribute {
            Some(attribute) => self.set(cell, u16::from_le_bytes([character, attribute])),
            // SAFETY: the character is the first byte of a cell in video memory.
            None => unsafe { self.cell(cell).cast::<u8>().write_volatile(character) },
        }
    }

    fn copy_down(&mut self, from: usize, to: usize, count: usize) {
        match self.stride {
            1 => copy_cells::<1>(self.cell(from), self.cell(to), count),
            _ => copy_cells::<2>(self.cell(from), self.cell(to), count),
        }
    }

    fn blank(&mut self, first: usize, count: usize, attribute: u8) {
        let (adapter, blank) = (*self, u16::from_le_bytes([b' ', attribute]));
        (first..first + count).for_each(|cell| adapter.set(cell, blank));
    }
}

/// Goes eight cells at a time, since an emulator pays for each jump as much as for a move.
fn copy_cells<const STRIDE: usize>(from: *const u16, to: *mut u16, count: usize) {
    // SAFETY: both runs of cells lie within a page of video memory.
    let copy = |cell: usize| unsafe {
        to.add(cell * STRIDE).write_volatile(from.add(cell * STRIDE).read_volatile())
    };
    let mut cell = 0;
    while cell + 8 <= count {
        copy(cell);
        copy(cell + 1);
        copy(cell + 2);
        copy(cell + 3);
        copy(cell + 4);
        copy(cell + 5);
        copy(cell + 6);
        copy(cell + 7);
        cell += 8;
    }
    (cell..count).for_each(copy);
}

/// The screen as the BIOS describes it now, if it is in a text mode.
pub fn text_screen() -> Option<TextScreen<Adapter>> {
    let video = Video::read(&RealMemory);
    let window = Adapter::window(&video)?;
    let cells = match SHORTCUT.load(Relaxed) {
        0 => window,
        base => Adapter::frame_buffer(base),
    };
    Some(TextScreen { cells, video, cursor: RealMemory.get(video.cursor()) })
}

/// Tells the BIOS and the adapter where the screen's cursor is.
pub fn place_cursor(screen: &TextScreen<Adapter>) {
    let TextScreen { video, cursor, .. } = screen;
    if RealMemory.get::<Position>(video.cursor()) != *cursor {
        RealMemory.put(video.cursor(), *cursor);
        move_blinking_cursor(video, video.cell(*cursor));
    }
}

pub fn move_blinking_cursor(video: &Video, cell: usize) {
    const CURSOR_HIGH: u8 = 0x0E;
    const CURSOR_LOW: u8 = 0x0F;
    let [low, high] = (cell as u16).to_le_bytes();
    for register in [[CURSOR_HIGH, high], [CURSOR_LOW, low]] {
        // SAFETY: these registers only move the cursor.
        unsafe { outw(video.controller, u16::from_le_bytes(register)) }
    }
}

/// Starts to use the frame buffer if what is written at B800h shows up in it.
pub fn find_shortcut() {
    const LAST_CELL: usize = Video::TEXT_MEMORY / 2 - 1;
    let Some((window, base)) = Adapter::window(&Video::read(&RealMemory)).zip(qemu_frame_buffer())
    else {
        return;
    };
    let original = window.get(LAST_CELL);
    let shows = |value| {
        window.set(LAST_CELL, value);
        Adapter::frame_buffer(base).get(LAST_CELL) == value
    };
    if shows(!original) & shows(original) {
        SHORTCUT.store(base, Relaxed);
    }
}

/// Asks the PCI BIOS where the memory of QEMU's standard adapter is.
fn qemu_frame_buffer() -> Option<u32> {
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
    Some(register & !0xF).filter(|&base| base != 0)
}
