//! Watches over a running machine until something ends it, and tidies up after it.

use super::folders::{self, Serving};
use super::hardware::{self, Start, Wires};
use super::link::Link;
use super::monitor::Monitor;
use super::process::Process;
use super::{Display, Plan, saved, terminal};
use crate::failure::failed;
use anyhow::{Context, Result, anyhow, bail};
use hostlink::Failure;
use os::{Signal, Signals, Socket};
use serve::Folder;
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::net::SocketAddr;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// How long what was printed before a sudden end may take to get through.
const DRAIN: Duration = Duration::from_secs(1);

pub enum Event {
    /// A restored machine has its job.
    Started,
    /// The program is in memory, at this address.
    Loaded(String),
    Ended(Result<u8>),
    LastWords(String),
    Disconnected,
    StreamFailed(&'static str, io::Error),
    Signal(Signal),
    TimedOut(Duration),
}

pub fn supervise(plan: &mut Plan) -> Result<u8> {
    let conclusion = start_somehow(plan);
    terminal::give_back();
    match conclusion? {
        Conclusion::Status(status) => Ok(status),
        Conclusion::Signal(signal) => Ok(signal.obey()),
        Conclusion::NotRestored => bail!("QEMU has not started"),
    }
}

/// From a saved machine if there is one that works, and otherwise from power-on.
fn start_somehow(plan: &mut Plan) -> Result<Conclusion> {
    let opened = folders::open(plan)?;
    let Some((shelf, machine)) = saved::obtain(plan) else {
        return run_machine(plan, opened, None);
    };
    match run_machine(plan, opened, Some(machine))? {
        Conclusion::NotRestored => {
            let opened = folders::open(plan)?;
            run_machine(plan, opened, None).inspect(|_| shelf.note_failure())
        }
        conclusion => Ok(conclusion),
    }
}

fn run_machine(plan: &Plan, folders: Vec<Folder>, saved: Option<Vec<u8>>) -> Result<Conclusion> {
    let create = |path: &Path| File::create(path).with_context(|| path.display().to_string());
    let how = if saved.is_some() { Start::Restored } else { Start::Cold };
    let (line, Wires { link, last_words, monitor, picture, debugger, server, incoming }) =
        hardware::assemble(plan, how)?;
    let screenshot = plan.options.screenshot.as_deref().map(create).transpose()?;
    let trace = plan.options.trace.as_ref().and_then(Option::as_deref).map(create).transpose()?;

    let (sender, events) = mpsc::channel();
    let signals = Signals::catch().context("cannot catch signals")?;
    // It is dropped after the process.
    let _serving =
        server.map(|(memory, bell)| Serving::start(folders, memory, bell, sender.clone()));
    let mut process = Process::start(plan, line)?;
    if let Some((socket, machine)) = incoming.zip(saved) {
        // If QEMU does not take it, the machine does not start.
        thread::spawn(move || socket.send(&machine));
    }
    watch(signals, last_words, &sender);
    let socket = link.try_clone().context("cannot share a socket")?;
    let served = Link { socket, trace, is_session: plan.is_session(), events: sender };
    served.start().context("cannot serve the link")?;
    greet(plan, debugger);

    let (mut monitor, start) = (monitor.map(Monitor::new), Instant::now());
    let mut last = match how {
        Start::Restored => match await_start(plan, &mut process, &events) {
            Some(Event::Started) => next(plan, &events, start),
            Some(event) => event,
            None => return Ok(Conclusion::NotRestored),
        },
        _ => next(plan, &events, start),
    };
    if let (Event::Loaded(entry), Some(monitor), Some(address)) = (&last, &mut monitor, debugger) {
        // It goes on when gdb tells it to.
        monitor.stop().and_then(|()| link.send(b".")).context("--gdb")?;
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

/// The first event of a restored machine. None if it is certain to have done nothing of its job.
fn await_start(plan: &Plan, process: &mut Process, events: &Receiver<Event>) -> Option<Event> {
    let first = events.recv_timeout(plan.patience()).or_else(|_| match plan.timeout() {
        Some(limit) if limit == plan.patience() => Ok(Event::TimedOut(limit)),
        _ => {
            // The link then ends, behind anything that the kernel has said meanwhile.
            let _ = process.qemu.kill();
            events.recv_timeout(DRAIN)
        }
    });
    first.ok().filter(|event| !matches!(event, Event::Disconnected))
}

fn watch(mut signals: Signals, last_words: Socket, events: &Sender<Event>) {
    let sender = events.clone();
    thread::spawn(move || signals.try_for_each(|it| sender.send(Event::Signal(it))));
    let sender = events.clone();
    thread::spawn(move || {
        let lines = BufReader::new(last_words).lines().map_while(io::Result::ok);
        // A program may write to any port.
        let mut ours = lines.filter(|line| line.starts_with("Ferrodos "));
        ours.try_for_each(|line| sender.send(Event::LastWords(line)))
    });
}

fn next(plan: &Plan, events: &Receiver<Event>, start: Instant) -> Event {
    match plan.timeout() {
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
    Signal(Signal),
    NotRestored,
}

fn conclude(
    plan: &Plan,
    last: Event,
    process: &mut Process,
    events: &Receiver<Event>,
) -> Result<Conclusion> {
    let has_nothing_to_close = plan.is_bare() && matches!(last, Event::Ended(_));
    let exit = if has_nothing_to_close { process.qemu.kill() } else { process.qemu.stop() };
    if matches!(last, Event::TimedOut(_) | Event::LastWords(_)) {
        let _ = events.recv_timeout(DRAIN);
    }
    match last {
        Event::Ended(status) => status.map(Conclusion::Status),
        Event::Signal(Signal::CTRL_C) if plan.is_session() => Ok(Conclusion::Status(0)),
        Event::Signal(signal) => Ok(Conclusion::Signal(signal)),
        Event::StreamFailed(_, error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ok(Conclusion::Signal(Signal::BROKEN_PIPE))
        }
        Event::StreamFailed(name, error) => Err(error).context(name),
        Event::TimedOut(limit) => {
            Err(failed(Failure::TimedOut, format_args!("timed out after {limit:?}")))
        }
        Event::LastWords(line) => Err(anyhow!(line)),
        Event::Disconnected | Event::Started | Event::Loaded(_) => {
            match (exit, process.complaints()) {
                (Ok(exit), _) if exit.success() && plan.is_session() => Ok(Conclusion::Status(0)),
                (Ok(exit), _) if exit.success() => {
                    Err(anyhow!("the machine was reset or closed before the program ended"))
                }
                (Ok(exit), complaints) if complaints.is_empty() => bail!("QEMU has ended: {exit}"),
                (_, complaints) => Err(anyhow!(complaints)),
            }
        }
    }
}
