//! Watches over a running machine until something ends it, and tidies up after it.

use super::folders::Serving;
use super::hardware::{self, Wires};
use super::link::Link;
use super::monitor::Monitor;
use super::process::Process;
use super::{Display, Plan, terminal};
use crate::failure::failed;
use anyhow::{Context, Result, anyhow, bail};
use hostlink::Failure;
use serve::Folder;
use signal_hook::consts::{SIGINT, SIGPIPE, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::net::SocketAddr;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// How long what was printed before a sudden end may take to get through.
const DRAIN: Duration = Duration::from_secs(1);

pub enum Event {
    /// The program is in memory, at this address.
    Loaded(String),
    Ended(Result<u8>),
    LastWords(String),
    Disconnected,
    StreamFailed(&'static str, io::Error),
    Signal(i32),
    TimedOut(Duration),
}

pub fn supervise(plan: &Plan, folders: Vec<Folder>) -> Result<u8> {
    let conclusion = run_machine(plan, folders);
    terminal::give_back();
    match conclusion? {
        Conclusion::Status(status) => Ok(status),
        Conclusion::Signal(signal) => {
            // So that a shell or make sees why this process ended.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            Ok(128 + signal as u8)
        }
    }
}

fn run_machine(plan: &Plan, folders: Vec<Folder>) -> Result<Conclusion> {
    let create = |path: &Path| File::create(path).with_context(|| path.display().to_string());
    let (line, Wires { link, last_words, monitor, picture, debugger, server }) =
        hardware::assemble(plan)?;
    let screenshot = plan.options.screenshot.as_deref().map(create).transpose()?;
    let trace = plan.options.trace.as_ref().and_then(Option::as_deref).map(create).transpose()?;

    let (sender, events) = mpsc::channel();
    let signals = catch_signals().context("cannot catch signals")?;
    // It is dropped after the process.
    let _serving =
        server.map(|(memory, bell)| Serving::start(folders, memory, bell, sender.clone()));
    let mut process = Process::start(plan, line)?;
    watch(signals, last_words, &sender);
    let socket = link.try_clone().context("cannot share a socket")?;
    let served = Link { socket, trace, is_session: plan.is_session(), events: sender };
    served.start().context("cannot serve the link")?;
    greet(plan, debugger);

    let (mut monitor, start) = (monitor.map(Monitor::new), Instant::now());
    let mut last = next(plan, &events, start);
    if let (Event::Loaded(entry), Some(monitor), Some(address)) = (&last, &mut monitor, debugger) {
        // It goes on when gdb tells it to.
        monitor.stop().and_then(|()| (&link).write_all(b".")).context("--gdb")?;
        invite_debugger(address, &format!(" -ex 'break *{entry}' -ex continue"));
        last = next(plan, &events, start);
    }
    let photograph = match (&mut monitor, picture, screenshot) {
        (Some(monitor), Some(mut picture), Some(to)) => monitor.photograph(&mut picture, to),
        _ => Ok(()),
    };
    let conclusion = conclude(plan, last, &mut process, &events)?;
    photograph.context("--screenshot").and(Ok(conclusion))
}

/// A job in the background starts with SIGINT and SIGQUIT ignored, and must still be stoppable.
fn catch_signals() -> io::Result<Signals> {
    Signals::new(os::interrupt::ending_signals().chain([SIGINT, SIGQUIT, SIGTERM]))
}

fn watch(mut signals: Signals, last_words: UnixStream, events: &Sender<Event>) {
    let sender = events.clone();
    thread::spawn(move || signals.forever().try_for_each(|it| sender.send(Event::Signal(it))));
    let sender = events.clone();
    thread::spawn(move || {
        let lines = BufReader::new(last_words).lines().map_while(io::Result::ok);
        // A program may write to any port.
        let mut ours = lines.filter(|line| line.starts_with("Ferrodos "));
        ours.try_for_each(|line| sender.send(Event::LastWords(line)))
    });
}

fn next(plan: &Plan, events: &Receiver<Event>, start: Instant) -> Event {
    match plan.options.timeout.filter(|limit| !limit.is_zero()) {
        Some(limit) => events
            .recv_timeout(limit.saturating_sub(start.elapsed()))
            .unwrap_or(Event::TimedOut(limit)),
        None => events.recv().unwrap_or(Event::Disconnected),
    }
}

fn tell(line: std::fmt::Arguments<'_>) {
    let _ = writeln!(io::stderr(), "ferrodos: {line}");
}

fn invite_debugger(address: SocketAddr, more: &str) {
    tell(format_args!("waiting for gdb -ex 'target remote {address}'{more}"));
}

fn greet(plan: &Plan, debugger: Option<SocketAddr>) {
    if let Some(address) = debugger.filter(|_| plan.is_session()) {
        invite_debugger(address, "");
    }
    if plan.is_session() && plan.display == Display::None && io::stdin().is_terminal() {
        terminal::take(true);
        tell(format_args!("Ctrl-] ends the session"));
    }
}

enum Conclusion {
    Status(u8),
    Signal(i32),
}

fn conclude(
    plan: &Plan,
    last: Event,
    process: &mut Process,
    events: &Receiver<Event>,
) -> Result<Conclusion> {
    let exit = process.stop();
    if matches!(last, Event::TimedOut(_) | Event::LastWords(_)) {
        let _ = events.recv_timeout(DRAIN);
    }
    match last {
        Event::Ended(status) => status.map(Conclusion::Status),
        Event::Signal(SIGINT) if plan.is_session() => Ok(Conclusion::Status(0)),
        Event::Signal(signal) => Ok(Conclusion::Signal(signal)),
        Event::StreamFailed(_, error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ok(Conclusion::Signal(SIGPIPE))
        }
        Event::StreamFailed(name, error) => Err(error).context(name),
        Event::TimedOut(limit) => {
            Err(failed(Failure::TimedOut, format_args!("timed out after {limit:?}")))
        }
        Event::LastWords(line) => Err(anyhow!(line)),
        Event::Disconnected | Event::Loaded(_) => match (exit, process.complaints()) {
            (Ok(exit), _) if exit.success() && plan.is_session() => Ok(Conclusion::Status(0)),
            (Ok(exit), _) if exit.success() => {
                Err(anyhow!("the machine was reset or closed before the program ended"))
            }
            (Ok(exit), complaints) if complaints.is_empty() => bail!("QEMU has ended: {exit}"),
            (_, complaints) => Err(anyhow!(complaints)),
        },
    }
}
