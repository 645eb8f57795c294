//! Running where nobody sits at the machine: what would need a user goes to a supervisor instead.

use crate::dos::{Dos, before_zero};
use crate::error::{Critical, Culprit};
use crate::machine::Machine;
use crate::path::{Names, Spot};
use abi::map::DOS;
use abi::{FarPtr, Segment};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// What the shell's memory is called, without padding.
const SHELL: &[u8] = b"COMMAND";
/// In the order in which they are tried.
const EXTENSIONS: [&[u8]; 3] = [b".COM", b".EXE", b".BAT"];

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

impl<M: Machine> Dos<M> {
    pub fn supervise(&mut self, supervisor: Supervisor) {
        self.supervisor = Some(supervisor);
    }

    /// Puts what was written to open files on the disks, as far as they take it.
    pub fn commit_files(&mut self) {
        self.empty_write_window();
        let _ = self.commit_everything();
    }

    pub(crate) fn report_incident(&mut self, incident: Incident) {
        if let Some(Supervisor { notice, watches_programs, .. }) = self.supervisor
            && (watches_programs || matches!(incident, Incident::InputEnded))
        {
            if !matches!(incident, Incident::Starting(_)) {
                self.commit_files();
            }
            notice(incident);
        }
    }

    pub(crate) fn report_start(&mut self, psp: Segment, entry: FarPtr) {
        if self.supervisor.is_some() && !self.is_shell(psp) {
            self.report_incident(Incident::Starting(entry));
        }
    }

    pub(crate) fn report_end_of_input(&mut self) {
        let reads = self.keyboard.reads_past_the_end;
        self.keyboard.reads_past_the_end = reads.saturating_add(1);
        if self.supervisor.is_some_and(|supervisor| reads >= supervisor.patience) {
            self.report_incident(Incident::InputEnded);
        }
    }

    pub(crate) fn report_critical_error(&mut self, critical: Critical) {
        let handler = Segment(self.machine.get::<FarPtr>(FarPtr::vector(0x24)).segment);
        if self.supervisor.is_none() || handler != DOS && !self.is_shell(handler) {
            return;
        }
        let action = if critical.writing { "writing" } else { "reading" };
        let place = match critical.culprit {
            Culprit::Disk(drive, _) => format!("drive {}:", char::from(drive.character())),
            Culprit::Device(_) => "a device".into(),
        };
        let text = format!("{} {action} {place}", critical.code.text());
        self.report_incident(Incident::CriticalError(text));
    }

    fn is_shell(&self, psp: Segment) -> bool {
        before_zero(&psp.minus(1).mcb().name().get(&self.machine)) == SHELL
    }

    /// The full short path of the program that a shell would run for a name.
    pub fn find_program(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let path =
            self.variable(b"PATH").filter(|_| !name.iter().any(|byte| b"\\/:".contains(byte)));
        let path = path.unwrap_or_default().to_vec();
        let directories = path.split(|&byte| byte == b';');
        let capitals = name.to_ascii_uppercase();
        let has_extension = EXTENSIONS.iter().any(|extension| capitals.ends_with(extension));
        let extensions = if has_extension { &[&b""[..]][..] } else { &EXTENSIONS };
        [&b""[..]].into_iter().chain(directories).find_map(|directory| {
            let is_complete = matches!(directory.last(), None | Some(b'\\' | b':'));
            let start = [directory, if is_complete { b"" } else { b"\\" }, name].concat();
            extensions
                .iter()
                .find_map(|extension| self.short_path_of_file(&[&start[..], extension].concat()))
        })
    }

    fn short_path_of_file(&mut self, text: &[u8]) -> Option<Vec<u8>> {
        let path = self.absolute(text, Names::Long).ok()?;
        let Spot::Name(named) = self.locate(path.clone()).ok()? else { return None };
        self.lookup(&named).ok().filter(|entry| !entry.is_dir())?;
        Some(self.respelled(path, Names::Short).ok()?.text(self.locale.code_page))
    }
}
