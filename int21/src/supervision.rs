//! Running where nobody sits at the machine: what would need a user goes to a supervisor instead.

use crate::dos::Dos;
use crate::error::{Critical, Culprit};
use crate::guest::before_zero;
use crate::machine::Machine;
use abi::map::DOS;
use abi::{FarPtr, Segment};
use alloc::format;
use alloc::string::String;

/// What the shell's memory is called, without padding.
const SHELL: &[u8] = b"COMMAND";

pub enum Incident {
    /// A program other than the shell is about to start here.
    Starting(FarPtr),
    /// A program keeps reading keys after the end of its input.
    InputEnded,
    DivideError(FarPtr),
    InvalidOpcode(FarPtr),
    /// One for which the program has no handler of its own.
    CriticalError(String),
}

#[derive(Clone, Copy)]
pub struct Supervisor {
    /// Need not return: but for [`Incident::Starting`], all files are on their disks by then. If it
    /// does, DOS goes on as usual.
    pub notice: fn(Incident),
    /// How many reads in a row may meet the end of the input.
    pub patience: u8,
    /// Whether it wants to hear of more than the end of the input.
    pub watches_programs: bool,
}

pub fn report_incident(dos: &mut Dos<impl Machine>, incident: Incident) {
    if let Some(Supervisor { notice, watches_programs, .. }) = dos.supervisor
        && (watches_programs || matches!(incident, Incident::InputEnded))
    {
        if !matches!(incident, Incident::Starting(_)) {
            dos.commit_files();
        }
        notice(incident);
    }
}

pub fn report_start(dos: &mut Dos<impl Machine>, psp: Segment, entry: FarPtr) {
    if dos.supervisor.is_some() && !is_shell(dos, psp) {
        report_incident(dos, Incident::Starting(entry));
    }
}

/// So many `reads` in a row had met the end of the input before this one.
pub fn report_end_of_input(dos: &mut Dos<impl Machine>, reads: u8) {
    if dos.supervisor.is_some_and(|supervisor| reads >= supervisor.patience) {
        report_incident(dos, Incident::InputEnded);
    }
}

pub fn report_critical_error(dos: &mut Dos<impl Machine>, critical: Critical) {
    let handler = Segment(dos.machine.get::<FarPtr>(FarPtr::vector(0x24)).segment);
    if dos.supervisor.is_none() || handler != DOS && !is_shell(dos, handler) {
        return;
    }
    let action = if critical.writing { "writing" } else { "reading" };
    let place = match critical.culprit {
        Culprit::Disk(drive, _) => format!("drive {}:", char::from(drive.character())),
        Culprit::Device(_) => "a device".into(),
    };
    let text = format!("{} {action} {place}", critical.code.text());
    report_incident(dos, Incident::CriticalError(text));
}

fn is_shell(dos: &Dos<impl Machine>, psp: Segment) -> bool {
    before_zero(&psp.minus(1).mcb().name().get(&dos.machine)) == SHELL
}
