//! One run of COMMAND: its start, AUTOEXEC.BAT or the line it was given, and then the prompt.

use crate::batch::line_too_long;
use crate::commands::{explain, set_console, version_line};
use crate::editor::{Editor, MAX_TYPED, NoLine};
use crate::prompt::DEFAULT_PROMPT;
use crate::redirect::CTRL_Z;
use crate::shell::{Failure, Outcome, Shell, Signals};
use crate::syntax::{MAX_LINE, expand};
use crate::terminal::DosTerminal;
use crate::{Options, environment};
use alloc::vec::Vec;
use dos::{Dos, Spelling, path};

/// What `COMMAND /C` exits with after Ctrl-C, as Unix shells do.
const INTERRUPTED: u8 = 130;

/// Returns the exit code.
pub fn run(dos: &impl Dos, signals: &Signals, options: &Options) -> u8 {
    let mut shell = Shell::new(dos, signals);
    if options.help {
        return explain(&shell, b"COMMAND").is_err().into();
    }
    signals.always_fail.set(options.always_fail);
    shell.permanent = options.permanent;
    shell.is_first = options.is_first;
    shell.single_line = options.exit_after_line && !options.permanent;
    shell.set_up(options);
    let has_autoexec = options.permanent && !options.skip_autoexec && shell.run_autoexec();
    match &options.line {
        Some(line) => shell.run_to_end(line),
        None if has_autoexec => {}
        None => {
            shell.finish(shell.print(&("\n", version_line(dos), "\nType HELP for the commands.\n")))
        }
    }
    if !shell.single_line {
        shell.converse();
    }
    shell.exit.unwrap_or(shell.errorlevel)
}

impl<D: Dos> Shell<'_, D> {
    fn set_up(&mut self, options: &Options) {
        options.complaints.iter().for_each(|complaint| self.complain(complaint));
        if environment::reserve(self.dos, options.environment_size).is_err() {
            self.complain(&"Out of environment space");
        }
        for place in &options.places {
            self.finish(self.use_place(place));
        }
        if self.dos.variable(b"COMSPEC").is_none() {
            self.finish(self.set_variable(b"COMSPEC", &self.dos.program_path()));
        }
        if self.permanent && self.dos.variable(b"PROMPT").is_none() {
            self.finish(self.set_variable(b"PROMPT", DEFAULT_PROMPT));
        }
    }

    fn use_place(&self, place: &[u8]) -> Outcome {
        match self.dos.true_name(&path::join(place, b"COMMAND.COM"), Spelling::Short) {
            Ok(file) if self.dos.exists(&file) => self.set_variable(b"COMSPEC", &file),
            _ => set_console(self, place)
                .or(Err(Failure::new("Specified COMMAND search directory bad"))),
        }
    }

    fn run_autoexec(&mut self) -> bool {
        let path = path::join(&self.dos.current_drive().root(), b"AUTOEXEC.BAT");
        let exists = self.dos.exists(&path);
        if exists {
            self.run_to_end(&path);
        }
        exists
    }

    /// Runs a line as if it was typed, and whatever batch file it starts.
    pub fn run_to_end(&mut self, line: &[u8]) {
        let expanded = expand::typed_line(line, &mut self.variables());
        let started = expanded.ok_or_else(line_too_long).and_then(|line| self.run_line(&line));
        let outcome = self.report(started).and_then(|()| self.run_frames());
        if outcome.is_err() {
            self.frames.clear();
            if self.single_line && self.errorlevel == 0 {
                self.errorlevel = INTERRUPTED;
            }
        }
    }

    /// Reports the outcome and clears the signals, where nothing is left to interrupt.
    fn finish(&self, outcome: Outcome) {
        let _ = self.report(outcome);
    }

    fn converse(&mut self) {
        let mut editor = Editor::default();
        while self.exit.is_none() {
            let prompt = if self.echo { self.prompt() } else { Vec::new() };
            if self.echo && !self.echoed_nothing {
                self.finish(self.print(&"\n"));
            }
            let line = self.read_line(&mut editor, &prompt);
            self.finish(Ok(()));
            self.echoed_nothing =
                line.as_ref().is_ok_and(|line| line.as_ref().is_some_and(Vec::is_empty));
            match line {
                Ok(Some(line)) => self.run_to_end(&line),
                // The first shell has nobody to return to, so it turns to the keyboard.
                Ok(None) if self.permanent && set_console(self, b"CON").is_ok() => {}
                Ok(None) => self.exit = Some(self.errorlevel),
                Err(failure) => self.finish(Err(failure)),
            }
        }
    }

    /// `None` at the end of the input.
    fn read_line(&self, editor: &mut Editor, prompt: &[u8]) -> Outcome<Option<Vec<u8>>> {
        if !dos::prompt::is_typed(self.dos) {
            self.finish(self.print(&prompt));
            return self.read_redirected_line();
        }
        match editor.read_line(&mut DosTerminal::new(self), prompt) {
            Ok(line) if line == [CTRL_Z] && !self.permanent => Ok(None),
            Ok(line) => Ok(Some(line)),
            Err(NoLine::Cancelled) => Err(Failure::Interrupted),
            Err(NoLine::TooLong) => {
                Err(Failure::new(("Line too long: the prompt takes ", MAX_TYPED, " characters")))
            }
        }
    }

    /// Reads no further than the line, since the rest may be meant for the command.
    fn read_redirected_line(&self) -> Outcome<Option<Vec<u8>>> {
        match dos::prompt::line(self.dos) {
            Ok(Some(line)) if line.len() > MAX_LINE => Err(line_too_long()),
            Err(dos::Error::INTERRUPTED) => Err(Failure::Interrupted),
            line => Ok(line.unwrap_or(None)),
        }
    }
}
