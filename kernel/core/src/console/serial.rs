//! A terminal on COM1 as a second screen and keyboard.
//!
//! Its keys go into the BIOS's buffer, so programs that read through INT 16h get them too. They go
//! one at a time, and the rest waits in the line, so a long paste loses nothing.

use crate::memory::RealMemory;
use crate::ports::Uart;
use abi::Memory;
use services::bios;
use services::console::{Decoder, Encoder};
use spin::Mutex;
use vfs::CodePage;

/// After this many timer ticks of quiet, an escape starts no sequence.
const ESCAPE_TICKS: u32 = 2;

struct Line {
    uart: Option<Uart>,
    code_page: CodePage,
    encoder: Encoder,
    decoder: Decoder,
    last_heard: u32,
}

static LINE: Mutex<Line> = Mutex::new(Line {
    uart: None,
    code_page: CodePage::Cp437,
    encoder: Encoder::NEW,
    decoder: Decoder::NEW,
    last_heard: 0,
});

pub fn open() {
    LINE.lock().uart = Uart::console();
}

pub fn is_open() -> bool {
    LINE.lock().uart.is_some()
}

pub fn code_page() -> CodePage {
    LINE.lock().code_page
}

pub fn set_code_page(code_page: CodePage) {
    LINE.lock().code_page = code_page;
}

pub fn write(data: &[u8]) {
    let mut line = LINE.lock();
    let Line { uart: Some(uart), code_page, .. } = *line else { return };
    let encoded = line.encoder.encode(data, code_page);
    drop(line);
    // A terminal that takes nothing misses this write, which still reaches the screen.
    let _ = uart.send(encoded.as_bytes());
}

/// Moves the terminal's next key to the BIOS's buffer, if that is empty.
pub fn deliver_key() {
    let line = &mut *LINE.lock();
    let Some(uart) = line.uart.filter(|_| bios::first_key(&RealMemory).is_none()) else { return };
    let now: u32 = RealMemory.get(bios::TICKS);
    let typed = uart.received().find_map(|byte| {
        line.last_heard = now;
        line.decoder.feed(byte, line.code_page)
    });
    let is_quiet = now.wrapping_sub(line.last_heard) >= ESCAPE_TICKS;
    if let Some(key) = typed.or_else(|| is_quiet.then(|| line.decoder.pause())?) {
        bios::push_key(&mut RealMemory, key);
    }
}
