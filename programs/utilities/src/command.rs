//! What all the commands have in common: `/?`, their output, and how they give up.

use alloc::vec::Vec;
use dos::arguments::Arguments;
use dos::text::Text;
use dos::{Attributes, Dos, Entry, Error, Output, path, walk};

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
}

impl Manual {
    /// Answers `/?`, or else does the work, which gives the exit code unless something failed.
    pub fn run<'a, D: Dos>(
        &'a self,
        dos: &'a D,
        work: impl FnOnce(&mut Command<'a, D>) -> Outcome<u8>,
    ) -> u8 {
        let (out, arguments) = (Output::stdout(dos), Arguments::parse(&dos.command_tail()));
        let mut command = Command { dos, out, arguments, manual: self, has_failed: false };
        let outcome = if command.arguments.flag("?") {
            command.out.put(self.help);
            Ok(0)
        } else {
            work(&mut command)
        };
        let outcome = outcome.and_then(|code| Ok(command.out.finish().map(|()| code)?));
        command.report(outcome).filter(|_| !command.has_failed).unwrap_or(self.failure)
    }
}

impl<D: Dos> Command<'_, D> {
    /// Checks that no switch is left and that the number of words is right, and takes the words.
    pub fn words(&mut self, at_least: usize, at_most: usize) -> Outcome<Vec<Vec<u8>>> {
        self.arguments.check(at_least, at_most)?;
        Ok(core::mem::take(&mut self.arguments.words))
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

/// The files that a name with or without wildcards stands for.
pub fn expand(dos: &impl Dos, pattern: &[u8]) -> Outcome<Vec<Named>> {
    if !path::has_wildcards(pattern) {
        return Ok(alloc::vec![Named::as_given(pattern)]);
    }
    let (dir, name) = path::split(pattern);
    let found = walk::list(dos, dir, name, Attributes::empty());
    match found.map_err(|error| Complaint::about(error, pattern))? {
        entries if entries.is_empty() => Err(Complaint::about(Error::FILE_NOT_FOUND, pattern)),
        entries => Ok(entries.iter().map(|entry| Named::in_dir(dir, entry)).collect()),
    }
}

/// A file's path for DOS, and for the user. They differ because a long name may hold characters
/// that the code page lacks.
pub struct Named {
    pub path: Vec<u8>,
    pub shown: Vec<u8>,
}

impl Named {
    pub fn as_given(path: &[u8]) -> Self {
        Self { path: path.to_vec(), shown: path.to_vec() }
    }

    pub fn in_dir(dir: &[u8], entry: &Entry) -> Self {
        Self { path: path::join(dir, &entry.short_name), shown: path::join(dir, &entry.name) }
    }
}

#[cfg(test)]
pub mod testing {
    use dos::fake::Fake;

    /// The exit code and what came on the screen. No handle may stay open.
    pub fn outcome(run: fn(&Fake) -> u8, dos: &Fake, tail: &str) -> (u8, String) {
        dos.set_tail(tail);
        let code = run(dos);
        assert_eq!(dos.open_handles(), 5);
        (code, dos.screen())
    }

    /// Checks the exit code and the screen of the module's `run`.
    macro_rules! assert_run {
        ($dos:expr, $tail:expr, $code:expr, $screen:expr) => {
            assert_eq!(
                $crate::command::testing::outcome(run, $dos, $tail),
                ($code, $screen.to_string())
            )
        };
    }
    pub(crate) use assert_run;
}
