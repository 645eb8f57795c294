//! The mouse driver's ways in: INT 33h, and the BIOS's call for each report of a PS/2 mouse.
//!
//! The hardware is left alone until a program first asks for the mouse.

mod display;

use crate::entries::{self, Kind};
use crate::memory::RealMemory;
use crate::{idle, real};
use abi::{FarPtr, Memory, Regs};
use display::Vga;
use services::bios::Video;
use services::mouse::{Mouse, Packet};
use spin::Mutex;

const RESET: u16 = 0x00;
const DISABLE: u16 = 0x1F;
const ENABLE: u16 = 0x20;
const SOFT_RESET: u16 = 0x21;
const BIOS_SWITCH: u16 = 0xC200;
const BIOS_INITIALISE: u16 = 0xC205;
const BIOS_SET_HANDLER: u16 = 0xC207;

#[derive(Clone, Copy)]
struct Links {
    /// What INT 33h pointed at before.
    previous: FarPtr,
    /// For the BIOS to call.
    receiver: FarPtr,
    is_running: bool,
}

static LINKS: Mutex<Links> =
    Mutex::new(Links { previous: FarPtr::NULL, receiver: FarPtr::NULL, is_running: false });
/// Never held while real mode runs.
static MOUSE: Mutex<Option<Mouse>> = Mutex::new(None);

pub fn install() {
    let receiver = entries::add(Kind::FarCall, receive);
    *LINKS.lock() = Links { previous: entries::hook(0x33, call), receiver, is_running: false };
}

fn call(regs: &mut Regs) {
    let links = *LINKS.lock();
    match regs.ax() {
        // Another driver may have had the hardware since the last reset.
        RESET if !start() => return regs.set_bx(0),
        0x01 | 0x03..=0x0C | 0x14 | ENABLE | SOFT_RESET if !links.is_running && !start() => return,
        0x03 | 0x05 | 0x06 => idle::polled_mouse(),
        DISABLE => {
            if links.is_running {
                bios(BIOS_SWITCH, FarPtr::NULL);
                LINKS.lock().is_running = false;
            }
            regs.set_es_bx(links.previous);
        }
        _ => {}
    }
    with_mouse(|mouse, vga| mouse.call(regs, &mut RealMemory, vga));
}

fn with_mouse<R>(run: impl FnOnce(&mut Mouse, &mut Vga) -> R) -> R {
    let mut mouse = MOUSE.lock();
    run(mouse.get_or_insert_with(|| Mouse::new(Video::read(&RealMemory))), &mut Vga::default())
}

/// Has the BIOS send us the mouse's reports. False if there is no mouse.
fn start() -> bool {
    const THREE_BYTES: FarPtr = FarPtr::new(0, 0x0300);
    const ON: FarPtr = FarPtr::new(0, 0x0100);
    let receiver = LINKS.lock().receiver;
    let is_running = bios(BIOS_INITIALISE, THREE_BYTES)
        && bios(BIOS_SET_HANDLER, receiver)
        && bios(BIOS_SWITCH, ON);
    LINKS.lock().is_running = is_running;
    is_running
}

fn bios(function: u16, es_bx: FarPtr) -> bool {
    let mut regs = Regs::with_ax(function);
    regs.set_es_bx(es_bx);
    real::interrupt(0x15, &mut regs);
    !regs.carry()
}

/// The BIOS has pushed the report, a word for each byte.
fn receive(regs: &mut Regs) {
    let [_, y, x, status] = RealMemory.get::<[u16; 4]>(regs.stack()).map(|word| word as u8);
    let due = with_mouse(|mouse, vga| mouse.report(Packet { status, x, y }, &RealMemory, vga));
    if let Some((handler, mut regs)) = due {
        real::call_far(handler, &mut regs);
    }
}
