//! Running under the `ferrodos` command, which hands over a [`Request`] and lends its folders, disk
//! images and standard streams. On any other machine, nothing here does anything.

mod drives;
mod firmware;
pub mod keys;
mod link;
mod output;
mod run;
mod streams;

pub use drives::add_drives;
pub use run::carry_out;

use crate::{console, failure};
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};
use hostlink::{Failure, Message, REQUEST_FILE, Request, SHELL, SYSTEM_DRIVE, Setting, Task};
use int21::{Config, Program};

static IS_PRESENT: AtomicBool = AtomicBool::new(false);
static IS_SESSION: AtomicBool = AtomicBool::new(false);
static SETTINGS: AtomicU8 = AtomicU8::new(0);

pub fn is_present() -> bool {
    IS_PRESENT.load(Relaxed)
}

fn has(setting: Setting) -> bool {
    SETTINGS.load(Relaxed) & setting.bits() != 0
}

/// Comes before the console is installed.
pub fn connect() -> Option<Request> {
    let bytes = firmware::read(REQUEST_FILE)?;
    IS_PRESENT.store(true, Relaxed);
    let Some(request) = Request::decode(&bytes).filter(|_| link::open().is_some()) else {
        failure::stop(format_args!("Ferrodos on this disk does not match the command's release"));
    };
    SETTINGS.store(request.settings.bits(), Relaxed);
    IS_SESSION.store(request.task == Task::Session, Relaxed);
    if has(Setting::STREAMS) {
        output::capture_bios();
        console::divert(|data| output::print(Message::Output, data));
    }
    Some(request)
}

/// Adds the host's wishes to what CONFIG.SYS says.
pub fn adjust(request: &Request, config: &mut Config) {
    let variables = request.environment.split(|&byte| byte == 0).filter_map(|variable| {
        let (name, value) = variable.split_at(variable.iter().position(|&byte| byte == b'=')?);
        Some((name.to_vec(), value[1..].to_vec()))
    });
    config.variables.extend(variables);
    config.extend(&request.config);
    if request.drives.iter().any(|drive| drive.letter == SYSTEM_DRIVE) {
        config.shell.get_or_insert((0, Program { path: SHELL.into(), tail: b" /P".into() }));
    }
    if request.task != Task::Session {
        for note in config.notes.drain(..) {
            link::send(Message::Error, alloc::format!("ferrodos: {note}\n").as_bytes());
        }
    }
}

/// Ends the run or the session, if the host is there to do it. The disks have been written.
pub fn shut_down() {
    if is_present() {
        link::close(&[0]);
    }
}

fn fail(failure: Failure, message: &str) -> ! {
    link::close(&[failure as u8].into_iter().chain(message.bytes()).collect::<Vec<_>>())
}

/// A program waits for a key that will never come. That is how a scripted session ends.
fn run_out_of_input() -> ! {
    if IS_SESSION.load(Relaxed) {
        shut_down();
    }
    fail(Failure::NoMoreInput, "the program waits for a key, but the input has ended")
}
