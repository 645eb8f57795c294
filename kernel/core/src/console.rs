//! The console, its screen, and its ways in: INT 29h, INT 16h and Ctrl-Break.

use crate::platform::Platform;
use crate::{idle, multiplex};
use abi::{FarPtr, Regs, Segment};
use alloc::boxed::Box;
use arch::entries::{self, Hook};
use arch::{Board, Global, RealMemory, TextCells, pic, stubs, vga};
use core::cell::Cell;
use drivers::Uart;
use services::bios::{self, Video};
use services::console::{Cells, Console, Demand, FAST_OUTPUT, KEYBOARD, SerialTerminal, VideoCard};
use services::ports;

pub static CONSOLE: Global<Console<Platform>> = Global::new(Console::new(Platform));
static KEYBOARD_SERVICES: Hook = Hook::unused();
/// The address of [`keyboard_services`].
static KEYBOARD_ENTRY: Global<Cell<FarPtr>> = Global::new(Cell::new(FarPtr::NULL));

pub fn install() {
    const CTRL_BREAK: u8 = 0x1B;
    entries::take(FAST_OUTPUT, |regs| CONSOLE.fast_output(regs));
    entries::take(CTRL_BREAK, |_| CONSOLE.press_break());
    KEYBOARD_ENTRY.set(KEYBOARD_SERVICES.install(KEYBOARD, keyboard_services));
    CONSOLE.note_vectors();
    if let Some(segment) = Video::read(&RealMemory).text_segment() {
        TextCells::find_shortcut(segment);
    }
    // With this, programs look for ANSI.SYS.
    multiplex::register(0x1A00..=0x1A00, |regs| regs.set_al(0xFF));
}

/// Makes COM1 a second screen and keyboard, if there is such a port.
pub fn use_serial() {
    const COM1_IRQ: u8 = 4;
    let Some(address) = ports::serial_address(&RealMemory, 0) else { return };
    let terminal = SerialTerminal::new(Platform, Uart::for_terminal(Board, address));
    // It only wakes the processor: the BIOS's handler does nothing with it.
    pic::let_through(COM1_IRQ);
    CONSOLE.attach(Box::leak(Box::new(terminal)));
}

/// INT 16h. While there is no key, this answers and waits in the BIOS's place, so that the
/// processor rests and the remotes are heard.
fn keyboard_services(regs: &mut Regs) {
    use bios::keyboard::{ENHANCED, READ, STATUS};
    let function = regs.ah() & !ENHANCED;
    if function == STATUS {
        idle::polled_bios(regs);
    }
    CONSOLE.deliver_key(match function {
        STATUS if idle::is_idling() => Demand::Idle,
        STATUS => Demand::Look,
        READ => Demand::Wait,
        _ => Demand::Break,
    });
    match (function, bios::first_key(&RealMemory)) {
        (STATUS, None) => return regs.set_zero(true),
        (READ, None) => {
            // The wait is outside the core, since Ctrl-Break may end the program during it.
            regs.enter_handler(&mut RealMemory, KEYBOARD_ENTRY.get());
            return regs.enter_handler(&mut RealMemory, stubs::sleep());
        }
        (READ, Some(_)) => idle::worked(),
        _ => {}
    }
    KEYBOARD_SERVICES.pass_on(regs);
}

impl VideoCard for Platform {
    #[inline(always)]
    fn cells(self, segment: Segment) -> impl Cells {
        TextMemory(TextCells::at(segment))
    }

    fn move_blinking_cursor(self, video: &Video, cell: usize) {
        vga::move_cursor(video.controller, cell);
    }
}

struct TextMemory(TextCells);

impl Cells for TextMemory {
    #[inline(always)]
    fn put(&mut self, cell: usize, character: u8, attribute: Option<u8>) {
        match attribute {
            Some(attribute) => self.0.set(cell, u16::from_le_bytes([character, attribute])),
            None => self.0.set_character(cell, character),
        }
    }

    fn copy_down(&mut self, from: usize, to: usize, count: usize) {
        self.0.copy_down(from, to, count);
    }

    fn blank(&mut self, first: usize, count: usize, attribute: u8) {
        self.0.fill(first, count, u16::from_le_bytes([b' ', attribute]));
    }
}
