//! The ways in which a program ends.

use super::psp::INT_20;
use crate::calls::{Call, Progress};
use crate::dos::Dos;
use crate::error::{Result, Stop};
use crate::machine::Machine;
use crate::supervision::Incident;
use abi::tables::SDA;
use abi::{FarPtr, Flags, Regs, Segment, arena};

/// AH of 4Dh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    Normally = 0,
    Break = 1,
    CriticalError = 2,
    Resident = 3,
}

impl<M: Machine> Dos<M> {
    /// 00h and 4Ch.
    pub(crate) fn exit(&mut self, call: &mut Call) -> Result<()> {
        let (process, code) = (self.process(), if call.ah() == 0 { 0 } else { call.al() });
        let caller = Segment(call.code().segment);
        if call.ah() == 0 && caller != process && caller.psp().int_20().get(&self.machine) == INT_20
        {
            return self.leave_copied_psp(caller, call);
        }
        // The shell is its own parent, and keeps all that it has.
        if process.psp().parent().get(&self.machine) != process {
            self.close_everything(call.progress.giving_up)?;
            // The parent learns of a broken chain when it next allocates.
            let _ = arena::free_all(&mut self.machine, process);
        }
        self.return_to_parent(How::Normally, code, call);
        Ok(())
    }

    /// DOS 1's debuggers and menus run a program in a PSP from 26h, which never becomes current.
    /// Its end frees nothing, and only follows the terminate address there.
    fn leave_copied_psp(&mut self, psp: Segment, call: &mut Call) -> Result<()> {
        self.commit_before_leaving(call)?;
        let vectors = psp.psp().exit_vectors().get(&self.machine);
        self.machine.put(FarPtr::vector(0x22), vectors);
        SDA.ending().set(&mut self.machine, 0);
        call.jump(vectors[0]);
        Ok(())
    }

    fn commit_before_leaving(&mut self, call: &Call) -> Result<()> {
        match self.commit_everything() {
            critical @ Err(Stop::Critical(_)) if !call.progress.giving_up => critical,
            _ => Ok(()),
        }
    }

    fn close_everything(&mut self, giving_up: bool) -> Result<()> {
        for handle in self.handles() {
            if let critical @ Err(Stop::Critical(_)) = self.close_handle(handle, giving_up) {
                return critical;
            }
        }
        let process = self.process();
        self.close_own_fcbs(giving_up)?;
        self.locks.retain(|lock| lock.owner != process);
        for search in &mut self.searches {
            search.take_if(|search| search.owner == process);
        }
        Ok(())
    }

    /// 31h: the program's files stay open, but what it wrote is on the disk.
    pub(crate) fn stay_resident(&mut self, call: &mut Call) -> Result<()> {
        const LEAST_PARAGRAPHS: u16 = 6;
        self.commit_before_leaving(call)?;
        let (process, size) = (self.process(), call.dx().max(LEAST_PARAGRAPHS));
        if arena::resize(&mut self.machine, process, size, process).is_ok() {
            process.psp().memory_end().set(&mut self.machine, process.plus(size));
        }
        self.return_to_parent(How::Resident, call.al(), call);
        Ok(())
    }

    fn return_to_parent(&mut self, how: How, code: u8, regs: &mut Regs) {
        let child = self.process();
        let (parent, vectors) = (
            child.psp().parent().get(&self.machine),
            child.psp().exit_vectors().get(&self.machine),
        );
        self.machine.put(FarPtr::vector(0x22), vectors);
        SDA.psp().set(&mut self.machine, parent);
        SDA.ending().set(&mut self.machine, u16::from_le_bytes([code, how as u8]));
        SDA.in_dos().set(&mut self.machine, 0);
        self.machine.start_with_a20(true);

        // Without a saved stack, the code at the terminate address is one that loads its own.
        let saved = parent.psp().stack();
        if saved.get(&self.machine) != FarPtr::NULL && parent != child {
            *regs = Regs::default();
            regs.set_stack(saved.get(&self.machine));
            self.pop_registers(regs);
            regs.leave_handler(&self.machine);
            if let Some(index) = self.launches.iter().rposition(|launch| launch.child == child) {
                saved.set(&mut self.machine, self.launches.remove(index).earlier_stack);
            }
        }
        regs.flags = Flags::INTERRUPTS;
        regs.jump(vectors[0]);
    }

    /// Ends the current program without asking anything more of the user.
    pub(crate) fn abort(&mut self, how: How, regs: &mut Regs) {
        regs.set_ax(0x4C00);
        self.dispatch(regs, Progress { giving_up: true, ..Progress::default() });
        SDA.ending().set(&mut self.machine, (how as u16) << 8);
        SDA.in_critical_error().set(&mut self.machine, 0);
    }

    /// Ends a program that the processor has stopped.
    pub(crate) fn abort_with(
        &mut self,
        reason: &str,
        incident: fn(FarPtr) -> Incident,
        regs: &mut Regs,
    ) {
        self.report_incident(incident(regs.code()));
        let message = alloc::format!("\r\n{reason} at {:?}\r\n", regs.code());
        self.tell(self.console_port(), message.as_bytes());
        self.abort(How::Break, regs);
    }

    /// 4Dh: answers only once.
    pub(crate) fn exit_code(&mut self, call: &mut Call) -> Result<()> {
        call.set_ax(SDA.ending().update(&mut self.machine, core::mem::take));
        Ok(())
    }
}
