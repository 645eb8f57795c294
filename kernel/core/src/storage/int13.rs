//! The hook on INT 13h, which keeps a program's own disk calls coherent with the kernel's caches
//! and drivers.

use super::Pc;
use super::shared::{DRIVES, Shared};
use crate::memory::RealMemory;
use crate::{dos, entries, real};
use abi::{FarPtr, Regs};
use drivers::bios::service::{self, Action};
use spin::Mutex;

static BIOS: Mutex<FarPtr> = Mutex::new(FarPtr::NULL);

pub fn install() {
    *BIOS.lock() = entries::hook(0x13, serve);
}

fn serve(regs: &mut Regs) {
    let (bios, drive, action) = (*BIOS.lock(), regs.dl(), Action::of(regs));
    if Pc.is_in_bios() || action == Action::Other {
        return regs.enter_handler(&mut RealMemory, bios);
    }
    if DRIVES.is_locked() {
        return service::refuse(regs, &mut RealMemory);
    }
    if action != Action::Control {
        dos::write_back(drive);
    }
    if !serve_lost_drive(regs) {
        hand_over(drive, action);
        real::forward(bios, regs);
    }
    if action == Action::Write {
        dos::invalidate(drive);
    }
}

/// Says whether the call was for a drive that the BIOS has lost, and so has been answered.
fn serve_lost_drive(regs: &mut Regs) -> bool {
    let served = Shared(regs.dl()).with(|drive| {
        drive.is_lost_to_bios().then(|| service::serve(drive, regs, &mut RealMemory))
    });
    matches!(served, Ok(Some(())))
}

/// A reset of any drive resets the floppy controller, and so concerns them all.
fn hand_over(number: u8, action: Action) {
    for drive in DRIVES.lock().iter_mut() {
        if drive.number() == number || action == Action::Control {
            drive.hand_over();
        }
    }
}
