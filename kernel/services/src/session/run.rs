//! Running the host's program to its end.

use super::{Session, Surroundings};
use alloc::format;
use alloc::string::String;
use hostlink::{Failure, MAX_TAIL, Message, Request, SHELL, Setting, Task};
use int21::{Code, Dos, Ending, Incident, Machine, Program, Supervisor, System};
use vfs::CodePage;

/// How often a program may read a key after the end of its input, before it is taken to be stuck.
const READS_PAST_THE_END: u8 = 64;

/// The ways back to the session's methods of these names, for DOS to keep.
pub struct Callbacks {
    pub notice: fn(Incident),
    pub trace: fn(&str),
}

impl<P: Surroundings> Session<P> {
    /// Returns only if the request is for a session.
    pub fn carry_out(
        &'static self,
        system: &System<impl Machine>,
        request: Request,
        callbacks: Callbacks,
    ) {
        let Callbacks { notice, trace } = callbacks;
        let Some(mut dos) = system.dos() else { return };
        if self.has(Setting::TRACE) {
            dos.start_tracing(trace);
        }
        let (Task::Named(name) | Task::Found(name)) = &request.task else {
            if self.has(Setting::STREAMS) {
                dos.supervise(Supervisor { notice, patience: 0, watches_programs: false });
            }
            return;
        };
        dos.supervise(Supervisor { notice, patience: READS_PAST_THE_END, watches_programs: true });
        let shown = CodePage::Cp437.decode_all(name);
        let path = match request.task {
            Task::Found(_) => Some(name.clone()),
            _ => dos.find_program(name),
        };
        let Some(path) = path else {
            let is_word = name.iter().all(u8::is_ascii_alphabetic);
            let hint = if is_word { "; a built-in command of the shell needs -c" } else { "" };
            self.fail(Failure::NotFound, &format!("{shown}: not found{hint}"))
        };
        let program = match path.rsplit(|&byte| byte == b'.').next() {
            Some(b"BAT") => self.through_shell(&mut dos, &path, &request.tail),
            _ => Program { path, tail: hostlink::program_tail(&request.tail) },
        };
        let opened = self.open_streams(&mut dos);
        drop(dos);
        self.conclude(&shown, opened.and_then(|()| system.run(&program)))
    }

    /// Tells the host how the program of this name has ended.
    pub(super) fn conclude(&self, shown: &str, outcome: Result<Ending, Code>) -> ! {
        match outcome {
            Ok(Ending { how: Ending::BY_BREAK, .. }) => {
                self.fail(Failure::Interrupted, "ended by Ctrl-C")
            }
            Ok(Ending { how: Ending::BY_CRITICAL_ERROR, .. }) => {
                self.fail(Failure::CriticalError, "the program gave up after a critical error")
            }
            Ok(Ending { code, .. }) => self.end(code),
            Err(code) => self.fail(Failure::NotRunnable, &format!("{shown}: {}", code.text())),
        }
    }

    /// INT 19h during a run. The BIOS would load the kernel again, and so run the program for ever.
    pub fn refuse_restart(&self) -> ! {
        self.pc.commit_files();
        self.fail(Failure::CannotStart, "the machine was reset before the program ended")
    }

    fn through_shell(
        &self,
        dos: &mut Dos<impl Machine>,
        batch_file: &[u8],
        tail: &[u8],
    ) -> Program {
        let tail = hostlink::batch_tail(batch_file, tail, || dos.set_spare_variable(b"%"))
            .unwrap_or_else(|why| self.fail(Failure::CannotStart, why));
        if tail.len() > MAX_TAIL {
            let excess = tail.len() - MAX_TAIL;
            self.fail(
                Failure::CannotStart,
                &format!("the command line is {excess} characters too long"),
            );
        }
        Program { path: SHELL.into(), tail }
    }

    fn open_streams(&'static self, dos: &mut Dos<impl Machine>) -> Result<(), Code> {
        for (handle, stream) in (0..).zip([Message::Echo, Message::Output, Message::Error]) {
            dos.open_stream(handle, self.stream(stream), self.is_terminal(stream))?;
        }
        Ok(())
    }

    pub fn trace(&self, line: &str) {
        self.link.post(Message::Trace, format!("{line}\n").as_bytes());
    }

    pub fn notice(&self, incident: Incident) {
        let (failure, message): (_, String) = match incident {
            Incident::Starting(entry) => return self.await_debugger(entry.linear()),
            Incident::InputEnded => self.run_out_of_input(),
            Incident::DivideError(at) => (Failure::DivideError, format!("divide error at {at:?}")),
            Incident::InvalidOpcode(at) => {
                (Failure::InvalidOpcode, format!("invalid opcode at {at:?}"))
            }
            Incident::CriticalError(what) => {
                (Failure::CriticalError, format!("critical error: {what}"))
            }
        };
        self.fail(failure, &message)
    }

    /// The host stops the machine before it answers.
    fn await_debugger(&self, entry: u32) {
        if self.has(Setting::DEBUGGER) && !self.has_program_started.replace(true) {
            self.link.send_and_await_answer(Message::Loaded, format!("{entry:#x}").as_bytes());
        }
    }
}
