//! Saved machines, which spare a run the start of the BIOS and of DOS.
//!
//! A machine is saved by a QEMU of its own, which gets no program, variable or folder of the
//! user's. Whatever fails here, the run starts from power-on and says nothing.

mod migration;
mod shelf;

use super::hardware::{self, Start};
use super::monitor::Monitor;
use super::process::Process;
use super::{Plan, link, settings};
use hostlink::Message;
use jiff::Timestamp;
use os::cache::stamp;
use shelf::{Found, Shelf};
use std::env;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// If this is set, every run starts from power-on.
const SWITCH: &str = "FERRODOS_NO_CACHE";

/// The machine for a plan as a migration stream, and where it is kept. It is saved now if need be.
pub fn obtain(plan: &Plan) -> Option<(Shelf, Vec<u8>)> {
    let options = &plan.options;
    // A line of CONFIG.SYS overrides a variable, but would be read before it.
    let is_in_order = options.config.is_empty() || options.environment.is_empty();
    let is_off = env::var_os(SWITCH).is_some_and(|value| !value.is_empty());
    (plan.is_bare() && options.accel == "tcg" && is_in_order && !is_off).then_some(())?;
    let key = key(plan)?;
    let shelf = Shelf::new(os::cache::folder("ferrodos/machines")?, key);
    let machine = match shelf.look() {
        Found::Machine(machine) => machine,
        Found::Failure => return None,
        Found::Nothing => {
            shelf.is_writable().then_some(())?;
            let start = Instant::now();
            let Some((machine, sources)) = save(plan) else {
                // A run with more time may well succeed.
                if plan.timeout().is_none_or(|limit| start.elapsed() < limit) {
                    shelf.note_failure();
                }
                return None;
            };
            shelf.put(&machine, &sources);
            machine
        }
    };
    Some((shelf, machine))
}

/// All that decides what the machine is like, but for the files that only QEMU can name.
fn key(plan: &Plan) -> Option<String> {
    let identify = |path: &Path| Some(stamp(path)).filter(|stamp| !stamp.is_empty());
    let programs = [identify(&env::current_exe().ok()?)?, identify(&plan.qemu.0)?];
    // The battery-backed clock runs on, in the local time that it was started in.
    let zone = (env::var_os("TZ"), settings::TIME_ZONE.to_offset(Timestamp::now()));
    let request = settings::blank_request(plan).ok()?.encode();
    Some(format!("{programs:?} {zone:?} {} {}", plan.options.memory, request.escape_ascii()))
}

/// Also returns the files that the machine was made from.
fn save(plan: &Plan) -> Option<(Vec<u8>, Vec<PathBuf>)> {
    let (line, mut wires) = hardware::assemble(plan, Start::ToSave).ok()?;
    let mut process = Process::start(plan, line).ok()?;
    wires.link.set_patience(plan.patience()).ok()?;
    // Anything else is a remark on CONFIG.SYS, which every run has to make.
    (link::receive(&mut wires.link, &mut Vec::new())? == Message::Ready).then_some(())?;
    let stream = Monitor::new(wires.monitor?).save().ok()?;
    let mut sources = Vec::from_iter(process.qemu.program());
    process.qemu.kill().ok()?;
    sources.extend(plan.qemu.firmware()?);
    Some((migration::without_empty_pages(&stream)?, sources))
}
