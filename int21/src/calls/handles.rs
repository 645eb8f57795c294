//! Calls on a handle that move no data.

use crate::calls::Call;
use crate::dos::Dos;
use crate::error::{Code, Result, ResultExt, require};
use crate::machine::Machine;
use crate::open_files::{File, Handle, Target};
use crate::sharing::Lock;
use abi::arena;
use abi::tables::UNUSED_HANDLE;
use vfs::{Date, Time};

const FIRST_HANDLES: u16 = 20;

impl<M: Machine> Dos<M> {
    /// 3Eh.
    pub(crate) fn close(&mut self, call: &mut Call) -> Result<()> {
        self.close_handle(Handle(call.bx()), call.progress.giving_up)
    }

    /// 42h. A position before the start is no error until it is used.
    pub(crate) fn seek(&mut self, call: &mut Call) -> Result<()> {
        let opened = self.opened(Handle(call.bx()))?;
        let origin = match (call.al(), opened.target) {
            (3.., _) => return Err(Code::InvalidFunction.into()),
            (0, _) => 0,
            (2, Target::File(file)) => {
                self.catch_up(file)?;
                self.on(file.drive, |files| files.size(file.id))?
            }
            (2, _) if !self.is_pipe(opened) => 0,
            _ => opened.entry.position().get(&self.machine),
        };
        let position = origin.wrapping_add(call.cx_dx());
        opened.entry.position().set(&mut self.machine, position);
        call.set_dx_ax(position);
        Ok(())
    }

    /// 45h.
    pub(crate) fn duplicate(&mut self, call: &mut Call) -> Result<()> {
        let (copy, opened) = (self.free_handle()?, self.opened(Handle(call.bx()))?);
        self.share_entry(opened, self.handle_slot(copy)?);
        call.set_ax(copy.0);
        Ok(())
    }

    /// 46h: makes handle CX another for the file of handle BX.
    pub(crate) fn redirect(&mut self, call: &mut Call) -> Result<()> {
        let (original, copy) = (Handle(call.bx()), Handle(call.cx()));
        let (opened, slot) = (self.opened(original)?, self.handle_slot(copy)?);
        if original != copy {
            self.close_handle(copy, false).unless(Code::InvalidHandle)?;
            self.share_entry(opened, slot);
        }
        Ok(())
    }

    /// 57h.
    pub(crate) fn file_times(&mut self, call: &mut Call) -> Result<()> {
        require(matches!(call.al(), 0 | 1 | 4..=7), Code::InvalidFunction)?;
        let opened = self.opened(Handle(call.bx()))?;
        let entry = opened.entry;
        match (call.al(), opened.target) {
            (0, _) => {
                call.set_cx(entry.time().get(&self.machine));
                call.set_dx(entry.date().get(&self.machine));
            }
            (1, target) => {
                entry.time().set(&mut self.machine, call.cx());
                entry.date().set(&mut self.machine, call.dx());
                if matches!(target, Target::File(_)) {
                    self.note_change(opened, true);
                }
            }
            (_, Target::File(file)) => self.other_times(call, file)?,
            _ => return Err(Code::InvalidFunction.into()),
        }
        Ok(())
    }

    /// 5704h to 5707h: gets and sets the date of access and the time of creation.
    fn other_times(&mut self, call: &mut Call, file: File) -> Result<()> {
        let mut metadata = self.on(file.drive, |files| files.file_metadata(file.id))?;
        match call.al() {
            4 => {
                call.set_cx(0);
                call.set_dx(metadata.accessed.0);
            }
            5 => metadata.accessed = Date(call.dx()),
            6 => {
                call.set_cx(metadata.created.time.0);
                call.set_dx(metadata.created.date.0);
                call.set_si(0);
            }
            _ => {
                (metadata.created.date, metadata.created.time) = (Date(call.dx()), Time(call.cx()))
            }
        }
        let sets = call.al() % 2 == 1;
        if sets {
            self.on(file.drive, |files| files.commit(file.id, Some(metadata)))
        } else {
            Ok(())
        }
    }

    /// 5Ch: locks or unlocks SI:DI bytes at CX:DX.
    pub(crate) fn lock(&mut self, call: &mut Call) -> Result<()> {
        require(call.al() <= 1, Code::InvalidFunction)?;
        let (opened, file) = self.file_of(Handle(call.bx()))?;
        let (start, length) =
            (u64::from(call.cx_dx()), u64::from(call.si()) << 16 | u64::from(call.di()));
        let lock =
            Lock { file, index: opened.index, owner: self.process(), bytes: start..start + length };
        if call.al() == 0 { self.add_lock(lock) } else { self.remove_lock(&lock) }
    }

    /// 67h: a table of more than 20 handles gets a memory block of its own.
    pub(crate) fn set_handle_count(&mut self, call: &mut Call) -> Result<()> {
        require(call.bx() != u16::MAX, Code::InvalidFunction)?;
        let (psp, count) = (self.process().psp(), call.bx().max(FIRST_HANDLES));
        let (old, old_count) =
            (psp.handles().get(&self.machine), psp.handle_count().get(&self.machine));
        if count == old_count {
            return Ok(());
        }
        let mut table = self.bytes(old, old_count.into());
        require(
            table.iter().skip(count.into()).all(|&index| index == UNUSED_HANDLE),
            Code::TooManyOpenFiles,
        )?;
        table.resize(count.into(), UNUSED_HANDLE);
        let new = match count {
            FIRST_HANDLES => psp.first_handles().pointer(),
            _ => self.allocate_block(count.div_ceil(16))?.at(0),
        };
        self.machine.write(new, &table);
        psp.handles().set(&mut self.machine, new);
        psp.handle_count().set(&mut self.machine, count);
        if old.offset == 0 {
            // The program may have set up the old table itself, in no block.
            let _ = arena::free(&mut self.machine, abi::Segment(old.segment));
        }
        Ok(())
    }

    /// 68h and 6Ah.
    pub(crate) fn commit(&mut self, call: &mut Call) -> Result<()> {
        let opened = self.opened(Handle(call.bx()))?;
        self.commit_opened(opened)?;
        match opened.target {
            Target::File(file) => self.on(file.drive, |files| files.flush()),
            Target::Port(_) => Ok(()),
        }
    }
}
