//! The one DOS, and the way to it.

use crate::machine::DosMachine;
use crate::pools::pools;
use crate::{idle, tuning};
use abi::{FarPtr, Memory, Regs, Segment};
use alloc::boxed::Box;
use arch::{Global, RealMemory, a20};
use core::cell::Cell;
use int21::{Activity, Code, Config, Entry, Letter, Stubs, System};

/// Where the BIOS says how many KiB of conventional memory there are.
const MEMORY_SIZE: FarPtr = FarPtr::new(0x40, 0x13);

static SYSTEM: Global<Cell<Option<&System<DosMachine>>>> = Global::new(Cell::new(None));

fn system() -> Option<&'static System<DosMachine>> {
    SYSTEM.get()
}

/// Starts DOS, which takes all the conventional memory that is left.
pub fn start(
    stubs: Stubs,
    config: &Config,
    boot_drive: Letter,
) -> Result<&'static System<DosMachine>, Code> {
    let memory = pools().low_end()..Segment(RealMemory.get::<u16>(MEMORY_SIZE).min(640) * 64);
    let system: &'static System<DosMachine> =
        Box::leak(Box::new(System::new(DosMachine, stubs, memory, config, boot_drive)?));
    SYSTEM.set(Some(system));
    Ok(system)
}

pub fn serve(entry: Entry, regs: &mut Regs) {
    a20::end_pause();
    match system().map(|system| system.serve(entry, regs)) {
        Some(Activity::Working) => {
            idle::worked();
            // A call that waits starts again after each interrupt.
            if entry != Entry::AfterWait {
                tuning::sweep_if_due();
            }
        }
        Some(Activity::Polling) => idle::polled_bios(regs),
        Some(Activity::Yielding) => idle::rest(),
        Some(Activity::Unknown) | None => {}
    }
}

/// Puts on a BIOS drive what DOS holds for it. While DOS is busy, the caller is its own driver.
pub fn write_back(bios_drive: u8) {
    if let Some(mut dos) = system().and_then(System::dos) {
        dos.write_back(bios_drive);
    }
}

/// Puts what was written to open files on the disks, unless DOS is busy.
pub fn commit_files() {
    if let Some(mut dos) = system().and_then(System::dos) {
        dos.commit_files();
    }
}

/// Has DOS forget what it has read from a BIOS drive.
pub fn invalidate(bios_drive: u8) {
    if let Some(mut dos) = system().and_then(System::dos) {
        dos.invalidate(bios_drive);
    }
}
