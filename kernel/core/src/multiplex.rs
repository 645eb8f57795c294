//! INT 2Fh, the multiplex interrupt, which many services share. Each registers the values of AX
//! that it answers. A call that nobody has registered comes back untouched.

use abi::Regs;
use alloc::vec::Vec;
use arch::Global;
use arch::entries::{self, Handler};
use core::cell::RefCell;
use core::ops::RangeInclusive;

type Registration = (RangeInclusive<u16>, Handler);

static HANDLERS: Global<RefCell<Vec<Registration>>> = Global::new(RefCell::new(Vec::new()));

pub fn install() {
    entries::take(0x2F, serve);
}

/// Where two overlap, the later handler gets the call.
pub fn register(calls: RangeInclusive<u16>, handler: Handler) {
    HANDLERS.borrow_mut().push((calls, handler));
}

fn serve(regs: &mut Regs) {
    let handler = HANDLERS.borrow().iter().rfind(|it| it.0.contains(&regs.ax())).map(|it| it.1);
    if let Some(handler) = handler {
        handler(regs);
    }
}
