//! Runs one line whose `%` signs have been dealt with.

use crate::commands::{self, Builtin};
use crate::programs::Program;
use crate::shell::{Failure, Outcome, SYNTAX_ERROR, Shell};
use crate::syntax::expand::Line;
use crate::syntax::pipeline::{self, Stage};
use crate::syntax::words::{command_name, first_argument, is_delimiter, split_where};
use dos::{Dos, Drive, path};

enum Command<'t, D> {
    Nothing,
    ChangeDrive(Drive),
    Builtin(Builtin<D>, &'t [u8]),
    Program(Program<'t>),
}

impl<D: Dos> Shell<'_, D> {
    /// A batch file or a FOR is only started: see [`Shell::run_frames`].
    pub fn run_line(&mut self, line: &Line) -> Outcome {
        if without_prefix(&line.text).starts_with(b":") {
            return Ok(());
        }
        let mut stages = pipeline::parse(line).ok_or_else(|| Failure::new(SYNTAX_ERROR))?;
        if stages.len() == 1 {
            return self.run_stage(stages.remove(0));
        }
        // An IF at the start guards the whole pipeline.
        while let (name, tail) = command_name(without_prefix(&stages[0].text))
            && name.eq_ignore_ascii_case(b"IF")
        {
            let Some(command) = commands::decide_if(self, tail)? else { return Ok(()) };
            stages[0].text = command.to_vec();
        }
        self.run_pipeline(stages)
    }

    /// As in MS-DOS, an unknown command creates no file, but a false IF or a REM does.
    pub fn run_stage(&mut self, stage: Stage) -> Outcome {
        self.calling = false;
        let mut command = Some(self.identify(&stage.text)?);
        self.redirected(&stage.redirections, &mut |shell| {
            shell.redirections = stage.redirections.clone();
            shell.run_command(command.take().unwrap_or(Command::Nothing))
        })
    }

    pub fn run_text(&mut self, text: &[u8]) -> Outcome {
        let command = self.identify(text)?;
        self.run_command(command)
    }

    fn run_command(&mut self, mut command: Command<'_, D>) -> Outcome {
        loop {
            match command {
                Command::Nothing => return Ok(()),
                Command::ChangeDrive(drive) => return Ok(self.dos.set_drive(drive)?),
                Command::Program(program) => return self.run_program(program),
                Command::Builtin(builtin, tail) => match builtin.run(self, tail)? {
                    Some(rest) => command = self.identify(rest)?,
                    None => return Ok(()),
                },
            }
        }
    }

    fn identify<'t>(&mut self, text: &'t [u8]) -> Outcome<Command<'t, D>> {
        let text = without_prefix(text);
        let (word, rest) = first_argument(text);
        let (name, tail) = command_name(text);
        if let (Some(drive), b"" | b"\\") = (path::drive(word), path::without_drive(word)) {
            return Ok(Command::ChangeDrive(drive));
        }
        match commands::find(name) {
            _ if text.is_empty() => Ok(Command::Nothing),
            // MS-DOS has no such built-in command, and many programs come with a HELP of their own.
            Some(builtin) if name.eq_ignore_ascii_case(b"HELP") => {
                Ok(match self.search(word, rest, &[b""])? {
                    Some(program) => Command::Program(program),
                    None if word == name => Command::Builtin(builtin, tail),
                    None => Command::Program(self.find_program(word, rest)?),
                })
            }
            Some(builtin) => Ok(Command::Builtin(builtin, tail)),
            None => Ok(Command::Program(self.find_program(word, rest)?)),
        }
    }
}

fn without_prefix(text: &[u8]) -> &[u8] {
    split_where(text, |byte| !is_delimiter(byte) && byte != b'@').1
}
