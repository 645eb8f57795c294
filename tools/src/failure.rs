//! How the command tells of an error. Errors are `anyhow`'s, with what they were about as context.

use hostlink::Failure;
use std::fmt::{self, Display};
use std::io::Write;
use std::process::ExitCode;

/// An error with an exit status of its own. Any other ends a run as one that could not start.
#[derive(Debug)]
pub struct WithStatus {
    pub status: u8,
    pub message: String,
}

impl Display for WithStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for WithStatus {}

pub fn failed(failure: Failure, message: impl Display) -> anyhow::Error {
    WithStatus { status: failure as u8, message: message.to_string() }.into()
}

pub fn report(error: &anyhow::Error) -> ExitCode {
    complain(error, " ");
    error.downcast_ref().map_or(Failure::CannotStart as u8, |own: &WithStatus| own.status).into()
}

/// Prints an error and its causes as one line, with `stand_in` for each control character.
pub fn complain(error: &anyhow::Error, stand_in: &str) {
    let line = without_error_number(&format!("{error:#}")).replace(char::is_control, stand_in);
    // After a hang-up there is nowhere to say it.
    let _ = writeln!(std::io::stderr(), "ferrodos: {line}");
}

/// A message without the number that Rust puts after the host's own words.
fn without_error_number(message: &str) -> &str {
    let cut = message.rsplit_once(" (os error ").filter(|(_, number)| !number.contains(' '));
    cut.map_or(message, |(words, _)| words)
}
