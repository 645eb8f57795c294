//! Start-up, from the first Rust code to the shell.

use crate::boot::Origin;
use crate::{failure, heap, real, resident};
use abi::Regs;

pub fn start(origin: Origin) -> ! {
    resident::install();
    let Some(memory) = heap::create(origin.loaded().end) else {
        failure::stop(format_args!("Ferrodos needs 4 MiB of memory"));
    };
    crate::entries::hook(0x60, |regs| regs.set_ax(regs.ax() + 1));
    let mut regs = Regs::with_ax(41);
    real::interrupt(0x60, &mut regs);
    real::halt();
    failure::stop(format_args!("{} {:x?} {}", memory.heap_size, memory.xms, regs.ax()))
}
