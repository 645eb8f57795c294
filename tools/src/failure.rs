//! Why a run did not end with the program's own exit status.

use hostlink::Failure;
use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, PartialEq, Eq)]
pub struct Error {
    pub status: u8,
    pub message: String,
}

impl Error {
    pub fn new(failure: Failure, message: impl Display) -> Self {
        Self { status: failure as u8, message: message.to_string() }
    }

    pub fn cannot_start(message: impl Display) -> Self {
        Self::new(Failure::CannotStart, message)
    }

    /// Prints the message as one line, whatever names it quotes.
    pub fn report(&self) -> ExitCode {
        let line = self.message.replace(char::is_control, " ");
        // There is nowhere else to say it.
        let _ = writeln!(std::io::stderr(), "ferrodos: {line}");
        self.status.into()
    }
}

/// A message without the number that Rust puts after the host's own words.
pub fn without_error_number(message: &str) -> &str {
    let cut = message.rsplit_once(" (os error ").filter(|(_, number)| !number.contains(' '));
    cut.map_or(message, |(words, _)| words)
}

pub trait Context<T> {
    /// Makes an error the reason that the run cannot start, after what it was about.
    fn about(self, subject: impl Display) -> Result<T>;
}

impl<T, E: Display> Context<T> for std::result::Result<T, E> {
    fn about(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| {
            let cause = error.to_string();
            Error::cannot_start(format_args!("{subject}: {}", without_error_number(&cause)))
        })
    }
}
