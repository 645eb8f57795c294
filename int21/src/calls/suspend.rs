//! Calls that cannot finish now: they wait for a key, meet Ctrl-C, or meet a critical error.
//!
//! Each case runs a program's handler (INT 28h, 23h or 24h), which may call DOS and need never
//! return. So the call is given up: the caller's stack is made to look as if it had just done
//! INT 21h, and the program goes on in the handler. If that returns, the call starts again.

use super::dispatch::{dispatch, record_error, report};
use super::exit::abort;
use super::function::Traits;
use super::standard_io::echo_break;
use super::table;
use super::{Call, Progress};
use crate::dos::Dos;
use crate::error::{Code, Critical, Culprit};
use crate::guest::MemoryExt;
use crate::machine::{Machine, Stubs};
use crate::processes::How;
use crate::supervision::report_critical_error;
use abi::tables::SDA;
use abi::{FarPtr, Memory, Regs};
use alloc::vec::Vec;
use vfs::Area;

/// Handlers that never return leave their calls behind, so the oldest are forgotten.
const MOST_SUSPENDED: usize = 16;
/// What [`MemoryExt::push_registers`] puts on the stack.
const PUSHED_BYTES: u16 = 18;

struct Suspended {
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

/// The calls that have been given up for now, the latest last.
pub struct SuspendedCalls {
    stubs: Stubs,
    calls: Vec<Suspended>,
}

impl SuspendedCalls {
    pub fn new(stubs: Stubs) -> Self {
        Self { stubs, calls: Vec::new() }
    }

    /// Puts the caller's return address back on its stack, and sends it to `stub`.
    fn suspend(
        &mut self,
        memory: &mut impl Memory,
        regs: &mut Regs,
        stub: FarPtr,
        progress: Progress,
        critical: Option<Critical>,
    ) {
        regs.enter_handler(memory, stub);
        self.take(regs.stack(), stub);
        if self.calls.len() == MOST_SUSPENDED {
            self.calls.remove(0);
        }
        let progress = Progress { resumed: true, ..progress };
        self.calls.push(Suspended { stack: regs.stack(), stub, progress, critical });
    }

    fn take(&mut self, stack: FarPtr, stub: FarPtr) -> Option<Suspended> {
        let index = self.calls.iter().rposition(|call| (call.stack, call.stub) == (stack, stub))?;
        Some(self.calls.remove(index))
    }

    /// Undoes [`Self::suspend`].
    fn resume(
        &mut self,
        memory: &impl Memory,
        regs: &mut Regs,
        stub: FarPtr,
    ) -> (Progress, Option<Critical>) {
        let call = self.take(regs.stack(), stub);
        regs.leave_handler(memory);
        call.map_or_else(Default::default, |call| (call.progress, call.critical))
    }
}

fn enter_vector(dos: &mut Dos<impl Machine>, vector: u8, regs: &mut Regs) {
    let handler = dos.machine.get(FarPtr::vector(vector));
    regs.enter_handler(&mut dos.machine, handler);
}

/// Resident programs expect InDOS to be 1 during INT 28h.
pub fn wait(dos: &mut Dos<impl Machine>, regs: &mut Regs, progress: Progress) {
    SDA.in_dos().update(&mut dos.machine, |depth| *depth = depth.wrapping_add(1));
    dos.suspended.suspend(&mut dos.machine, regs, dos.suspended.stubs.wait, progress, None);
}

pub fn after_wait(dos: &mut Dos<impl Machine>, regs: &mut Regs) {
    SDA.in_dos().update(&mut dos.machine, |depth| *depth = depth.saturating_sub(1));
    let (progress, _) = dos.suspended.resume(&dos.machine, regs, dos.suspended.stubs.wait);
    dispatch(dos, regs, progress);
}

pub fn raise_break(dos: &mut Dos<impl Machine>, regs: &mut Regs) {
    echo_break(dos);
    SDA.in_dos().set(&mut dos.machine, 0);
    SDA.in_critical_error().set(&mut dos.machine, 0);
    dos.suspended.suspend(
        &mut dos.machine,
        regs,
        dos.suspended.stubs.after_break,
        Progress::default(),
        None,
    );
    regs.set_carry(false);
    enter_vector(dos, 0x23, regs);
}

/// A handler that returns with RETF leaves its flags behind, and asks with carry for the end.
pub fn after_break(dos: &mut Dos<impl Machine>, regs: &mut Regs) {
    let stack = regs.stack();
    let mut breaks =
        dos.suspended.calls.iter().filter(|call| call.stub == dos.suspended.stubs.after_break);
    let latest = breaks.rfind(|call| [stack, stack.plus(2)].contains(&call.stack));
    let used_retf = latest.is_some_and(|call| call.stack != stack);
    let wants_end = used_retf && regs.carry();
    if used_retf {
        regs.pop(&dos.machine);
    }
    dos.suspended.resume(&dos.machine, regs, dos.suspended.stubs.after_break);
    if wants_end { abort(dos, How::Break, regs) } else { dispatch(dos, regs, Progress::default()) }
}

pub fn raise_critical_error(
    dos: &mut Dos<impl Machine>,
    critical: Critical,
    regs: &mut Regs,
    call: Call,
) {
    record_error(dos, critical.code);
    if call.fails_quietly || SDA.in_critical_error().get(&dos.machine) != 0 {
        return fail(dos, critical, regs, call.progress);
    }
    report_critical_error(dos, critical);
    dos.suspended.suspend(
        &mut dos.machine,
        regs,
        dos.suspended.stubs.after_critical_error,
        call.progress,
        Some(critical),
    );
    dos.machine.push_registers(regs);
    let header = match critical.culprit {
        Culprit::Disk(drive, _) => {
            SDA.error_drive().set(&mut dos.machine, drive.0);
            dos.drives().driver_of(drive)
        }
        Culprit::Device(header) => header,
    };
    regs.set_ax(critical.description());
    regs.set_di(critical.code.for_driver().into());
    regs.set_bp(header.segment);
    regs.set_si(header.offset);
    SDA.in_dos().set(&mut dos.machine, 0);
    SDA.in_critical_error().set(&mut dos.machine, 1);
    enter_vector(dos, 0x24, regs);
}

pub fn after_critical_error(dos: &mut Dos<impl Machine>, regs: &mut Regs) {
    let answer = regs.al();
    SDA.in_critical_error().set(&mut dos.machine, 0);
    dos.machine.pop_registers(regs);
    match (
        answer,
        dos.suspended.resume(&dos.machine, regs, dos.suspended.stubs.after_critical_error),
    ) {
        (answer::ABORT, _) => abort(dos, How::CriticalError, regs),
        (answer::RETRY, (progress, _)) | (_, (progress, None)) => dispatch(dos, regs, progress),
        (answer::IGNORE, (progress, Some(critical))) if critical.may_be_ignored() => {
            ignore_errors(dos, critical, true);
            dispatch(dos, regs, Progress { ignoring: true, ..progress });
            ignore_errors(dos, critical, false);
        }
        (_, (progress, Some(critical))) => fail(dos, critical, regs, progress),
    }
}

fn ignore_errors(dos: &mut Dos<impl Machine>, critical: Critical, on: bool) {
    if let Culprit::Disk(drive, _) = critical.culprit {
        dos.volumes().ignore_data_errors(drive, on);
    }
}

fn fail<M: Machine>(dos: &mut Dos<M>, critical: Critical, regs: &mut Regs, progress: Progress) {
    let (function, original) = (&table::row::<M>(regs.ax()).function, *regs);
    if function.traits.intersects(Traits::CLOSES | Traits::ENDS) && !progress.giving_up {
        dispatch(dos, regs, Progress { giving_up: true, ..progress });
        if function.traits.contains(Traits::ENDS) {
            return;
        }
        *regs = original;
    }
    let lost_its_way = function.traits.contains(Traits::FOLLOWS_PATH) && !critical.writing;
    let code = if lost_its_way { Code::PathNotFound } else { Code::AccessDenied };
    report(dos, function, code, regs);
    record_error(dos, Code::Failed);
}

/// Where the caller's registers lie, while an INT 24h handler runs.
pub fn registers_of_failed_call(dos: &Dos<impl Machine>) -> Option<FarPtr> {
    let call = dos.suspended.calls.iter().rfind(|call| call.critical.is_some())?;
    let offset = call.stack.offset.wrapping_sub(PUSHED_BYTES);
    let is_in_handler = SDA.in_critical_error().get(&dos.machine) != 0;
    is_in_handler.then_some(FarPtr { offset, ..call.stack })
}
