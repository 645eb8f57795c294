//! Standard input as the keyboard.
//!
//! The host reads none of it until a program shows that it wants a key. Piped input may be meant as
//! data, so there a mere look at the keyboard takes nothing, until the program idles for want of one.

use super::{has, link, streams};
use crate::memory::RealMemory;
use crate::{console, dos};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use hostlink::Setting;
use services::bios;
use services::console::Decoder;
use spin::Mutex;

/// After this many timer ticks of quiet, an escape starts no sequence.
const ESCAPE_TICKS: u32 = 2;

/// The decoder, and the tick in which it was last fed.
static DECODER: Mutex<(Decoder, u32)> = Mutex::new((Decoder::NEW, 0));
/// A program has waited for a key, so piped input is keys.
static IS_SCRIPT: AtomicBool = AtomicBool::new(false);

/// How much a program wants a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// DOS looks for Ctrl-C.
    Break,
    Look,
    /// It has done nothing but look for a while.
    Idle,
    /// It reads from CON, which can tell it of the end of the input.
    Read,
    /// It waits in the BIOS, which cannot.
    Wait,
}

/// Moves the next key to the BIOS's buffer, if that is empty.
pub fn deliver(demand: Demand) {
    if !has(Setting::STREAMS) || bios::first_key(&RealMemory).is_some() {
        return;
    }
    let is_typed = has(Setting::INPUT_IS_TERMINAL);
    match demand {
        Demand::Break if is_typed => {}
        Demand::Break => return,
        Demand::Look if !is_typed && !IS_SCRIPT.load(Relaxed) => return,
        Demand::Look | Demand::Idle if !is_typed && streams::is_input_data() => return,
        _ => {
            IS_SCRIPT.store(true, Relaxed);
            link::ask_for_input();
        }
    }
    // Piped keys are there already, so a moment's wait saves sleeping through a tick.
    if is_typed || demand == Demand::Look {
        link::receive()
    } else {
        link::await_input(1)
    };
    if let Some(key) = next_key() {
        return bios::push_key(&mut RealMemory, key);
    }
    if demand == Demand::Wait && has_ended() {
        dos::commit_files();
        super::run_out_of_input();
    }
}

fn next_key() -> Option<bios::Key> {
    let ((decoder, last_fed), mut input) = (&mut *DECODER.lock(), link::INPUT.lock());
    while let Some(&byte) = input.waiting().first() {
        input.consume(1);
        *last_fed = link::ticks();
        if let key @ Some(_) = decoder.feed(byte, console::code_page()) {
            return key;
        }
    }
    let is_quiet = input.is_at_end() || link::ticks().wrapping_sub(*last_fed) >= ESCAPE_TICKS;
    is_quiet.then(|| decoder.pause())?
}

/// Whether no key can ever come.
pub fn has_ended() -> bool {
    has(Setting::STREAMS) && !has(Setting::KEYBOARD) && link::INPUT.lock().is_at_end()
}
