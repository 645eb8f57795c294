//! INT 2Fh, the multiplex interrupt, which many services share. Each registers the values of AX
//! that it answers. A call that nobody has registered comes back untouched.

use crate::entries::{self, Handler};
use abi::Regs;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use spin::Mutex;

static HANDLERS: Mutex<Vec<(RangeInclusive<u16>, Handler)>> = Mutex::new(Vec::new());

pub fn install() {
    entries::hook(0x2F, serve);
}

/// Where two overlap, the later handler gets the call.
pub fn register(calls: RangeInclusive<u16>, handler: Handler) {
    HANDLERS.lock().push((calls, handler));
}

fn serve(regs: &mut Regs) {
    let handler = HANDLERS.lock().iter().rfind(|it| it.0.contains(&regs.ax())).map(|it| it.1);
    if let Some(handler) = handler {
        handler(regs);
    }
}
