//! A terminal on a serial port as a second screen and keyboard.

use super::{Decoder, Demand, ESCAPE_TICKS, Encoder, Remote};
use crate::{RealMode, bios};
use core::cell::{Cell, RefCell};
use drivers::{Hardware, Uart};
use vfs::CodePage;

pub struct SerialTerminal<P, H> {
    pc: P,
    uart: Uart<H>,
    encoder: RefCell<Encoder>,
    decoder: RefCell<Decoder>,
    last_heard: Cell<u32>,
}

impl<P, H> SerialTerminal<P, H> {
    pub fn new(pc: P, uart: Uart<H>) -> Self {
        let (encoder, decoder) = (Encoder::NEW.into(), Decoder::NEW.into());
        Self { pc, uart, encoder, decoder, last_heard: Cell::new(0) }
    }
}

impl<P: RealMode, H: Hardware> Remote for SerialTerminal<P, H> {
    fn write(&self, data: &[u8], code_page: CodePage) {
        let encoded = self.encoder.borrow_mut().encode(data, code_page);
        // A terminal that takes nothing misses this write, which still reaches the screen.
        let _ = self.uart.send(encoded.as_bytes());
    }

    fn deliver_key(&self, _: Demand, code_page: CodePage) {
        if bios::first_key(&self.pc).is_some() {
            return;
        }
        let mut decoder = self.decoder.borrow_mut();
        let now: u32 = self.pc.get(bios::TICKS);
        let typed = self.uart.received().find_map(|byte| {
            self.last_heard.set(now);
            decoder.feed(byte, code_page)
        });
        let is_quiet = now.wrapping_sub(self.last_heard.get()) >= ESCAPE_TICKS;
        if let Some(key) = typed.or_else(|| is_quiet.then(|| decoder.pause())?) {
            bios::push_key(&mut self.pc.memory(), key);
        }
    }
}
