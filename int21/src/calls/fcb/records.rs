//! The FCB calls that move records to and from the DTA.

use super::{DEFAULT_RECORD_SIZE, Given};
use crate::calls::Call;
use crate::devices::Port;
use crate::dos::Dos;
use crate::error::{Code, Result, ResultExt, require};
use crate::line_editor::CTRL_Z;
use crate::machine::Machine;
use crate::open_files::{File, Target};

const RECORDS_PER_BLOCK: u32 = 128;

/// AL.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Done = 0,
    /// The file ended, or the disk is full.
    Short = 1,
    /// The records would pass the end of the DTA's segment.
    Wraps = 2,
    /// The last record was filled up with zeros.
    Partial = 3,
}

impl<M: Machine> Dos<M> {
    pub(super) fn record_size(&mut self, given: Given) -> u32 {
        let size = given.fcb.record_size();
        if size.get(&self.machine) == 0 {
            size.set(&mut self.machine, DEFAULT_RECORD_SIZE);
        }
        size.get(&self.machine).into()
    }

    /// The field has a fourth byte only for small records, so that CP/M's shorter FCBs work.
    fn random_record_length(&mut self, given: Given) -> usize {
        if self.record_size(given) < 64 { 4 } else { 3 }
    }

    fn random_record(&mut self, given: Given) -> u32 {
        let (mut bytes, length) = ([0; 4], self.random_record_length(given));
        self.machine.read(given.fcb.end(), &mut bytes[..length]);
        u32::from_le_bytes(bytes)
    }

    pub(super) fn set_random_record(&mut self, given: Given, record: u32) {
        let length = self.random_record_length(given);
        self.machine.write(given.fcb.end(), &record.to_le_bytes()[..length]);
    }

    fn current_record(&self, given: Given) -> u32 {
        let fcb = given.fcb.get(&self.machine);
        u32::from(fcb.block) * RECORDS_PER_BLOCK + u32::from(fcb.record)
    }

    fn set_current_record(&mut self, given: Given, record: u32) {
        given.fcb.block().set(&mut self.machine, (record / RECORDS_PER_BLOCK) as u16);
        given.fcb.record().set(&mut self.machine, (record % RECORDS_PER_BLOCK) as u8);
    }

    /// 14h and 15h.
    pub(crate) fn fcb_sequential(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        let record = self.current_record(given);
        let moved = self.move_records(call, call.ah() == 0x15, record, 1)?;
        self.set_current_record(given, record + moved);
        Ok(())
    }

    /// 21h and 22h.
    pub(crate) fn fcb_random(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        let record = self.random_record(given);
        self.set_current_record(given, record);
        self.move_records(call, call.ah() == 0x22, record, 1).map(drop)
    }

    /// 24h.
    pub(crate) fn fcb_set_random_record(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        self.set_random_record(given, self.current_record(given));
        Ok(())
    }

    /// 27h and 28h. Writing no records sets the file's size.
    pub(crate) fn fcb_random_block(&mut self, call: &mut Call) -> Result<()> {
        let (given, count) = (self.given_fcb(call), call.cx());
        let record = self.random_record(given);
        call.set_cx(0);
        let moved = self.move_records(call, call.ah() == 0x28, record, count.into())?;
        self.set_random_record(given, record.wrapping_add(moved));
        self.set_current_record(given, record.wrapping_add(moved));
        call.set_cx(moved as u16);
        Ok(())
    }

    /// Returns how many records were moved, and says in AL why not more.
    fn move_records(
        &mut self,
        call: &mut Call,
        writing: bool,
        first: u32,
        wanted: u32,
    ) -> Result<u32> {
        let given = self.given_fcb(call);
        let (target, size) = (self.fcb_target(given)?, self.record_size(given));
        let count = wanted.min((0x1_0000 - u32::from(self.dta().offset)) / size);
        let (position, length) =
            (first.checked_mul(size).ok_or(Code::AccessDenied)?, (count * size) as usize);
        let done = match target {
            _ if count == 0 && wanted > 0 => 0,
            Target::Port(port) => self.move_through_device(call, port, writing, length)?,
            Target::File(file) if writing => self.write_records(given, file, position, length)?,
            Target::File(file) => {
                self.check_locks(file, None, position, length)?;
                self.read_file(file, position, self.dta(), length)?
            }
        };
        let moved = (done as u32).div_ceil(size);
        let padding = alloc::vec![0; (moved * size) as usize - done];
        self.machine.write(self.dta().plus(done), &padding);
        let outcome = match () {
            () if !padding.is_empty() => Outcome::Partial,
            () if moved < count => Outcome::Short,
            () if count < wanted => Outcome::Wraps,
            () => Outcome::Done,
        };
        call.set_al(outcome as u8);
        Ok(moved)
    }

    fn write_records(
        &mut self,
        given: Given,
        file: File,
        position: u32,
        length: usize,
    ) -> Result<usize> {
        require(
            self.last_kept()?.is_writable && position.checked_add(length as u32).is_some(),
            Code::AccessDenied,
        )?;
        self.check_locks(file, None, position, length.max(1))?;
        self.catch_up(file)?;
        self.drop_read_window_of(file);
        if length == 0 {
            self.on(file.drive, |files| files.set_size(file.id, position))?;
        } else if self
            .write_file(file, position, self.dta(), length)
            .unless(Code::DiskFull)?
            .is_none()
        {
            return Ok(0);
        }
        let (now, size) = (self.timestamp(), self.on(file.drive, |files| files.size(file.id))?);
        self.last_kept()?.written = Some(now);
        given.fcb.update(&mut self.machine, |fcb| {
            (fcb.size, fcb.date, fcb.time) = (size, now.date.0, now.time.0)
        });
        Ok(length)
    }

    /// A device's records are text, which Ctrl-Z ends.
    fn move_through_device(
        &mut self,
        call: &mut Call,
        port: Port,
        writing: bool,
        length: usize,
    ) -> Result<usize> {
        if writing {
            let data = self.bytes(self.dta(), length);
            let text = data.split(|&byte| byte == CTRL_Z).next().unwrap_or(&data);
            return self.write_port(port, text, call).map(|()| length);
        }
        while call.progress.done < length {
            let at = self.dta().plus(call.progress.done);
            if self.read_what_is_waiting(port, at, 1)? == 0 || self.machine.get::<u8>(at) == CTRL_Z
            {
                break;
            }
            call.progress.done += 1;
        }
        Ok(call.progress.done)
    }
}
