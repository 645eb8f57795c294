//! What programs print, on its way to the host.

use super::{has, link};
use crate::memory::RealMemory;
use crate::{console, entries};
use abi::{FarPtr, Memory, Regs};
use alloc::vec::Vec;
use hostlink::{Message, Setting};
use services::console::Encoder;
use spin::Mutex;

const VIDEO: u8 = 0x10;

static ENCODER: Mutex<Encoder> = Mutex::new(Encoder::NEW);
static BIOS_VIDEO: Mutex<FarPtr> = Mutex::new(FarPtr::NULL);

/// Comes before the console is installed, which then takes this hook for the BIOS itself.
pub fn capture_bios() {
    *BIOS_VIDEO.lock() = entries::hook(VIDEO, video_services);
}

fn video_services(regs: &mut Regs) {
    const TELETYPE: u8 = 0x0E;
    const WRITE_STRING: u8 = 0x13;
    const WITH_ATTRIBUTES: u8 = 0x02;
    match regs.ah() {
        _ if console::is_writing() => {}
        TELETYPE => print(Message::Output, &[regs.al()]),
        WRITE_STRING => {
            let step = if regs.al() & WITH_ATTRIBUTES == 0 { 1 } else { 2 };
            let start = FarPtr::new(regs.es, regs.bp());
            let character = |index: usize| RealMemory.get::<u8>(start.plus(index * step));
            print(Message::Output, &(0..regs.cx().into()).map(character).collect::<Vec<_>>());
        }
        _ => {}
    }
    regs.enter_handler(&mut RealMemory, *BIOS_VIDEO.lock());
}

pub fn is_terminal(stream: Message) -> bool {
    has(match stream {
        Message::Output => Setting::OUTPUT_IS_TERMINAL,
        Message::Echo => Setting::INPUT_IS_TERMINAL,
        _ => Setting::ERROR_IS_TERMINAL,
    })
}

/// A terminal gets UTF-8, and anything else the bytes as they are.
pub fn print(stream: Message, data: &[u8]) {
    if !is_terminal(stream) {
        return link::post(stream, data);
    }
    let text = ENCODER.lock().encode(data, console::code_page());
    link::post(stream, text.as_bytes());
}

/// As [`print`], and on the screen too if somebody looks at it or may ask where its cursor is.
pub fn print_and_draw(stream: Message, data: &[u8]) {
    print(stream, data);
    if has(Setting::SCREEN) || is_terminal(stream) {
        console::draw(data);
    }
}
