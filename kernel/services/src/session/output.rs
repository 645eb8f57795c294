//! What programs print, on its way to the host.

use super::{Session, Surroundings};
use abi::{FarPtr, Regs};
use alloc::vec::Vec;
use hostlink::{Message, Setting};

impl<P: Surroundings> Session<P> {
    /// Takes the text, if there is any, from a call of INT 10h that is on its way to the BIOS.
    pub fn overhear_video(&self, regs: &Regs) {
        const TELETYPE: u8 = 0x0E;
        const WRITE_STRING: u8 = 0x13;
        const WITH_ATTRIBUTES: u8 = 0x02;
        match regs.ah() {
            _ if self.console.is_writing() => {}
            TELETYPE => self.print(Message::Output, &[regs.al()]),
            WRITE_STRING => {
                let step = if regs.al() & WITH_ATTRIBUTES == 0 { 1 } else { 2 };
                let start = FarPtr::new(regs.es, regs.bp());
                let character = |index: usize| self.pc.get::<u8>(start.plus(index * step));
                self.print(
                    Message::Output,
                    &(0..regs.cx().into()).map(character).collect::<Vec<_>>(),
                );
            }
            _ => {}
        }
    }

    pub(super) fn is_terminal(&self, stream: Message) -> bool {
        self.has(match stream {
            Message::Output => Setting::OUTPUT_IS_TERMINAL,
            Message::Echo => Setting::INPUT_IS_TERMINAL,
            _ => Setting::ERROR_IS_TERMINAL,
        })
    }

    /// A terminal gets UTF-8, and anything else the bytes as they are.
    pub(super) fn print(&self, stream: Message, data: &[u8]) {
        if !self.is_terminal(stream) {
            return self.link.post(stream, data);
        }
        let text = self.encoder.borrow_mut().encode(data, self.console.code_page());
        self.link.post(stream, text.as_bytes());
    }

    /// As `print`, and on the screen too if somebody looks at it or may ask where its cursor is.
    pub(super) fn print_and_draw(&self, stream: Message, data: &[u8]) {
        self.print(stream, data);
        if self.has(Setting::SCREEN) || self.is_terminal(stream) {
            self.console.draw(data);
        }
    }
}
