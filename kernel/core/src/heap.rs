//! Divides extended memory between the kernel's heap and XMS.

use crate::memory::physical;
use crate::real;
use abi::Regs;
use core::ops::Range;
use talc::TalcLock;
use talc::source::Manual;

const MIB: u32 = 1024 * 1024;

#[global_allocator]
static HEAP: TalcLock<spin::Mutex<()>, Manual> = TalcLock::new(Manual);

pub struct Division {
    pub heap_size: usize,
    pub xms: Range<u32>,
}

/// Makes a heap of an eighth of the memory from `start` on, but 1 to 32 MiB.
pub fn create(start: u32) -> Option<Division> {
    let end = end_of_memory();
    let size = (end.checked_sub(start)? / 8).clamp(MIB, 32 * MIB).next_multiple_of(4096);
    if start + size > end {
        return None;
    }
    // SAFETY: the BIOS says that this is memory, and it lies past all that was loaded.
    unsafe { HEAP.lock().claim(physical(start), size as usize)? };
    Some(Division { heap_size: size as usize, xms: start + size..end })
}

/// The end of the unbroken memory that starts at 1 MiB.
fn end_of_memory() -> u32 {
    const KIB_BELOW_16_MIB: u16 = 15 * 1024;
    let mut regs = Regs::with_ax(0xE801);
    real::interrupt(0x15, &mut regs);
    // Some BIOSes answer in AX and BX, others in CX and DX.
    let (kib, blocks) =
        if regs.cx() == 0 { (regs.ax(), regs.bx()) } else { (regs.cx(), regs.dx()) };
    match kib {
        _ if regs.carry() => {}
        KIB_BELOW_16_MIB => return (16 * MIB).saturating_add(u32::from(blocks) << 16),
        1..KIB_BELOW_16_MIB => return MIB + u32::from(kib) * 1024,
        _ => {}
    }
    let mut regs = Regs::with_ax(0x8800);
    real::interrupt(0x15, &mut regs);
    MIB + u32::from(regs.ax()) * 1024
}
