//! Video memory for the mouse cursor, which is drawn in the middle of a program's own drawing.

use crate::console;
use crate::memory::physical;
use abi::FarPtr;
use services::mouse::{Display, Screen};
use x86::io::{inb, outb};

/// A register of the adapter: its index port, and its index.
#[derive(Clone, Copy)]
struct Register(u16, u8);

const SEQUENCER: u16 = 0x3C4;
const GRAPHICS: u16 = 0x3CE;
const PLANES_WRITTEN: Register = Register(SEQUENCER, 2);
const SET_RESET_ENABLE: Register = Register(GRAPHICS, 1);
const FUNCTION: Register = Register(GRAPHICS, 3);
const PLANE_READ: Register = Register(GRAPHICS, 4);
const MODE: Register = Register(GRAPHICS, 5);
const BIT_MASK: Register = Register(GRAPHICS, 8);

/// The values under which bytes reach a plane unchanged.
const PLAIN: [(Register, u8); 6] = [
    (PLANES_WRITTEN, 0x0F),
    (SET_RESET_ENABLE, 0),
    (FUNCTION, 0),
    (PLANE_READ, 0),
    (MODE, 0),
    (BIT_MASK, 0xFF),
];
const WRITE_LATCHES: u8 = 1;
/// A byte past every picture, where the adapter's latches wait.
const LATCH_STORE: FarPtr = FarPtr::new(0xA000, 0xFFFF);

impl Register {
    /// Returns the old value, and leaves the index port as it was.
    fn replace(self, value: u8) -> u8 {
        let Self(port, index) = self;
        // SAFETY: these registers only decide how video memory is reached and shown.
        unsafe {
            let selected = inb(port);
            outb(port, index);
            let old = inb(port + 1);
            outb(port + 1, value);
            outb(port, selected);
            old
        }
    }
}

/// Puts the adapter's registers and latches back when it is dropped.
#[derive(Default)]
pub struct Vga {
    saved: Option<[u8; PLAIN.len()]>,
    plane: Option<u8>,
}

impl Vga {
    fn select(&mut self, screen: &Screen, plane: u8) {
        if !screen.has_planes() || self.plane == Some(plane) {
            return;
        }
        if self.saved.is_none() {
            self.saved = Some(PLAIN.map(|(register, value)| register.replace(value)));
            MODE.replace(WRITE_LATCHES);
            store(LATCH_STORE, 0);
            MODE.replace(0);
        }
        PLANE_READ.replace(plane);
        PLANES_WRITTEN.replace(1 << plane);
        self.plane = Some(plane);
    }
}

impl Drop for Vga {
    fn drop(&mut self) {
        let Some(saved) = self.saved else { return };
        load(LATCH_STORE);
        for ((register, _), value) in PLAIN.into_iter().zip(saved) {
            register.replace(value);
        }
    }
}

impl Display for Vga {
    fn read(&mut self, screen: &Screen, plane: u8, at: FarPtr) -> u8 {
        self.select(screen, plane);
        load(at)
    }

    fn write(&mut self, screen: &Screen, plane: u8, at: FarPtr, value: u8) {
        self.select(screen, plane);
        store(at, value);
    }

    fn place_blinking_cursor(&mut self, screen: &Screen, cell: usize, lines: [u8; 2]) {
        const FIRST_AND_LAST_LINE: [u8; 2] = [0x0A, 0x0B];
        for (index, line) in FIRST_AND_LAST_LINE.into_iter().zip(lines) {
            Register(screen.video.controller, index).replace(line);
        }
        console::move_blinking_cursor(&screen.video, cell);
    }
}

fn load(at: FarPtr) -> u8 {
    // SAFETY: no Rust variable lies within real mode's reach.
    unsafe { physical::<u8>(at.linear()).read_volatile() }
}

fn store(at: FarPtr, value: u8) {
    // SAFETY: as for loading.
    unsafe { physical::<u8>(at.linear()).write_volatile(value) }
}
