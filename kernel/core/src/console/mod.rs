//! CON: the screen and the keyboard, with ANSI sequences and, if asked, a serial terminal.
//!
//! Real-mode code can come back in here, or never return, so no lock is held while it runs.

mod adapter;
mod bios_screen;
mod keys;
mod serial;

pub use adapter::move_blinking_cursor;

use crate::entries;
use crate::host::{self, keys::Demand};
use crate::memory::RealMemory;
use crate::multiplex;
use crate::real;
use abi::{FarPtr, Memory, Regs};
use bios_screen::BiosScreen;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use int21::{Device, Input};
use services::console::{Request, Terminal};
use spin::Mutex;
use vfs::{CodePage, DeviceError};

const VIDEO: u8 = 0x10;
const FAST_OUTPUT: u8 = 0x29;

type Sink = fn(&[u8]);

#[derive(Clone, Copy)]
struct Setup {
    /// The vectors before any program ran.
    video: FarPtr,
    fast_output: FarPtr,
    sink: Option<Sink>,
}

static SETUP: Mutex<Setup> =
    Mutex::new(Setup { video: FarPtr::NULL, fast_output: FarPtr::NULL, sink: None });
static TERMINAL: Mutex<Terminal> = Mutex::new(Terminal::NEW);
/// The byte on its way through a program's INT 29h hook has been copied already.
static IS_COPIED: AtomicBool = AtomicBool::new(false);
static IS_SHOWING: AtomicBool = AtomicBool::new(false);

pub fn install() {
    entries::hook(FAST_OUTPUT, fast_output);
    let sink = SETUP.lock().sink;
    *SETUP.lock() = Setup { video: vector(VIDEO), fast_output: vector(FAST_OUTPUT), sink };
    adapter::find_shortcut();
    keys::install();
    // With this, programs look for ANSI.SYS.
    multiplex::register(0x1A00..=0x1A00, |regs| regs.set_al(0xFF));
}

/// Makes COM1 a second screen and keyboard, if there is such a port.
pub fn use_serial() {
    serial::open();
}

/// Chooses the characters that the serial terminal's UTF-8 stands for.
pub fn set_code_page(code_page: CodePage) {
    serial::set_code_page(code_page);
}

pub fn code_page() -> CodePage {
    serial::code_page()
}

/// Whether a call to the BIOS comes from output that the console has seen already.
pub fn is_writing() -> bool {
    IS_COPIED.load(Relaxed) || IS_SHOWING.load(Relaxed)
}

/// Puts text on the screen, and nowhere else.
pub fn draw(data: &[u8]) {
    let setup = *SETUP.lock();
    show(&setup, data);
}

/// Hands all output to `sink` as well.
pub fn divert(sink: Sink) {
    SETUP.lock().sink = Some(sink);
}

pub struct Console;

impl Device for Console {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        let setup = *SETUP.lock();
        copy(&setup, data);
        if vector(FAST_OUTPUT) == setup.fast_output {
            show(&setup, data);
            return Ok(());
        }
        for &byte in data {
            IS_COPIED.store(true, Relaxed);
            real::interrupt(FAST_OUTPUT, &mut Regs::with_ax(byte.into()));
        }
        IS_COPIED.store(false, Relaxed);
        Ok(())
    }

    fn peek(&mut self) -> Input {
        match keys::peek() {
            Some(byte) => Input::Byte(byte),
            None if host::keys::has_ended() => Input::End,
            None => Input::Nothing,
        }
    }

    fn listen(&mut self) {
        host::keys::deliver(Demand::Look);
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        buffer.iter_mut().map_while(|place| keys::take().map(|byte| *place = byte)).count()
    }

    fn discard_input(&mut self) {
        keys::discard();
    }
}

/// INT 29h: writes AL.
fn fast_output(regs: &mut Regs) {
    let setup = *SETUP.lock();
    if !IS_COPIED.load(Relaxed) {
        copy(&setup, &[regs.al()]);
    }
    show(&setup, &[regs.al()]);
}

fn vector(number: u8) -> FarPtr {
    RealMemory.get(FarPtr::vector(number))
}

/// Sends output to where it goes besides the screen.
fn copy(setup: &Setup, data: &[u8]) {
    if let Some(sink) = setup.sink {
        sink(data);
    }
    serial::write(data);
}

fn show(setup: &Setup, mut data: &[u8]) {
    let mut terminal = *TERMINAL.lock();
    let was_showing = IS_SHOWING.swap(true, Relaxed);
    while !data.is_empty() {
        let request = match adapter::text_screen().filter(|_| may_bypass_bios(setup)) {
            Some(mut screen) => {
                let request = terminal.write(&mut screen, &mut data);
                adapter::place_cursor(&screen);
                request
            }
            None => terminal.write(&mut BiosScreen, &mut data),
        };
        match request {
            Some(Request::Bell) => bios_screen::ring(),
            Some(Request::Mode(mode)) => bios_screen::set_mode(mode),
            Some(Request::Report(cursor)) => keys::type_report(cursor),
            None => {}
        }
    }
    *TERMINAL.lock() = terminal;
    IS_SHOWING.store(was_showing, Relaxed);
}

/// A system BIOS that has taken INT 10h from the adapter's is copying the screen to a serial port,
/// as under `qemu -nographic`. It must see the text, unless the text has its own way out.
fn may_bypass_bios(setup: &Setup) -> bool {
    const SYSTEM_BIOS: u16 = 0xE000;
    let is_watched =
        setup.video.segment >= SYSTEM_BIOS && setup.sink.is_none() && !serial::is_open();
    vector(VIDEO) == setup.video && !is_watched
}
