//! The real-mode stub as the 32-bit side sees it, and the way to real-mode memory.

use crate::{RealDos, entries, failure, real};
use abi::map::runtime_stub;
use abi::{FarPtr, Memory, Regs, Segment};
use core::arch::global_asm;
use core::sync::atomic::{AtomicU16, AtomicU32, Ordering::Relaxed};
use gate::{Gate, offset};

/// Room for a path and what a search finds.
pub const SCRATCH_SIZE: usize = 592;
/// For DOS, the BIOS and the interrupts that come during a call.
pub const STACK_SIZE: usize = 512;
const PSP_SIZE: u16 = 0x100;

global_asm!(
    include_str!("../../../boot/lz/src/unpack.S"),
    include_str!("../../../kernel/arch/src/a20/switch.S"),
    include_str!("stub.S"),
    CODE_16 = const gate::CODE_16,
    DATA_16 = const gate::DATA_16,
    CODE_32 = const gate::CODE_32,
    DATA_32 = const gate::DATA_32,
    ENTRIES = const entries::COUNT,
    ENTRY_SIZE = const entries::SIZE,
    FAILED = const failure::EXIT_CODE,
    PSP_TERMINATE = const core::mem::offset_of!(abi::tables::Psp, exit_vectors),
    RETURNED = const real::RETURNED,
    STACK_SIZE = const STACK_SIZE,
    XMS_BLOCKS = const runtime_stub::XMS_BLOCKS,
    XMS_HANDLES_AT = const runtime_stub::XMS_HANDLES - PSP_SIZE,
    ENTRIES_AT = const runtime_stub::ENTRIES - PSP_SIZE,
    options(att_syntax),
);

static PSP: AtomicU16 = AtomicU16::new(0);
static IMAGE_BASE: AtomicU32 = AtomicU32::new(0);

/// Takes over from the loader, so that the gate leads to [`Gate::run`]'s caller from now on.
pub fn adopt(stub_base: u32, image_base: u32) {
    unsafe extern "C" {
        static gate_arrive: u8;
    }
    PSP.store((stub_base / 16) as u16, Relaxed);
    IMAGE_BASE.store(image_base, Relaxed);
    let target = psp().at(offset!(gate_protected_target));
    LowMemory.put(target, &raw const gate_arrive as u32);
    LowMemory.put(target.plus(size_of::<u32>()), gate::CODE_32);
}

/// Clears the loaded file, all but the stub, and gives it back to DOS.
pub fn shrink() {
    let (kept, mcb) = ((stack().offset + STACK_SIZE as u16).div_ceil(16), psp().minus(1).mcb());
    if mcb.owner().get(&LowMemory) == psp() {
        let bytes = usize::from(mcb.paragraphs().get(&LowMemory).saturating_sub(kept)) * 16;
        // SAFETY: the block is this program's, and the image and its heap lie outside it.
        unsafe { pointer(psp().plus(kept).at(0).linear()).write_bytes(0, bytes) }
    }
    let mut regs = Regs { es: psp().0, ..Regs::with_ax(0x4A00) };
    regs.set_bx(kept);
    // If DOS refuses, the program merely stays large.
    let _ = RealDos.insist(&mut regs);
}

/// The stub's segment.
pub fn psp() -> Segment {
    Segment(PSP.load(Relaxed))
}

pub fn gate() -> Gate {
    Gate { segment: psp(), image_base: IMAGE_BASE.load(Relaxed) }
}

pub fn scratch() -> FarPtr {
    psp().at(offset!(stub_scratch))
}

/// The stack's lowest address.
pub fn stack() -> FarPtr {
    scratch().plus(SCRATCH_SIZE)
}

/// A linear address as this program's code must spell it. Segments wrap round at 4 GiB.
pub fn pointer(linear: u32) -> *mut u8 {
    core::ptr::with_exposed_provenance_mut(linear.wrapping_sub(gate().image_base) as usize)
}

/// The memory that real mode reaches.
pub struct LowMemory;

impl LowMemory {
    /// Writes a byte unless it is there already.
    pub fn change(self, at: FarPtr, byte: u8) {
        let place = pointer(at.linear());
        // SAFETY: as for reading and writing. Volatile keeps the compiler from dropping the test.
        unsafe {
            if place.read_volatile() != byte {
                place.write_volatile(byte);
            }
        }
    }
}

impl Memory for LowMemory {
    #[inline(never)]
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        // SAFETY: there is no paging, and nothing else runs while this does.
        unsafe { buffer.as_mut_ptr().copy_from(pointer(at.linear()), buffer.len()) }
    }

    #[inline(never)]
    fn write(&mut self, at: FarPtr, data: &[u8]) {
        // SAFETY: as for reading. Like any DOS program, this one is trusted with all memory.
        unsafe { data.as_ptr().copy_to(pointer(at.linear()), data.len()) }
    }
}
