//! Runs batch files and FOR loops. They nest on a stack of frames, not on the machine's stack.

mod encoding;
mod reader;

use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::pipeline::{Redirections, Stage};
use crate::syntax::words::{skip_delimiters, words};
use crate::syntax::{MAX_LINE, expand};
use alloc::vec::{self, Vec};
use dos::{CodePage, Dos, Error, File, Handle, Open, Seek, path, prompt, walk};
use reader::{Label, Reader, Source, Version, WINDOW};

const MAX_FRAMES: usize = 1000;
/// Lines that call no DOS function would never notice Ctrl-C.
const STEPS_BETWEEN_BREAK_CHECKS: u32 = 64;

pub enum Frame {
    Batch(Batch),
    Loop(Loop),
}

pub struct Batch {
    /// In full, so that the file may change the directory.
    path: Vec<u8>,
    /// From `%0` on.
    pub parameters: Vec<Vec<u8>>,
    reader: Reader,
    echo_before: bool,
}

pub struct Loop {
    pub variable: Vec<u8>,
    pub items: vec::IntoIter<Vec<u8>>,
    pub body: Vec<u8>,
    pub redirections: Redirections,
}

/// Opens the file for each read, so that programs find no handle of ours and floppies may change.
struct BatchFile<'a, D> {
    dos: &'a D,
    path: &'a [u8],
}

impl<D: Dos> BatchFile<'_, D> {
    fn open(&self) -> Outcome<File<'_, D>> {
        loop {
            match File::open(self.dos, self.path, Open::Read) {
                Err(Error::FILE_NOT_FOUND | Error::PATH_NOT_FOUND) => self.ask_for_disk()?,
                result => return result.map_err(|error| Failure::about(error, self.path)),
            }
        }
    }

    fn ask_for_disk(&self) -> Outcome {
        if path::drive(self.path).is_some_and(|drive| self.dos.is_removable(drive) == Ok(true)) {
            let request = "\nInsert disk with batch file\nPress any key to continue . . .";
            dos::Output::stderr(self.dos).line(request);
            if prompt::key(self.dos)?.is_some() {
                return Ok(());
            }
        }
        Err(Failure::new("Batch file missing"))
    }
}

impl<D: Dos> Source for BatchFile<'_, D> {
    type Error = Failure;

    fn read_at(&mut self, position: u32) -> Outcome<Vec<u8>> {
        let file = self.open()?;
        let mut bytes = alloc::vec![0; WINDOW];
        file.seek(Seek::Start(position))?;
        let count = file.read(&mut bytes).map_err(|error| Failure::about(error, self.path))?;
        bytes.truncate(count);
        Ok(bytes)
    }

    fn version(&mut self) -> Option<Version> {
        let entry = self.dos.find(self.path, walk::EVERYTHING).ok()?.pop()?;
        Some((entry.size, entry.modified))
    }

    fn code_page(&mut self) -> CodePage {
        self.dos.characters()
    }
}

pub fn line_too_long() -> Failure {
    Failure::new(("Line too long: the limit is ", MAX_LINE, " characters"))
}

impl<D: Dos> Shell<'_, D> {
    pub fn batch(&mut self) -> Option<&mut Batch> {
        self.frames.iter_mut().rev().find_map(|frame| match frame {
            Frame::Batch(batch) => Some(batch),
            Frame::Loop(_) => None,
        })
    }

    /// To be called before anything that may change a batch file or its disk.
    pub fn forget_batch_text(&mut self) {
        if let Some(batch) = self.batch() {
            batch.reader.forget();
        }
    }

    /// Without CALL, the new file takes the place of the one in progress, and ends any FOR.
    pub fn start_batch(&mut self, path: Vec<u8>, name: &[u8], tail: &[u8]) -> Outcome {
        self.forget_batch_text();
        let echo = self.echo;
        if !self.calling {
            self.end_batch();
        }
        let echo_before = core::mem::replace(&mut self.echo, echo);
        let parameters = [name].into_iter().chain(words(tail)).map(<[u8]>::to_vec).collect();
        self.push(Frame::Batch(Batch { path, parameters, reader: Reader::default(), echo_before }))
    }

    pub fn push(&mut self, frame: Frame) -> Outcome {
        if self.frames.len() == MAX_FRAMES {
            self.end_all_batches();
            return Err(Failure::new(("Batch files nested more than ", MAX_FRAMES, " deep")));
        }
        self.frames.push(frame);
        Ok(())
    }

    /// Ends the innermost batch file, and its FOR.
    fn end_batch(&mut self) {
        while self.frames.len() > self.floor {
            if let Some(Frame::Batch(batch)) = self.frames.pop() {
                self.echo = batch.echo_before;
                return;
            }
        }
    }

    fn end_all_batches(&mut self) {
        while self.frames.len() > self.floor {
            self.end_batch();
        }
    }

    pub fn go_to(&mut self, label: &[u8]) -> Outcome {
        let dos = self.dos;
        let Some(Batch { path, reader, .. }) = self.batch() else { return Ok(()) };
        match reader.go_to(&mut BatchFile { dos, path }, Label::named(label)) {
            Ok(true) => Ok(()),
            result => {
                self.end_batch();
                result.and(Err(Failure::new("Label not found")))
            }
        }
    }

    /// Runs until only the frames below the floor are left, or the user ends the job.
    pub fn run_frames(&mut self) -> Outcome {
        let mut steps = 0u32;
        while self.frames.len() > self.floor && self.exit.is_none() {
            let mut outcome = self.step();
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(STEPS_BETWEEN_BREAK_CHECKS)
                && prompt::is_typed(self.dos)
                && self.dos.key_ready() == Err(Error::INTERRUPTED)
            {
                outcome = Err(Failure::Interrupted);
            }
            // Within a pipe, the question is left to the batch file around it.
            if self.report(outcome).is_err() && (self.floor > 0 || self.user_ends_job()) {
                self.end_all_batches();
                return Err(Failure::Interrupted);
            }
        }
        Ok(())
    }

    fn user_ends_job(&mut self) -> bool {
        if self.batch().is_none() {
            return true;
        }
        let answer = prompt::choose_key(self.dos, &"\nTerminate batch job (Y/N)?", b"YN");
        self.signals.interrupted.set(false);
        answer != Ok(Some(b'N'))
    }

    fn step(&mut self) -> Outcome {
        let (dos, mut variables) = (self.dos, self.variables());
        match self.frames.last_mut() {
            Some(Frame::Loop(Loop { variable, items, body, redirections })) => {
                let Some(item) = items.next() else {
                    self.frames.pop();
                    return Ok(());
                };
                let text = expand::loop_body(body, variable, &item).ok_or_else(line_too_long)?;
                let stage = Stage { text, redirections: redirections.clone() };
                self.echo_line(&stage.text)?;
                self.run_stage(stage)
            }
            Some(Frame::Batch(Batch { path, parameters, reader, .. })) => {
                let line = match reader.next_line(&mut BatchFile { dos, path }) {
                    Ok(Some(line)) if skip_delimiters(&line).starts_with(b":") => return Ok(()),
                    Ok(Some(line)) => line,
                    Ok(None) => return self.leave_at_end(),
                    Err(failure) => {
                        self.end_batch();
                        return Err(failure);
                    }
                };
                let expanded = expand::batch_line(&line, parameters, &mut variables);
                let line = expanded.filter(|_| line.len() <= MAX_LINE).ok_or_else(line_too_long)?;
                self.echo_line(&line.text)?;
                self.run_line(&line)
            }
            None => Ok(()),
        }
    }

    /// MS-DOS echoes the end of the file as an empty line. Batch files catch that prompt in a file
    /// to learn the date or the directory; on the screen it would only be clutter.
    fn leave_at_end(&mut self) -> Outcome {
        let is_for_user = self.is_first || self.dos.is_device(Handle::STDOUT);
        let is_caught = self.echo && !is_for_user;
        self.end_batch();
        if is_caught { self.echo_line(b"") } else { Ok(()) }
    }

    fn echo_line(&mut self, line: &[u8]) -> Outcome {
        let command = skip_delimiters(line);
        if !self.echo || command.starts_with(b"@") {
            return Ok(());
        }
        let needs_gap = !core::mem::replace(&mut self.echoed_nothing, command.is_empty());
        self.print_line(&(needs_gap.then_some("\n"), self.prompt(), line))
    }
}
