//! The hook on INT 13h, which keeps a program's own disk calls coherent with the kernel's caches
//! and drivers.

use crate::dos;
use crate::shared_drive::{DRIVES, SharedDrive};
use abi::Regs;
use arch::entries::Hook;
use arch::{Board, RealMemory, real};
use drivers::bios::service::{self, Action};

static BIOS: Hook = Hook::unused();

/// Does nothing on a machine where the kernel has no drive from the BIOS.
pub fn install() {
    if !DRIVES.borrow().is_empty() {
        BIOS.install(0x13, serve);
    }
}

fn serve(regs: &mut Regs) {
    let (drive, action) = (regs.dl(), Action::of(regs));
    if Board.is_in_bios() || action == Action::Other {
        return BIOS.pass_on(regs);
    }
    if DRIVES.try_borrow_mut().is_err() {
        return service::refuse(regs, &mut RealMemory);
    }
    if action != Action::Control {
        dos::write_back(drive);
    }
    if !serve_lost_drive(regs) {
        hand_over(drive, action);
        real::forward(BIOS.previous(), regs);
    }
    if action == Action::Write {
        dos::invalidate(drive);
    }
}

/// Says whether the call was for a drive that the BIOS has lost, and so has been answered.
fn serve_lost_drive(regs: &mut Regs) -> bool {
    let served = SharedDrive(regs.dl()).with(|drive| {
        drive.is_lost_to_bios().then(|| service::serve(drive, regs, &mut RealMemory))
    });
    matches!(served, Ok(Some(())))
}

/// A reset of any drive resets the floppy controller, and so concerns them all.
fn hand_over(number: u8, action: Action) {
    for drive in DRIVES.borrow_mut().iter_mut() {
        if drive.number() == number || action == Action::Control {
            drive.hand_over();
        }
    }
}
