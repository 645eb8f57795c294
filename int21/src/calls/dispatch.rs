//! Picks the handler of an INT 21h call, and turns its result into registers.

use super::call::{Call, Progress};
use super::function::{Function, Traits};
use super::table;
use crate::dos::Dos;
use crate::error::{Code, Result, Stop};
use crate::machine::{Activity, Machine};
use abi::tables::SDA;
use abi::{Regs, quick};

impl<M: Machine> Dos<M> {
    pub(crate) fn dispatch(&mut self, regs: &mut Regs, progress: Progress) {
        let table::Row { function, handler } = table::row(regs.ax());
        let mut call = Call::new(function, *regs, progress);
        let described = self.tracer.map(|_| self.describe(&call));
        SDA.in_dos().update(&mut self.machine, |depth| *depth = depth.wrapping_add(1));
        let result = self.prepare(&call).and_then(|()| handler(self, &mut call));
        SDA.in_dos().update(&mut self.machine, |depth| *depth = depth.saturating_sub(1));
        self.activity = if call.polled { Activity::Polling } else { Activity::Working };
        if let Some(described) = described {
            self.trace(described, regs, &call, result);
        }
        match result {
            Ok(()) => {
                *regs = call.regs;
                function.reply.succeed(regs);
            }
            Err(Stop::Error(code)) => {
                *regs = call.regs;
                self.report(function, code, regs);
            }
            Err(Stop::Wait) => self.wait(regs, call.progress),
            Err(Stop::Break) => self.raise_break(regs),
            Err(Stop::Critical(critical)) => self.raise_critical_error(critical, regs, call),
        }
    }

    fn prepare(&mut self, call: &Call) -> Result<()> {
        self.empty_write_window();
        if !call.function.traits.contains(Traits::ANY_TIME) && !call.progress.giving_up {
            SDA.in_critical_error().set(&mut self.machine, 0);
            if SDA.break_checking().get(&self.machine) != 0 {
                self.check_for_break()?;
            }
        }
        Ok(())
    }

    /// Tells the caller of a function that it has failed.
    pub(crate) fn report(&mut self, function: &Function, code: Code, regs: &mut Regs) {
        if !function.traits.contains(Traits::UNRECORDED) {
            self.record_error(code);
            if let Some(locus) = (function.locus)(code, regs.al()) {
                SDA.error_locus().set(&mut self.machine, locus as u8);
            }
        }
        function.reply.fail(code, regs);
    }

    /// The calls of `abi::quick`, which come this far only to be traced.
    pub(crate) fn answer_quickly(&mut self, call: &mut Call) -> Result<()> {
        quick::answer(&mut self.machine, call);
        Ok(())
    }

    pub(crate) fn unknown_long_call(&mut self, _: &mut Call) -> Result<()> {
        Err(Code::UnknownCommand.into())
    }

    pub(crate) fn unknown(&mut self, call: &mut Call) -> Result<()> {
        call.set_al(0);
        Ok(())
    }
}
