//! The parts of DOS, and what the kernel may ask of them between calls.
//!
//! They hold the state that programs cannot see. What they can see is in `abi::tables`.

use crate::calls::SuspendedCalls;
use crate::devices::{Devices, Keyboard};
use crate::drives::{Drives, Letter, NewDrive, Volumes};
use crate::error::{Code, Stop};
use crate::files::{Files, Handle};
use crate::locale::Locale;
use crate::machine::{Activity, Device, Machine};
use crate::processes::{Processes, find_program};
use crate::supervision::Supervisor;
use abi::tables::SETTINGS;
use alloc::boxed::Box;
use alloc::vec::Vec;

pub struct Dos<M> {
    pub(crate) machine: M,
    pub(crate) processes: Processes<M>,
    pub(crate) files: Files<M>,
    pub(crate) devices: Devices<M>,
    pub(crate) keyboard: Keyboard,
    pub(crate) locale: Locale<M>,
    pub(crate) suspended: SuspendedCalls,
    /// What the call in progress says about its program.
    pub(crate) activity: Activity,
    pub(crate) supervisor: Option<Supervisor>,
    pub(crate) tracer: Option<fn(&str)>,
}

impl<M: Machine> Dos<M> {
    pub(crate) fn drives(&mut self) -> &mut Drives<M> {
        self.files.drives()
    }

    pub(crate) fn volumes(&mut self) -> &mut Volumes<M> {
        self.files.volumes()
    }

    /// Gives a drive a letter that is not in use.
    pub fn add_drive(&mut self, letter: Letter, drive: NewDrive) -> Result<(), Code> {
        self.drives().add(letter, drive).map_err(Stop::code)
    }

    pub fn set_current_drive(&mut self, letter: Letter) {
        self.drives().set_current(letter);
    }

    /// Writes out all that is held for a BIOS drive, before a program reaches past DOS.
    pub fn write_back(&mut self, bios_drive: u8) {
        self.volumes().on_bios_disk(bios_drive, |volume| volume.write_back());
    }

    /// Forgets what was read from a BIOS drive, after a program has written to it.
    pub fn invalidate(&mut self, bios_drive: u8) {
        self.volumes().on_bios_disk(bios_drive, |volume| {
            volume.invalidate();
            Ok(())
        });
    }

    /// Puts what was written to open files on the disks, as far as they take it.
    pub fn commit_files(&mut self) {
        let _ = self.files.commit_all();
    }

    /// Makes a handle of the root process lead to a stream of bytes. Programs take it for the
    /// console, or else for a redirected file.
    pub fn open_stream(
        &mut self,
        handle: u16,
        stream: Box<dyn Device>,
        is_console: bool,
    ) -> Result<(), Code> {
        let port = self.devices.add_stream(stream);
        self.files.open_stream(Handle(handle), port, is_console).map_err(Stop::code)
    }

    /// Sets a variable for the programs that start-up runs, or removes it if the value is empty.
    pub fn set_variable(&mut self, name: &[u8], value: &[u8]) {
        self.processes.root_environment().set(name, value);
    }

    /// Sets a variable whose name is not in use, and returns that name.
    pub fn set_spare_variable(&mut self, value: &[u8]) -> Vec<u8> {
        self.processes.root_environment().set_spare(value)
    }

    /// The full short path of the program that a shell would run for a name.
    pub fn find_program(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let search_path = self.processes.root_environment().get(b"PATH");
        find_program(self.files.drives(), search_path.unwrap_or_default(), name)
    }

    pub fn supervise(&mut self, supervisor: Supervisor) {
        self.supervisor = Some(supervisor);
    }

    /// From now on, `tracer` gets a line for each INT 21h call, with no line end.
    pub fn start_tracing(&mut self, tracer: fn(&str)) {
        self.tracer = Some(tracer);
        SETTINGS.tracing().set(&mut self.machine, 1);
    }
}
