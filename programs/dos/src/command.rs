//! What all the utilities have in common: `/?`, their output, and how they give up.

use crate::arguments::Arguments;
use crate::text::Text;
use crate::{Dos, Error, Output};
use alloc::vec::Vec;
use core::cell::Cell;
use vfs::DeviceError;

/// Why a command, or its work on one file, cannot go on: a line for standard error.
#[derive(Debug, PartialEq)]
pub struct Complaint(pub Vec<u8>);

pub type Outcome<T> = Result<T, Complaint>;

impl Complaint {
    pub fn new(text: impl Text) -> Self {
        Self(text.to_bytes())
    }

    /// `File not found - A.TXT`.
    #[inline(never)]
    pub fn about(error: Error, name: &[u8]) -> Self {
        Self::new((error, " - ", name))
    }
}

impl From<Error> for Complaint {
    #[inline(never)]
    fn from(error: Error) -> Self {
        Self::new(error)
    }
}

impl From<DeviceError> for Complaint {
    fn from(error: DeviceError) -> Self {
        Error::of_device(error).into()
    }
}

/// For a program that reads a volume's sectors itself.
impl From<vfs::Error> for Complaint {
    fn from(error: vfs::Error) -> Self {
        match error {
            vfs::Error::Device(fault) => fault.error.into(),
            _ => Error::INVALID_MEDIA.into(),
        }
    }
}

impl From<Vec<u8>> for Complaint {
    fn from(text: Vec<u8>) -> Self {
        Self(text)
    }
}

/// What sets one command apart.
pub struct Manual {
    pub help: &'static str,
    /// What each complaint starts with.
    pub prefix: &'static str,
    /// The exit code after a complaint.
    pub failure: u8,
}

pub struct Command<'a, D: Dos> {
    pub dos: &'a D,
    pub out: Output<'a, D>,
    pub arguments: Arguments,
    manual: &'a Manual,
    has_failed: bool,
    /// Whether all that [`Self::say`] was given has been written.
    said: Cell<crate::Result<()>>,
}

impl Manual {
    /// Answers `/?`, or else does the work, which gives the exit code unless something failed.
    pub fn run<'a, D: Dos>(
        &'a self,
        dos: &'a D,
        work: impl FnOnce(&mut Command<'a, D>) -> Outcome<u8>,
    ) -> u8 {
        let (out, arguments) = (Output::stdout(dos), Arguments::parse(&dos.command_tail()));
        let mut command = Command {
            dos,
            out,
            arguments,
            manual: self,
            has_failed: false,
            said: Cell::new(Ok(())),
        };
        let outcome = if command.arguments.flag("?") {
            command.out.put(self.help);
            Ok(0)
        } else {
            work(&mut command)
        };
        let outcome = outcome
            .and_then(|code| Ok(command.said.get().and(command.out.finish()).map(|()| code)?));
        command.report(outcome).filter(|_| !command.has_failed).unwrap_or(self.failure)
    }
}

impl<D: Dos> Command<'_, D> {
    /// Checks that no switch is left and that the number of words is right, and takes the words.
    pub fn words(&mut self, at_least: usize, at_most: usize) -> Outcome<Vec<Vec<u8>>> {
        self.arguments.check(at_least, at_most)?;
        Ok(core::mem::take(&mut self.arguments.words))
    }

    /// Writes a line at once, for a command that asks or works between its lines and so leaves
    /// [`Self::out`] alone.
    pub fn say(&self, text: impl Text) {
        self.say_any(&text);
    }

    /// One copy of this serves every type of text, which keeps the programs small.
    #[inline(never)]
    fn say_any(&self, text: &dyn Text) {
        let mut line = Output::stdout(self.dos);
        line.line(text);
        self.said.set(self.said.get().and(line.flush()));
    }

    /// Shows a complaint and goes on. The command will end with its code for failure.
    pub fn report<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|complaint| self.complain(&complaint)).ok()
    }

    #[inline(never)]
    pub fn complain(&mut self, complaint: &Complaint) {
        self.out.complain((self.manual.prefix, &complaint.0));
        self.has_failed = true;
    }
}
