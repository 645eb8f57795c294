//! Calls that cannot finish now: they wait for a key, meet Ctrl-C, or meet a critical error.
//!
//! Each case runs a program's handler (INT 28h, 23h or 24h), which may call DOS and need never
//! return. So the call is given up: the caller's stack is made to look as if it had just done
//! INT 21h, and the program goes on in the handler. If that returns, the call starts again.

use super::function::Traits;
use super::table;
use crate::calls::How;
use crate::calls::{Call, Progress};
use crate::dos::Dos;
use crate::error::{Code, Critical, Culprit};
use crate::machine::Machine;
use abi::tables::SDA;
use abi::{FarPtr, Regs};
use vfs::Area;

/// Handlers that never return leave their calls behind, so the oldest are forgotten.
const MOST_SUSPENDED: usize = 16;
/// What [`Dos::push_registers`] puts on the stack.
const PUSHED_BYTES: u16 = 18;

pub struct Suspended {
    /// SS:SP with the caller's return address on top, which tells the calls apart.
    stack: FarPtr,
    /// Where it comes back. A handler may make its own calls on the stack of the one that it serves.
    stub: FarPtr,
    progress: Progress,
    critical: Option<Critical>,
}

/// What an INT 24h handler answers in AL.
mod answer {
    pub const IGNORE: u8 = 0;
    pub const RETRY: u8 = 1;
    pub const ABORT: u8 = 2;
}

impl Critical {
    /// MS-DOS offers Ignore for a disk's data only, since a guessed FAT or directory does harm.
    fn may_be_ignored(self) -> bool {
        matches!(self.culprit, Culprit::Device(_) | Culprit::Disk(_, Area::Data))
            && self.code != Code::WrongDisk
    }

    /// AX for INT 24h.
    fn description(self) -> u16 {
        const FAIL_AND_RETRY: u8 = 0x18;
        const CHARACTER_DEVICE: u8 = 0x80;
        let (place, drive) = match self.culprit {
            // MS-DOS reads the boot sector only on its way to the FAT, and says so.
            Culprit::Disk(drive, Area::Boot) if !self.writing => ((Area::Fat as u8) << 1, drive.0),
            Culprit::Disk(drive, area) => ((area as u8) << 1, drive.0),
            Culprit::Device(_) => (CHARACTER_DEVICE, 0xFF),
        };
        let ignore = u8::from(self.may_be_ignored()) << 5;
        u16::from_le_bytes([drive, FAIL_AND_RETRY | ignore | place | u8::from(self.writing)])
    }
}

impl<M: Machine> Dos<M> {
    /// Puts the caller's return address back on its stack, and sends it to `stub`.
    fn suspend(
        &mut self,
        regs: &mut Regs,
        stub: FarPtr,
        progress: Progress,
        critical: Option<Critical>,
    ) {
        regs.enter_handler(&mut self.machine, stub);
        self.take_suspended(regs.stack(), stub);
        if self.suspended.len() == MOST_SUSPENDED {
            self.suspended.remove(0);
        }
        let progress = Progress { resumed: true, ..progress };
        self.suspended.push(Suspended { stack: regs.stack(), stub, progress, critical });
    }

    fn take_suspended(&mut self, stack: FarPtr, stub: FarPtr) -> Option<Suspended> {
        let index =
            self.suspended.iter().rposition(|call| (call.stack, call.stub) == (stack, stub))?;
        Some(self.suspended.remove(index))
    }

    /// Undoes [`Self::suspend`].
    fn resume(&mut self, regs: &mut Regs, stub: FarPtr) -> (Progress, Option<Critical>) {
        let call = self.take_suspended(regs.stack(), stub);
        regs.leave_handler(&self.machine);
        call.map_or_else(Default::default, |call| (call.progress, call.critical))
    }

    fn enter_vector(&mut self, vector: u8, regs: &mut Regs) {
        let handler = self.machine.get(FarPtr::vector(vector));
        regs.enter_handler(&mut self.machine, handler);
    }

    /// Resident programs expect InDOS to be 1 during INT 28h.
    pub(crate) fn wait(&mut self, regs: &mut Regs, progress: Progress) {
        SDA.in_dos().update(&mut self.machine, |depth| *depth = depth.wrapping_add(1));
        self.suspend(regs, self.stubs.wait, progress, None);
    }

    pub(crate) fn after_wait(&mut self, regs: &mut Regs) {
        SDA.in_dos().update(&mut self.machine, |depth| *depth = depth.saturating_sub(1));
        let (progress, _) = self.resume(regs, self.stubs.wait);
        self.dispatch(regs, progress);
    }

    pub(crate) fn raise_break(&mut self, regs: &mut Regs) {
        self.echo_break();
        SDA.in_dos().set(&mut self.machine, 0);
        SDA.in_critical_error().set(&mut self.machine, 0);
        self.suspend(regs, self.stubs.after_break, Progress::default(), None);
        regs.set_carry(false);
        self.enter_vector(0x23, regs);
    }

    /// A handler that returns with RETF leaves its flags behind, and asks with carry for the end.
    pub(crate) fn after_break(&mut self, regs: &mut Regs) {
        let stack = regs.stack();
        let mut breaks = self.suspended.iter().filter(|call| call.stub == self.stubs.after_break);
        let latest = breaks.rfind(|call| [stack, stack.plus(2)].contains(&call.stack));
        let used_retf = latest.is_some_and(|call| call.stack != stack);
        let wants_end = used_retf && regs.carry();
        if used_retf {
            regs.pop(&self.machine);
        }
        self.resume(regs, self.stubs.after_break);
        if wants_end {
            self.abort(How::Break, regs)
        } else {
            self.dispatch(regs, Progress::default())
        }
    }

    pub(crate) fn raise_critical_error(&mut self, critical: Critical, regs: &mut Regs, call: Call) {
        self.record_error(critical.code);
        if call.fails_quietly || SDA.in_critical_error().get(&self.machine) != 0 {
            return self.fail(critical, regs, call.progress);
        }
        self.report_critical_error(critical);
        self.suspend(regs, self.stubs.after_critical_error, call.progress, Some(critical));
        self.push_registers(regs);
        let header = match critical.culprit {
            Culprit::Disk(drive, _) => {
                SDA.error_drive().set(&mut self.machine, drive.0);
                self.driver_of(drive)
            }
            Culprit::Device(header) => header,
        };
        regs.set_ax(critical.description());
        regs.set_di(critical.code.for_driver().into());
        regs.set_bp(header.segment);
        regs.set_si(header.offset);
        SDA.in_dos().set(&mut self.machine, 0);
        SDA.in_critical_error().set(&mut self.machine, 1);
        self.enter_vector(0x24, regs);
    }

    pub(crate) fn after_critical_error(&mut self, regs: &mut Regs) {
        let answer = regs.al();
        SDA.in_critical_error().set(&mut self.machine, 0);
        self.pop_registers(regs);
        match (answer, self.resume(regs, self.stubs.after_critical_error)) {
            (answer::ABORT, _) => self.abort(How::CriticalError, regs),
            (answer::RETRY, (progress, _)) | (_, (progress, None)) => self.dispatch(regs, progress),
            (answer::IGNORE, (progress, Some(critical))) if critical.may_be_ignored() => {
                self.ignore_errors(critical, true);
                self.dispatch(regs, Progress { ignoring: true, ..progress });
                self.ignore_errors(critical, false);
            }
            (_, (progress, Some(critical))) => self.fail(critical, regs, progress),
        }
    }

    fn ignore_errors(&mut self, critical: Critical, on: bool) {
        if let Culprit::Disk(drive, _) = critical.culprit
            && let Ok(mounted) = self.mounted(drive)
        {
            mounted.drive.files.ignore_data_errors(on);
        }
    }

    fn fail(&mut self, critical: Critical, regs: &mut Regs, progress: Progress) {
        let (function, original) = (&table::row::<M>(regs.ax()).function, *regs);
        if function.traits.intersects(Traits::CLOSES | Traits::ENDS) && !progress.giving_up {
            self.dispatch(regs, Progress { giving_up: true, ..progress });
            if function.traits.contains(Traits::ENDS) {
                return;
            }
            *regs = original;
        }
        let lost_its_way = function.traits.contains(Traits::FOLLOWS_PATH) && !critical.writing;
        let code = if lost_its_way { Code::PathNotFound } else { Code::AccessDenied };
        self.report(function, code, regs);
        self.record_error(Code::Failed);
    }

    /// Where the caller's registers lie, while an INT 24h handler runs.
    pub(crate) fn registers_of_failed_call(&self) -> Option<FarPtr> {
        let call = self.suspended.iter().rfind(|call| call.critical.is_some())?;
        let offset = call.stack.offset.wrapping_sub(PUSHED_BYTES);
        let is_in_handler = SDA.in_critical_error().get(&self.machine) != 0;
        is_in_handler.then_some(FarPtr { offset, ..call.stack })
    }

    /// Lays the registers out as MS-DOS does on every entry, which handlers and debuggers rely on.
    pub(crate) fn push_registers(&mut self, regs: &mut Regs) {
        let r = *regs;
        for word in [r.es, r.ds, r.bp(), r.di(), r.si(), r.dx(), r.cx(), r.bx(), r.ax()] {
            regs.push(&mut self.machine, word);
        }
    }

    pub(crate) fn pop_registers(&mut self, regs: &mut Regs) {
        use Regs as R;
        for set in [R::set_ax, R::set_bx, R::set_cx, R::set_dx, R::set_si, R::set_di, R::set_bp] {
            let word = regs.pop(&self.machine);
            set(regs, word);
        }
        regs.ds = regs.pop(&self.machine);
        regs.es = regs.pop(&self.machine);
    }
}
