//! Running the host's program to its end.

use super::streams::{Inlet, Outlet};
use super::{fail, has, link, output};
use crate::dos::{self, Pc};
use crate::entries;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use hostlink::{Failure, MAX_TAIL, Message, Request, SHELL, Setting, Task};
use int21::{Code, Device, Dos, Ending, Incident, Program, Supervisor, System};
use vfs::CodePage;

/// How often a program may read a key after the end of its input, before it is taken to be stuck.
const READS_PAST_THE_END: u8 = 64;
const BOOTSTRAP: u8 = 0x19;

static HAS_STARTED: AtomicBool = AtomicBool::new(false);

/// Returns only if the request is for a session.
pub fn carry_out(system: &System<Pc>, request: Request) {
    let Some(mut dos) = system.dos() else { return };
    if has(Setting::TRACE) {
        dos.start_tracing(|line| link::post(Message::Trace, format!("{line}\n").as_bytes()));
    }
    let Task::Named(name) = request.task else {
        if has(Setting::STREAMS) {
            dos.supervise(Supervisor { notice, patience: 0, watches_programs: false });
        }
        return;
    };
    dos.supervise(Supervisor { notice, patience: READS_PAST_THE_END, watches_programs: true });
    entries::hook(BOOTSTRAP, |_| restart());
    let shown = CodePage::Cp437.decode_all(&name);
    let Some(path) = dos.find_program(&name) else {
        let is_word = name.iter().all(u8::is_ascii_alphabetic);
        let hint = if is_word { "; a built-in command of the shell needs -c" } else { "" };
        fail(Failure::NotFound, &format!("{shown}: not found{hint}"))
    };
    let program = match path.rsplit(|&byte| byte == b'.').next() {
        Some(b"BAT") => through_shell(&mut dos, &path, &request.tail),
        _ => Program { path, tail: hostlink::program_tail(&request.tail) },
    };
    let opened = open_streams(&mut dos);
    drop(dos);
    match opened.and_then(|()| system.run(&program)) {
        Ok(Ending { how: Ending::BY_BREAK, .. }) => fail(Failure::Interrupted, "ended by Ctrl-C"),
        Ok(Ending { how: Ending::BY_CRITICAL_ERROR, .. }) => {
            fail(Failure::CriticalError, "the program gave up after a critical error")
        }
        Ok(Ending { code, .. }) => link::close(&[code]),
        Err(code) => fail(Failure::NotRunnable, &format!("{shown}: {}", code.text())),
    }
}

/// The BIOS would load the kernel again, and so run the program for ever.
fn restart() {
    dos::commit_files();
    fail(Failure::CannotStart, "the machine was reset before the program ended")
}

fn through_shell(dos: &mut Dos<Pc>, batch_file: &[u8], tail: &[u8]) -> Program {
    let tail = hostlink::batch_tail(batch_file, tail, || dos.set_spare_variable(b"%"))
        .unwrap_or_else(|why| fail(Failure::CannotStart, why));
    if tail.len() > MAX_TAIL {
        let excess = tail.len() - MAX_TAIL;
        fail(Failure::CannotStart, &format!("the command line is {excess} characters too long"));
    }
    Program { path: SHELL.into(), tail }
}

fn open_streams(dos: &mut Dos<Pc>) -> Result<(), Code> {
    for (handle, stream) in (0..).zip([Message::Echo, Message::Output, Message::Error]) {
        let is_terminal = output::is_terminal(stream);
        let device: Box<dyn Device> = match stream {
            Message::Echo if !is_terminal => Box::new(Inlet::NEW),
            _ => Box::new(Outlet(stream)),
        };
        dos.open_stream(handle, device, is_terminal)?;
    }
    Ok(())
}

fn notice(incident: Incident) {
    let (failure, message): (_, String) = match incident {
        Incident::Starting(entry) => return await_debugger(entry.linear()),
        Incident::InputEnded => super::run_out_of_input(),
        Incident::DivideError(at) => (Failure::DivideError, format!("divide error at {at:?}")),
        Incident::InvalidOpcode(at) => {
            (Failure::InvalidOpcode, format!("invalid opcode at {at:?}"))
        }
        Incident::CriticalError(what) => {
            (Failure::CriticalError, format!("critical error: {what}"))
        }
    };
    fail(failure, &message)
}

/// The host stops the machine before it answers.
fn await_debugger(entry: u32) {
    if has(Setting::DEBUGGER) && !HAS_STARTED.swap(true, Relaxed) {
        link::send_and_await_answer(Message::Loaded, format!("{entry:#x}").as_bytes());
    }
}
