//! Divides extended memory between the kernel's heap and XMS.

use crate::memory::physical;
use crate::real;
use abi::Regs;
use core::ops::Range;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use talc::TalcLock;
use talc::source::Manual;

const MIB: u32 = 1024 * 1024;

#[global_allocator]
static HEAP: TalcLock<spin::Mutex<()>, Manual> = TalcLock::new(Manual);
static SIZE: AtomicUsize = AtomicUsize::new(0);

/// Extended memory, of which the heap has the first MiB so far.
pub struct Undivided {
    range: Range<u32>,
    heap_end: NonNull<u8>,
}

pub struct Division {
    pub heap_size: usize,
    /// What the heap has besides, at the top of memory.
    pub reserve: usize,
    pub xms: Range<u32>,
}

pub fn create(start: u32) -> Option<Undivided> {
    let end = Some(end_of_memory()).filter(|&end| end >= start + MIB)?;
    // SAFETY: the BIOS says that this is memory, and it lies past all that was loaded.
    let heap_end = unsafe { HEAP.lock().claim(physical(start), MIB as usize)? };
    Some(Undivided { range: start..end, heap_end })
}

impl Undivided {
    /// Gives the heap so many MiB at the top, and an eighth of the rest, but 1 to 32 MiB. XMS thus
    /// starts low enough for programs with 24-bit addresses, however large the reserve is.
    pub fn divide(self, reserved_mib: u32) -> Division {
        let Range { start, end } = self.range;
        let reserve = (reserved_mib * MIB).min((end - start).saturating_sub(2 * MIB));
        let top = end - reserve;
        let size = ((top - start) / 8).clamp(MIB, 32 * MIB).next_multiple_of(4096);
        let mut heap = HEAP.lock();
        // SAFETY: both parts lie in the memory that `create` found, and nothing has used them.
        unsafe {
            heap.extend(self.heap_end, physical(start + size));
            heap.claim(physical(top), reserve as usize);
        }
        SIZE.store(size as usize, Relaxed);
        Division { heap_size: size as usize, reserve: reserve as usize, xms: start + size..top }
    }
}

/// Without the reserve.
pub fn size() -> usize {
    SIZE.load(Relaxed)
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
