//! Standard input as the keyboard.
//!
//! The host reads none of it until a program shows that it wants a key. Piped input may be meant as
//! data, so there a mere look at the keyboard takes nothing, until the program idles for want of one.

use super::{Session, Surroundings};
use crate::bios::{self, Key};
use crate::console::{Demand, ESCAPE_TICKS, Remote};
use hostlink::Setting;

impl<P: Surroundings> Session<P> {
    /// Moves the next key to the BIOS's buffer, if that is empty.
    pub(super) fn deliver(&self, demand: Demand) {
        if bios::first_key(&self.pc).is_some() {
            return;
        }
        let is_typed = self.has(Setting::INPUT_IS_TERMINAL);
        match demand {
            Demand::Break if is_typed => {}
            Demand::Break => return,
            Demand::Look if !is_typed && !self.is_input_script.get() => return,
            Demand::Look | Demand::Idle if !is_typed && self.is_input_data.get() => return,
            _ => {
                self.is_input_script.set(true);
                self.link.ask_for_input();
            }
        }
        // Piped keys may be there already, so a moment's wait saves sleeping through a tick.
        if is_typed || demand == Demand::Look || !self.link.expects_input() {
            self.link.receive()
        } else {
            self.link.await_input(1)
        };
        if let Some(key) = self.next_key() {
            return bios::push_key(&mut self.pc.memory(), key);
        }
        if demand == Demand::Wait && self.has_ended() {
            self.pc.commit_files();
            self.run_out_of_input();
        }
    }

    fn next_key(&self) -> Option<Key> {
        let (mut decoder, mut input) = (self.decoder.borrow_mut(), self.link.input());
        let now = self.link.ticks();
        while let Some(&byte) = input.waiting().first() {
            input.consume(1);
            self.last_fed.set(now);
            if let key @ Some(_) = decoder.feed(byte, self.console.code_page()) {
                return key;
            }
        }
        let is_quiet = input.is_at_end() || now.wrapping_sub(self.last_fed.get()) >= ESCAPE_TICKS;
        is_quiet.then(|| decoder.pause())?
    }
}
