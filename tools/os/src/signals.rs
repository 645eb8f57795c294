//! Signals as events, for a command that must tidy up before it obeys them.

use crate::interrupt::ending_signals;
use libc::{SIGINT, SIGPIPE, SIGQUIT, SIGTERM, c_int};
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal(c_int);

impl Signal {
    pub const CTRL_C: Self = Self(SIGINT);
    pub const BROKEN_PIPE: Self = Self(SIGPIPE);

    /// Ends this process as the signal would have, so that a shell or make sees why. If the host
    /// cannot, it returns the exit status that says the same.
    pub fn obey(self) -> u8 {
        let _ = signal_hook::low_level::emulate_default_handler(self.0);
        128 + self.0 as u8
    }
}

/// Those that would end this process, as they come.
pub struct Signals(signal_hook::iterator::Signals);

impl Signals {
    /// A job in the background starts with SIGINT and SIGQUIT ignored, and must still be stoppable.
    pub fn catch() -> io::Result<Self> {
        let wanted = ending_signals().chain([SIGINT, SIGQUIT, SIGTERM]);
        signal_hook::iterator::Signals::new(wanted).map(Self)
    }
}

impl Iterator for Signals {
    type Item = Signal;

    fn next(&mut self) -> Option<Signal> {
        self.0.forever().next().map(Signal)
    }
}
