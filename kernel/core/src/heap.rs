//! The kernel's heap.

use crate::memory::physical;
use crate::real;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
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

pub fn create(start: u32) -> Option<YoungHeap> {
    let memory = Undivided::find(Physical(start), |regs| real::interrupt(0x15, regs))?;
    let first = memory.first_heap();
    // SAFETY: the BIOS says that this is memory, and it lies past all that was loaded.
    let end = unsafe { HEAP.lock().claim(physical(first.start.0), first.bytes)? };
    Some(YoungHeap { memory, end })
}

impl YoungHeap {
    /// Gives the heap its full size, and a reserve of so many MiB.
    pub fn grow(self, reserved_mib: u32) -> Division {
        let division @ Division { heap: lower, reserve, .. } = self.memory.divide(reserved_mib);
        let mut heap = HEAP.lock();
        // SAFETY: both parts lie in the memory that `create` found, and nothing has used them.
        unsafe {
            heap.extend(self.end, physical(lower.end().0));
            heap.claim(physical(reserve.start.0), reserve.bytes);
        }
        SIZE.store(lower.bytes, Relaxed);
        division
    }
}

/// Without the reserve.
pub fn size() -> usize {
    SIZE.load(Relaxed)
}
