//! The ways into DOS.

use crate::calls::{self, Progress};
use crate::devices;
use crate::dos::Dos;
use crate::error::Code;
use crate::locale::capital;
use crate::machine::{Activity, Machine};
use crate::pool::TablePool;
use crate::supervision::Incident;
use abi::tables::SETTINGS;
use abi::{FarPtr, Regs, quick};
use core::cell::{Cell, RefCell, RefMut};

/// Interrupts and far calls arrive with the registers that their return would leave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    DivideError,
    InvalidOpcode,
    Int20,
    Int21,
    Int25,
    Int26,
    Int27,
    Int2F,
    /// The far call at offset 5 of a PSP.
    Call5,
    CaseMap,
    /// These four are jumped to, so the stack is as the jump found it.
    DeviceRequest,
    AfterWait,
    AfterBreak,
    AfterCriticalError,
}

/// DOS, guarded against a second entry while it waits for a disk or a driver.
pub struct System<M> {
    pub(crate) machine: M,
    pub(crate) dos: RefCell<Dos<M>>,
    pub(crate) pool: TablePool<M>,
    /// Where start-up puts a path or a line for real mode to read, once it has had one.
    pub(crate) start_up_buffer: Cell<FarPtr>,
}

impl<M: Machine> System<M> {
    /// The state, unless a call is using it.
    pub fn dos(&self) -> Option<RefMut<'_, Dos<M>>> {
        self.dos.try_borrow_mut().ok()
    }

    /// What a trace calls the function that AX asks for: "unknown" if there is none.
    pub fn function_name(&self, ax: u16) -> &'static str {
        calls::row::<M>(ax).function.name
    }

    pub fn serve(&self, entry: Entry, regs: &mut Regs) -> Activity {
        let mut machine = self.machine.clone();
        let dos = self.dos();
        let is_traced = dos.is_some() && SETTINGS.tracing().get(&machine) != 0;
        if entry == Entry::Int21 && !is_traced && quick::answer(&mut machine, regs) {
            return Activity::Unknown;
        }
        match (entry, dos) {
            (Entry::DeviceRequest, dos) => {
                drop(dos);
                devices::serve_request(&mut machine, regs);
            }
            (_, Some(mut dos)) => {
                enter(&mut dos, entry, regs);
                return core::mem::take(&mut dos.activity);
            }
            (Entry::Int2F | Entry::CaseMap, None) => {}
            // MS-DOS would crash.
            (_, None) => {
                if matches!(entry, Entry::Int25 | Entry::Int26) {
                    regs.push(&mut machine, regs.flags.0);
                }
                regs.set_ax(Code::AccessDenied as u16);
                regs.set_carry(true);
            }
        }
        Activity::Unknown
    }
}

fn enter(dos: &mut Dos<impl Machine>, entry: Entry, regs: &mut Regs) {
    match entry {
        Entry::Int21 => {}
        Entry::Int20 => regs.set_ax(0),
        Entry::Int27 => {
            regs.set_ax(0x3100);
            regs.set_dx(regs.dx().div_ceil(16));
        }
        Entry::Call5 => {
            const LAST_FUNCTION: u8 = 0x24;
            regs.ip = regs.pop(&dos.machine);
            if regs.cl() > LAST_FUNCTION {
                return regs.set_al(0);
            }
            regs.set_ah(regs.cl());
        }
        Entry::DivideError => {
            return calls::abort_with(dos, "Divide overflow", Incident::DivideError, regs);
        }
        Entry::InvalidOpcode => {
            return calls::abort_with(dos, "Invalid opcode", Incident::InvalidOpcode, regs);
        }
        Entry::Int25 | Entry::Int26 => {
            return calls::absolute_transfer(dos, entry == Entry::Int26, regs);
        }
        Entry::Int2F => return calls::multiplex(dos, regs),
        Entry::CaseMap if regs.al() < 0x80 => return,
        Entry::CaseMap => return regs.set_al(capital(regs.al(), dos.locale.code_page())),
        Entry::DeviceRequest => return,
        Entry::AfterWait => return calls::after_wait(dos, regs),
        Entry::AfterBreak => return calls::after_break(dos, regs),
        Entry::AfterCriticalError => return calls::after_critical_error(dos, regs),
    }
    calls::dispatch(dos, regs, Progress::default());
}
