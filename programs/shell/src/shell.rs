//! The shell's state, and the ways in which a command can fail.

use crate::batch::Frame;
use crate::environment;
use crate::syntax::pipeline::Redirections;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use dos::text::Text;
use dos::{Attributes, Dos, Entry, Error, Handle, path};

/// A switch that the interrupt handlers share with the shell.
#[derive(Default)]
pub struct Flag(AtomicBool);

impl Flag {
    pub fn get(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Returns what it was.
    pub fn set(&self, on: bool) -> bool {
        self.0.swap(on, Relaxed)
    }
}

#[derive(Default)]
pub struct Signals {
    /// Ctrl-C or Abort has ended one of the shell's own calls.
    pub interrupted: Flag,
    /// The user has answered Fail, which holds for the rest of the built-in command.
    pub given_up: Flag,
    /// Critical errors are answered with Fail: `/F`.
    pub always_fail: Flag,
    /// The shell is only trying a drive, so critical errors fail without a word.
    pub probing: Flag,
}

impl Signals {
    pub const fn new() -> Self {
        const fn off() -> Flag {
            Flag(AtomicBool::new(false))
        }
        Self { interrupted: off(), given_up: off(), always_fail: off(), probing: off() }
    }

    pub(crate) fn quietly<T>(&self, probe: impl FnOnce() -> T) -> T {
        let before = self.probing.set(true);
        let result = probe();
        self.probing.set(before);
        result
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    /// For standard error.
    Message(Vec<u8>),
    Interrupted,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn new(message: impl Text) -> Self {
        Self::Message(message.to_bytes())
    }

    /// `File not found - NAME`.
    pub fn about(error: Error, name: &[u8]) -> Self {
        if error == Error::INTERRUPTED { error.into() } else { Self::new((error, " - ", name)) }
    }

    /// `message`, unless the error is about the drive and not about the name.
    pub fn reworded(error: Error, message: &str) -> Self {
        let is_critical = (Error::WRITE_PROTECTED.0..=Error::GENERAL_FAILURE.0).contains(&error.0);
        let others = [Error::INTERRUPTED, Error::INVALID_DRIVE, Error::CRITICAL_FAILURE];
        if is_critical || others.contains(&error) { error.into() } else { Self::new(message) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if error == Error::INTERRUPTED { Self::Interrupted } else { Self::new(error) }
    }
}

impl From<Vec<u8>> for Failure {
    fn from(message: Vec<u8>) -> Self {
        Self::Message(message)
    }
}

pub const SYNTAX_ERROR: &str = "Syntax error";

pub struct Shell<'a, D> {
    pub dos: &'a D,
    pub signals: &'a Signals,
    /// EXIT does nothing.
    pub permanent: bool,
    /// Its output is for the user even if it looks like a file, as a pipe of the host does.
    pub is_first: bool,
    /// It runs one line for another program: `/C` or INT 2Eh.
    pub single_line: bool,
    /// Set when the shell is to end, with this code.
    pub exit: Option<u8>,
    pub errorlevel: u8,
    pub echo: bool,
    /// The last thing echoed was an empty line, so the next needs no gap.
    pub echoed_nothing: bool,
    pub long_names_in_for: bool,
    /// The batch files and FOR loops in progress, the innermost last.
    pub frames: Vec<Frame>,
    /// The frames below this one wait for a pipe, and cannot be chained away from.
    pub floor: usize,
    /// The command in progress follows CALL.
    pub calling: bool,
    /// Those of the command in progress, for FOR to repeat.
    pub redirections: Redirections,
    /// Copies of the standard handles while those are redirected.
    pub parked: Vec<Handle>,
    pub pipe_files: Vec<Vec<u8>>,
    /// A pipe has asked for the drive in the kernel's memory.
    pub has_scratch_drive: bool,
}

impl<'a, D: Dos> Shell<'a, D> {
    pub fn new(dos: &'a D, signals: &'a Signals) -> Self {
        Self {
            dos,
            signals,
            permanent: false,
            is_first: false,
            single_line: false,
            exit: None,
            errorlevel: 0,
            echo: true,
            echoed_nothing: false,
            long_names_in_for: false,
            frames: Vec::new(),
            floor: 0,
            calling: false,
            redirections: Redirections::default(),
            parked: Vec::new(),
            pipe_files: Vec::new(),
            has_scratch_drive: false,
        }
    }

    pub fn print(&self, text: &dyn Text) -> Outcome {
        Ok(dos::write_all(self.dos, Handle::STDOUT, &text.to_bytes())?)
    }

    pub fn print_line(&self, text: &dyn Text) -> Outcome {
        self.print(&(text, "\n"))
    }

    /// Writes a line to standard error. If that fails too, there is nobody left to tell.
    pub fn complain(&self, text: &dyn Text) {
        let _ = self.dos.write(Handle::STDERR, &(text, "\n").to_bytes());
    }

    /// Shows a failure's message so that work can go on. Only an interruption comes through.
    pub fn report(&self, outcome: Outcome) -> Outcome {
        self.signals.given_up.set(false);
        match outcome {
            _ if self.signals.interrupted.set(false) => Err(Failure::Interrupted),
            Err(Failure::Message(message)) => {
                self.complain(&message);
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// What `%NAME%` stands for. Batch files written for FreeDOS also expect `%ERRORLEVEL%`.
    pub fn variables(&self) -> impl FnMut(&[u8]) -> Option<Vec<u8>> + use<'a, D> {
        let (dos, errorlevel) = (self.dos, self.errorlevel);
        move |name| {
            let code = || name.eq_ignore_ascii_case(b"ERRORLEVEL").then(|| errorlevel.to_bytes());
            dos.variable(name).or_else(code)
        }
    }

    pub fn set_variable(&self, name: &[u8], value: &[u8]) -> Outcome {
        environment::set(self.dos, name, value)
            .map_err(|_| Failure::new("Out of environment space"))
    }

    /// What fits a name or pattern, but for the files that carry the shell's own pipes.
    pub fn find(&self, pattern: &[u8], include: Attributes) -> dos::Result<Vec<Entry>> {
        let mut entries = self.dos.find(&path::pattern(pattern), include)?;
        entries.retain(|entry| {
            !self.pipe_files.iter().any(|file| path::file_name(file) == entry.short_name)
        });
        Ok(entries)
    }

    /// A directory stands for all the files in it.
    pub fn files_of(&self, name: &[u8]) -> Vec<u8> {
        let is_dir = !path::has_wildcards(name) && self.dos.is_dir(name);
        if is_dir { path::join(name, b"*.*") } else { name.to_vec() }
    }
}
