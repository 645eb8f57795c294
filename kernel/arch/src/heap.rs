//! The kernel's heap.

use crate::paging::{self, address_of};
use crate::real;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use memory::{Division, Physical, Undivided};
use talc::TalcLock;
use talc::source::Manual;

#[global_allocator]
static HEAP: TalcLock<spin::Mutex<()>, Manual> = TalcLock::new(Manual);
static SIZE: AtomicUsize = AtomicUsize::new(0);

/// The heap while it has only its first part.
pub struct YoungHeap {
    memory: Undivided,
    end: NonNull<u8>,
}

fn pointer(address: Physical) -> *mut u8 {
    paging::pointer(paging::linear(address))
}

/// Starts the heap behind the kernel's image. Fails if there is too little memory, or a heap already.
pub fn create() -> Option<YoungHeap> {
    unsafe extern "C" {
        static bss_end: u8;
    }
    static EXISTS: AtomicBool = AtomicBool::new(false);
    (!EXISTS.swap(true, Relaxed)).then_some(())?;
    let start = paging::first_run(address_of(&raw const bss_end), 1).start;
    let memory = Undivided::find(start, |regs| real::interrupt(0x15, regs))?;
    let first = memory.first_heap();
    // SAFETY: the BIOS says that this is memory, and it lies past all that was loaded.
    let end = unsafe { HEAP.lock().claim(pointer(first.start), first.bytes)? };
    Some(YoungHeap { memory, end })
}

impl YoungHeap {
    /// Gives the heap its full size, and a reserve of so many MiB.
    pub fn grow(self, reserved_mib: u32) -> Division {
        let division @ Division { heap: lower, reserve, .. } = self.memory.divide(reserved_mib);
        let mut heap = HEAP.lock();
        // SAFETY: both parts lie in the memory that `create` found, and nothing has used them.
        unsafe {
            heap.extend(self.end, pointer(lower.end()));
            heap.claim(pointer(reserve.start), reserve.bytes);
        }
        SIZE.store(lower.bytes, Relaxed);
        division
    }
}

/// Without the reserve.
pub fn size() -> usize {
    SIZE.load(Relaxed)
}
