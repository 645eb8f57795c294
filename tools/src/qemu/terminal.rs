//! The terminal as DOS's keyboard.
//!
//! It stays as it is until a program wants a key, so runs that only print can share one.

use os::terminal::{self, Taken};
use std::io::{IsTerminal, stdin};
use std::sync::{Mutex, PoisonError};

const CTRL_D: u8 = 0x04;
const END_OF_FILE: &[u8] = b"\x1A\r";
const CTRL_RIGHT_BRACKET: u8 = 0x1D;

enum State {
    Untouched,
    Taken(Taken),
    Returned,
}

static STATE: Mutex<State> = Mutex::new(State::Untouched);

/// Makes each key arrive at once and unseen. In a session Ctrl-C goes to DOS, and Ctrl-] takes its
/// place. Does nothing if standard input is no terminal.
pub fn take(is_session: bool) {
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    if let State::Untouched = *state
        && let Some(taken) = terminal::take(is_session.then_some(CTRL_RIGHT_BRACKET))
    {
        *state = State::Taken(taken);
    }
}

/// Puts the terminal back as it was, for good.
pub fn give_back() {
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    if let State::Taken(original) = std::mem::replace(&mut *state, State::Returned) {
        original.give_back();
    }
}

/// Makes Ctrl-D end a program's input, as it does a native one's.
pub fn with_dos_end_of_file(typed: &[u8]) -> Vec<u8> {
    typed.split(|&byte| byte == CTRL_D).collect::<Vec<_>>().join(END_OF_FILE)
}

/// Whether there is a terminal in which the whole text screen can be drawn.
pub fn fits_a_screen() -> bool {
    let can_draw = std::env::var("TERM").is_ok_and(|name| !["", "dumb"].contains(&name.as_str()));
    can_draw
        && stdin().is_terminal()
        && terminal::size().is_some_and(|(columns, rows)| columns >= 80 && rows >= 25)
}
