//! The hook on INT 08h, which is there only while something needs the timer's ticks.

use crate::{session, tuning};
use abi::Regs;
use arch::entries::Hook;

static BIOS: Hook = Hook::unused();

pub fn install() {
    BIOS.install(0x08, tick);
}

fn tick(regs: &mut Regs) {
    tuning::tick(regs);
    session::tick(regs);
    BIOS.pass_on(regs);
}
