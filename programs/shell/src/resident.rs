//! What programs see of the shell while they run: its PSP, and INT 2Eh.

use crate::Signals;
use crate::shell::Shell;
use crate::syntax::words::split_where;
use dos::{Dos, FarPtr, Memory, Regs, Segment};

/// The vectors of INT 22h, 23h and 24h that DOS restores when the program ends, and its parent.
const PSP_LINEAGE: u16 = 0x0A;
const PSP_PARENT: u16 = 0x16;
/// SS:SP at the last DOS call, by which DOS comes back from a child.
const PSP_STACK: u16 = 0x2E;
const SET_DTA: u16 = 0x1A00;
const GET_DTA: u16 = 0x2F00;
const SET_PSP: u16 = 0x5000;
const GET_PSP: u16 = 0x5100;

/// What the PSP said before [`become_own_parent`].
pub struct Lineage([u8; 14]);

/// Programs find the shell, and so the master environment, as the PSP that is its own parent. DOS
/// never ends such a process, but continues it at INT 22h. The three vectors must be hooked by now.
pub fn become_own_parent(dos: &impl Dos) -> Lineage {
    let mut memory = dos.memory();
    let lineage = Lineage(memory.get(dos.psp().at(PSP_LINEAGE)));
    let vectors: [FarPtr; 3] = memory.get(FarPtr::vector(0x22));
    memory.put(dos.psp().at(PSP_LINEAGE), vectors);
    memory.put(dos.psp().at(PSP_PARENT), dos.psp().0);
    lineage
}

impl Lineage {
    pub fn restore(self, dos: &impl Dos) {
        dos.write_memory(dos.psp().at(PSP_LINEAGE), &self.0);
    }
}

/// Whether an interrupt vector leads to no handler, as that of INT 2Eh does before the first shell.
pub fn is_unserved(dos: &impl Dos, handler: FarPtr) -> bool {
    const IRET: u8 = 0xCF;
    handler == FarPtr::NULL || dos.memory().get::<u8>(handler) == IRET
}

fn call(dos: &impl Dos, mut regs: Regs) -> Regs {
    dos.interrupt(0x21, &mut regs);
    regs
}

pub(crate) fn current_psp(dos: &impl Dos) -> Segment {
    Segment(call(dos, Regs::with_ax(GET_PSP)).bx())
}

/// INT 2Eh: runs the line at `tail`, which is laid out as a command tail, with the master
/// environment. Returns the exit code.
pub fn run_for_program(dos: &impl Dos, signals: &Signals, tail: FarPtr) -> u8 {
    let text: [u8; 255] = dos.memory().get(tail.plus(1));
    let line = split_where(&text, |byte| byte == b'\r' || byte == 0).0;
    let switch_to = |psp: Segment| call(dos, Regs { ebx: psp.0.into(), ..Regs::with_ax(SET_PSP) });
    let stack: FarPtr = dos.memory().get(dos.psp().at(PSP_STACK));
    let (caller, dta) = (current_psp(dos), call(dos, Regs::with_ax(GET_DTA)));
    switch_to(dos.psp());

    let mut shell = Shell::new(dos, signals);
    shell.single_line = true;
    shell.run_to_end(line);

    switch_to(caller);
    call(dos, Regs { ds: dta.es, edx: dta.ebx, ..Regs::with_ax(SET_DTA) });
    dos.memory().put(dos.psp().at(PSP_STACK), stack);
    shell.exit.unwrap_or(shell.errorlevel)
}
