//! What the kernel tells the host: a [`Header`], and then as many bytes as it says.

use zerocopy::little_endian::U32;
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

#[derive(Clone, Copy, Debug, PartialEq, Eq, TryFromBytes, IntoBytes, Immutable)]
#[repr(u8)]
pub enum Message {
    Output,
    Error,
    Trace,
    /// Shows what is typed, on the terminal that is standard input.
    Echo,
    /// Asks for one chunk of standard input. The host reads none until it is asked.
    WantInput,
    /// The program is about to start at the address in the text. Any answer lets it.
    Loaded,
    /// The run is over and all is written. The bytes are the exit status and then, if the status
    /// is a [`Failure`], a line that says what happened.
    End,
    /// The kernel waits for a [`crate::Job`], so the machine can be saved.
    Ready,
    /// The kernel has its job, and has done nothing of it yet.
    Started,
}

#[derive(Clone, Copy, TryFromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Header {
    pub message: Message,
    pub length: U32,
}

/// The exit statuses that are not the program's own: those of `timeout` and `env`, and those that
/// a shell gives for the signal that would have ended a native program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    TimedOut = 124,
    CannotStart = 125,
    NotRunnable = 126,
    NotFound = 127,
    NoMoreInput = 129,
    Interrupted = 130,
    InvalidOpcode = 132,
    CriticalError = 135,
    DivideError = 136,
}
