//! The session with the `ferrodos` command, which hands over a [`Request`] and lends its standard
//! streams. On any other machine there is none.
//!
//! The rest of the kernel does not know of it: to the console it is a [`Remote`], and to DOS a
//! supervisor and three open devices.

mod keys;
mod link;
mod output;
mod run;
mod streams;
#[cfg(test)]
mod tests;

pub use link::Wire;
pub use run::Callbacks;

use crate::console::{Console, Decoder, Demand, Encoder, Remote, VideoCard};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use hostlink::{Failure, Job, Message, Request, SHELL, SYSTEM_DRIVE, Setting, Task};
use int21::{Config, Program};
use link::Link;
use vfs::CodePage;

/// What a session needs of the kernel around it.
pub trait Surroundings: VideoCard {
    /// Sleeps until the next interrupt, unless the timer could not end the sleep.
    fn rest(self);

    /// Puts what was written to open files on the disks, unless DOS is busy.
    fn commit_files(self);

    /// Stops the machine with a message, when the link cannot carry one.
    fn give_up(self, message: &str) -> !;
}

/// The names and values in an environment from the host.
pub fn variables(environment: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    environment.split(|&byte| byte == 0).filter_map(|variable| {
        let (name, value) = variable.split_at(variable.iter().position(|&byte| byte == b'=')?);
        Some((name, &value[1..]))
    })
}

pub struct Session<P: 'static> {
    pc: P,
    console: &'static Console<P>,
    link: Link<P>,
    settings: Setting,
    /// Whether the task is a shell to type at, and not one program.
    is_interactive: bool,
    encoder: RefCell<Encoder>,
    decoder: RefCell<Decoder>,
    /// The tick in which the decoder was last fed.
    last_fed: Cell<u32>,
    /// A program has waited for a key, so piped input is keys.
    is_input_script: Cell<bool>,
    /// A program has read piped input through its handle.
    is_input_data: Cell<bool>,
    has_program_started: Cell<bool>,
}

impl<P: Surroundings> Session<P> {
    /// Starts one that lasts for good. It joins the console to the host's streams if so requested.
    pub fn start(
        pc: P,
        console: &'static Console<P>,
        wire: Box<dyn Wire>,
        request: &Request,
    ) -> &'static Self {
        let session = Box::leak(Box::new(Self {
            pc,
            console,
            link: Link::new(pc, wire),
            settings: request.settings,
            is_interactive: request.task == Task::Session,
            encoder: Encoder::NEW.into(),
            decoder: Decoder::NEW.into(),
            last_fed: Cell::new(0),
            is_input_script: Cell::new(false),
            is_input_data: Cell::new(false),
            has_program_started: Cell::new(false),
        }));
        if session.has(Setting::STREAMS) {
            console.attach(session);
        }
        session
    }

    #[inline(always)]
    pub fn has(&self, setting: Setting) -> bool {
        self.settings.intersects(setting)
    }

    /// Adds the host's wishes to what CONFIG.SYS says.
    pub fn adjust(&self, request: &Request, config: &mut Config) {
        let given = variables(&request.environment);
        config.variables.extend(given.map(|(name, value)| (name.to_vec(), value.to_vec())));
        config.extend(&request.config);
        if request.drives.iter().any(|drive| drive.letter == SYSTEM_DRIVE) {
            config.shell.get_or_insert((0, Program { path: SHELL.into(), tail: b" /P".into() }));
        }
        if request.task != Task::Session {
            for note in config.notes.drain(..) {
                self.link.send(Message::Error, alloc::format!("ferrodos: {note}\n").as_bytes());
            }
        }
    }

    /// Lets the host save the machine. `look` finds a job only in a machine that was restored.
    pub fn await_job(&self, mut look: impl FnMut() -> Option<Job>) -> Job {
        // With a whole tick ahead of it, a short job ends before the timer's handlers have run.
        self.pc.rest();
        self.link.send(Message::Ready, &[]);
        loop {
            if let Some(job) = look() {
                self.link.send(Message::Started, &[]);
                return job;
            }
        }
    }

    /// Whether messages wait for [`Self::flush`], which must then come within a tick of the timer.
    pub fn is_holding_back(&self) -> bool {
        self.link.is_holding_back()
    }

    pub fn flush(&self) {
        self.link.flush();
    }

    /// Ends the run or the session with this exit status. The disks have been written.
    pub fn end(&self, status: u8) -> ! {
        self.link.close(&[status])
    }

    pub fn fail(&self, failure: Failure, message: &str) -> ! {
        self.link.close(&[failure as u8].into_iter().chain(message.bytes()).collect::<Vec<_>>())
    }

    /// A program waits for a key that will never come. That is how a scripted session ends.
    fn run_out_of_input(&self) -> ! {
        if self.is_interactive {
            self.end(0);
        }
        self.fail(Failure::NoMoreInput, "the program waits for a key, but the input has ended")
    }
}

impl<P: Surroundings> Remote for Session<P> {
    fn write(&self, data: &[u8], _: CodePage) {
        self.print(Message::Output, data);
    }

    fn deliver_key(&self, demand: Demand, _: CodePage) {
        self.deliver(demand);
    }

    fn has_ended(&self) -> bool {
        !self.has(Setting::KEYBOARD) && self.link.input().is_at_end()
    }
}
