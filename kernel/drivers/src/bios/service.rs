//! INT 13h as programs call it: what a call does to a disk, and its answer for a disk that the
//! BIOS has lost.

use super::call::{self, FIRST_HARD_DISK, Packet, Status};
use super::data_area::HARD_DISK_STATUS;
use crate::transfer::Chs;
use abi::{FarPtr, Memory, Regs};
use alloc::vec;
use vfs::{BlockDevice, Lba, SECTOR_SIZE};

/// A transfer fits one segment.
const MAX_SECTORS: usize = 128;

/// What a call does, as far as the kernel must care.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// It may reset the floppy controller, or use up the news of a disk change.
    Control,
    Read,
    Verify,
    /// Formatting is writing too.
    Write,
    /// Anything that leaves the sectors alone.
    Other,
}

impl Action {
    pub fn of(regs: &Regs) -> Self {
        match regs.ah() {
            call::RESET | call::DISK_CHANGE | call::SET_DISK_TYPE | call::SET_MEDIA => {
                Self::Control
            }
            call::READ | call::READ_LONG | call::READ_LBA => Self::Read,
            call::VERIFY | call::VERIFY_LBA => Self::Verify,
            call::WRITE | call::FORMAT | call::WRITE_LONG | call::WRITE_LBA => Self::Write,
            _ => Self::Other,
        }
    }
}

/// Fails a call that has interrupted the kernel's own use of a disk.
pub fn refuse(regs: &mut Regs, memory: &mut impl Memory) {
    answer(regs, memory, Status::TIMEOUT);
}

/// Answers any call but those of [`Action::Other`], which the BIOS answers from its own tables.
pub fn serve(disk: &mut dyn BlockDevice, regs: &mut Regs, memory: &mut impl Memory) {
    let result = match regs.ah() {
        call::RESET | call::FORMAT => Ok(()),
        call::READ | call::WRITE | call::VERIFY => by_chs(disk, regs, memory),
        call::READ_LBA | call::WRITE_LBA | call::VERIFY_LBA => by_lba(disk, regs, memory),
        _ => Err(Status::BAD_REQUEST),
    };
    answer(regs, memory, result.err().unwrap_or(Status::SUCCESS));
}

fn answer(regs: &mut Regs, memory: &mut impl Memory, status: Status) {
    if regs.dl() >= FIRST_HARD_DISK {
        memory.put(FarPtr::from_linear(HARD_DISK_STATUS.0), status.0);
    }
    regs.set_ah(status.0);
    regs.set_carry(status != Status::SUCCESS);
}

type Outcome = Result<(), Status>;

/// 02h, 03h and 04h. AL says how many sectors were done.
fn by_chs(disk: &mut dyn BlockDevice, regs: &mut Regs, memory: &mut impl Memory) -> Outcome {
    let start = disk.geometry().and_then(|geometry| Chs::from_regs(regs).lba(geometry));
    let start = start.filter(|_| regs.al() != 0).ok_or(Status::BAD_REQUEST);
    let (action, sectors, buffer) = (Action::of(regs), regs.al().into(), regs.es_bx());
    let result = start.and_then(|start| transfer(disk, memory, action, start, sectors, buffer));
    result.inspect_err(|_| regs.set_al(0))
}

/// 42h, 43h and 44h. The packet says how many sectors were done.
fn by_lba(disk: &mut dyn BlockDevice, regs: &Regs, memory: &mut impl Memory) -> Outcome {
    let packet: Packet = memory.get(regs.ds_si());
    let Packet { sectors, buffer, start, .. } = packet;
    let result = transfer(disk, memory, Action::of(regs), Lba(start), sectors.into(), buffer);
    result.inspect_err(|_| memory.put(regs.ds_si(), Packet { sectors: 0, ..packet }))
}

fn transfer(
    disk: &mut dyn BlockDevice,
    memory: &mut impl Memory,
    action: Action,
    start: Lba,
    sectors: usize,
    buffer: FarPtr,
) -> Outcome {
    if sectors > MAX_SECTORS {
        return Err(Status::TOO_LONG);
    }
    let mut data = vec![0; sectors * SECTOR_SIZE];
    if action == Action::Write {
        memory.read(buffer, &mut data);
        return Ok(disk.write(start, &data)?);
    }
    disk.read(start, &mut data)?;
    if action == Action::Read {
        memory.write(buffer, &data);
    }
    Ok(())
}
