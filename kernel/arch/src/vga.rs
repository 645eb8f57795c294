//! The video adapter's registers: its blinking cursor, and the planes of its graphics modes.

use crate::paging::pointer;
use abi::FarPtr;
use memory::Linear;
use x86::io::{inb, outb, outw};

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

/// Video memory, for drawing in the middle of a program's own drawing. It puts the adapter's
/// registers and latches back when it is dropped.
#[derive(Default)]
pub struct Planes {
    saved: Option<[u8; PLAIN.len()]>,
    plane: Option<u8>,
}

impl Planes {
    /// The plane is `None` in a mode that has none.
    pub fn read(&mut self, plane: Option<u8>, at: FarPtr) -> u8 {
        self.select(plane);
        load(at)
    }

    pub fn write(&mut self, plane: Option<u8>, at: FarPtr, value: u8) {
        self.select(plane);
        store(at, value);
    }

    fn select(&mut self, plane: Option<u8>) {
        let Some(plane) = plane.filter(|_| plane != self.plane) else { return };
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

impl Drop for Planes {
    fn drop(&mut self) {
        let Some(saved) = self.saved else { return };
        load(LATCH_STORE);
        for ((register, _), value) in PLAIN.into_iter().zip(saved) {
            register.replace(value);
        }
    }
}

/// Puts the blinking cursor in a cell. `controller` is the index port of the CRT controller.
pub fn move_cursor(controller: u16, cell: usize) {
    const CURSOR_HIGH: u8 = 0x0E;
    const CURSOR_LOW: u8 = 0x0F;
    let [low, high] = (cell as u16).to_le_bytes();
    for register in [[CURSOR_HIGH, high], [CURSOR_LOW, low]] {
        // SAFETY: these registers only move the cursor.
        unsafe { outw(controller, u16::from_le_bytes(register)) }
    }
}

/// Sets the blinking cursor's first and last scan line.
pub fn shape_cursor(controller: u16, lines: [u8; 2]) {
    const FIRST_AND_LAST_LINE: [u8; 2] = [0x0A, 0x0B];
    for (index, line) in FIRST_AND_LAST_LINE.into_iter().zip(lines) {
        Register(controller, index).replace(line);
    }
}

fn load(at: FarPtr) -> u8 {
    // SAFETY: no Rust variable lies within real mode's reach.
    unsafe { pointer::<u8>(Linear::of(at)).read_volatile() }
}

fn store(at: FarPtr, value: u8) {
    // SAFETY: as for loading.
    unsafe { pointer::<u8>(Linear::of(at)).write_volatile(value) }
}
