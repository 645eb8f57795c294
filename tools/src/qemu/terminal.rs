//! The terminal as DOS's keyboard.
//!
//! It stays as it is until a program wants a key, so runs that only print can share one.

use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use std::io::{IsTerminal, stdin, stdout};
use std::sync::{Mutex, PoisonError};

const CTRL_D: u8 = 0x04;
const END_OF_FILE: &[u8] = b"\x1A\r";
const CTRL_RIGHT_BRACKET: u8 = 0x1D;
const DISABLED: u8 = if cfg!(target_os = "linux") { 0 } else { 0xFF };

enum State {
    Untouched,
    Taken(Termios),
    Returned,
}

static STATE: Mutex<State> = Mutex::new(State::Untouched);

/// Makes each key arrive at once and unseen. In a session Ctrl-C goes to DOS, and Ctrl-] takes its
/// place. Does nothing if standard input is no terminal.
pub fn take(is_session: bool) {
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    let (State::Untouched, Ok(original)) = (&*state, termios::tcgetattr(stdin())) else { return };
    let mut raw = original.clone();
    raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN;
    raw.input_modes -= InputModes::ICRNL;
    raw.special_codes[SpecialCodeIndex::VMIN] = 1;
    raw.special_codes[SpecialCodeIndex::VTIME] = 0;
    // Ctrl-Z is DOS's end of file.
    raw.special_codes[SpecialCodeIndex::VSUSP] = DISABLED;
    if is_session {
        raw.special_codes[SpecialCodeIndex::VINTR] = CTRL_RIGHT_BRACKET;
    }
    // Another run may have taken it, whose state this one must not bring back after it has ended.
    let is_free = original.local_modes.contains(LocalModes::ICANON);
    if is_free && termios::tcsetattr(stdin(), OptionalActions::Now, &raw).is_ok() {
        *state = State::Taken(original);
    }
}

/// Puts the terminal back as it was, for good.
pub fn give_back() {
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    if let State::Taken(original) = std::mem::replace(&mut *state, State::Returned) {
        // This fails only if the terminal has hung up.
        let _ = termios::tcsetattr(stdin(), OptionalActions::Now, &original);
    }
}

/// Makes Ctrl-D end a program's input, as it does a native one's.
pub fn with_dos_end_of_file(typed: &[u8]) -> Vec<u8> {
    typed.split(|&byte| byte == CTRL_D).collect::<Vec<_>>().join(END_OF_FILE)
}

/// Whether there is a terminal in which the whole text screen can be drawn.
pub fn fits_a_screen() -> bool {
    let can_draw = std::env::var("TERM").is_ok_and(|name| !["", "dumb"].contains(&name.as_str()));
    let size = termios::tcgetwinsize(stdout());
    can_draw && stdin().is_terminal() && size.is_ok_and(|it| it.ws_col >= 80 && it.ws_row >= 25)
}
