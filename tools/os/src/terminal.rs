//! The modes and the size of the user's terminal.

use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use std::io::{stdin, stdout};

const DISABLED: u8 = if cfg!(target_os = "linux") { 0 } else { 0xFF };

/// How the terminal was before it was taken.
pub struct Taken(Termios);

/// Makes each key arrive at once and unseen, Ctrl-Z, Ctrl-S and Ctrl-Q too. `stop_key` takes the
/// place of Ctrl-C. Does nothing if standard input is no terminal.
pub fn take(stop_key: Option<u8>) -> Option<Taken> {
    let original = termios::tcgetattr(stdin()).ok()?;
    let mut raw = original.clone();
    raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN;
    raw.input_modes -= InputModes::ICRNL | InputModes::IXON;
    raw.special_codes[SpecialCodeIndex::VMIN] = 1;
    raw.special_codes[SpecialCodeIndex::VTIME] = 0;
    raw.special_codes[SpecialCodeIndex::VSUSP] = DISABLED;
    if let Some(key) = stop_key {
        raw.special_codes[SpecialCodeIndex::VINTR] = key;
    }
    // Another run may have taken it, whose state this one must not bring back after it has ended.
    let is_free = original.local_modes.contains(LocalModes::ICANON);
    (is_free && termios::tcsetattr(stdin(), OptionalActions::Now, &raw).is_ok())
        .then_some(Taken(original))
}

impl Taken {
    pub fn give_back(self) {
        // This fails only if the terminal has hung up.
        let _ = termios::tcsetattr(stdin(), OptionalActions::Now, &self.0);
    }
}

/// The columns and rows of the terminal that is standard output.
pub fn size() -> Option<(u16, u16)> {
    termios::tcgetwinsize(stdout()).ok().map(|size| (size.ws_col, size.ws_row))
}
