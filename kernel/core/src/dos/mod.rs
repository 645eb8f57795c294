//! Joins `int21` to the machine.

mod pc;
mod vectors;

pub use pc::Pc;

use crate::memory::RealMemory;
use crate::{entries, idle, pools};
use abi::{FarPtr, Memory, Regs, Segment};
use alloc::boxed::Box;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use int21::{Activity, Code, Config, Entry, Letter, System};

/// Where the BIOS says how many KiB of conventional memory there are.
const MEMORY_SIZE: FarPtr = FarPtr::new(0x40, 0x13);

static SYSTEM: AtomicPtr<System<Pc>> = AtomicPtr::new(core::ptr::null_mut());

fn system() -> Option<&'static System<Pc>> {
    // SAFETY: it is null or leaked for good, and there is one processor.
    unsafe { SYSTEM.load(Relaxed).as_ref() }
}

/// Starts DOS, which takes all the conventional memory that is left.
pub fn start(config: &Config, boot_drive: Letter) -> Result<&'static System<Pc>, Code> {
    let stubs = vectors::install();
    let memory = pools::low_end()..Segment(RealMemory.get::<u16>(MEMORY_SIZE).min(640) * 64);
    let system: &'static System<Pc> =
        Box::leak(Box::new(System::new(Pc, stubs, memory, config, boot_drive)?));
    SYSTEM.store(core::ptr::from_ref(system).cast_mut(), Relaxed);
    Ok(system)
}

fn serve(entry: Entry, regs: &mut Regs) {
    entries::end_a20_pause();
    match system().map(|system| system.serve(entry, regs)) {
        Some(Activity::Working) => idle::worked(),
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
