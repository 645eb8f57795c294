//! The root process's standard handles, which all programs inherit.

use super::handles::Backing;
use super::{Files, Handle, OpenMode};
use crate::devices::{Port, find_device};
use crate::error::{Code, Result};
use crate::machine::Machine;
use abi::Place;
use abi::tables::{FileInfo, LISTS, ROOT_PROCESS};

impl<M: Machine> Files<M> {
    /// Makes a handle of the root process lead to a stream of bytes. Programs take it for the
    /// console, or else for a redirected file.
    pub fn open_stream(&mut self, handle: Handle, stream: Port, is_console: bool) -> Result<()> {
        debug_assert_eq!(self.process(), ROOT_PROCESS);
        let mut record = self.device_record(Place::new(LISTS.console().get(&self.machine)));
        if !is_console {
            record.info = FileInfo(self.drives.current().0.into());
        }
        let _ = self.close(handle, true);
        let vacancy = self.vacancy_for(handle)?;
        self.occupy(vacancy, OpenMode::READ_WRITE, record, Some(Backing::Stream(stream)));
        Ok(())
    }

    /// Opens AUX, CON and PRN, in MS-DOS's order. A driver may have replaced them since last time.
    pub fn open_standard_handles(&mut self) {
        for (handle, name) in [
            (Handle::AUXILIARY, b"AUX     "),
            (Handle::INPUT, b"CON     "),
            (Handle::PRINTER, b"PRN     "),
        ] {
            let copies =
                if handle == Handle::INPUT { &[Handle::OUTPUT, Handle::ERROR][..] } else { &[] };
            // None of this can fail: the devices are built in, and the tables are all but empty.
            let _ = self.open_device_as(*name, handle, copies);
        }
    }

    fn open_device_as(&mut self, name: [u8; 8], handle: Handle, copies: &[Handle]) -> Result<()> {
        for &old in copies.iter().chain([&handle]) {
            let _ = self.close(old, true);
        }
        let (vacancy, header) = (
            self.vacancy_for(handle)?,
            find_device(&self.machine, name).ok_or(Code::FileNotFound)?,
        );
        self.occupy_with_device(vacancy, OpenMode::READ_WRITE, header);
        for &copy in copies {
            self.share_entry(self.opened(handle)?, self.handle_slot(copy)?);
        }
        Ok(())
    }
}
