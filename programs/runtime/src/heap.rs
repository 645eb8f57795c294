//! The heap. It starts behind the image and grows by whole XMS blocks, or else by DOS blocks.

use crate::RealDos;
use crate::stub::{self, LowMemory};
use abi::map::runtime_stub::XMS_BLOCKS;
use abi::{FarPtr, Memory, Regs};
use core::alloc::{GlobalAlloc, Layout};
use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use dos::{Machine, Process};
use gate::offset;
use talc::base::binning::DefaultBinning;
use talc::source::Manual;

const KIB: usize = 1024;
/// Each further block is twice as large if it can be, so that few handles are needed.
const FIRST_GROWTH_KIB: usize = 128;

type Talc = talc::base::Talc<Manual, DefaultBinning>;

/// It is filled in at run time to keep it among the variables, off the pages that hold code.
struct Heap(UnsafeCell<MaybeUninit<Talc>>);

// SAFETY: there is one thread, and interrupts are off while it runs.
unsafe impl Sync for Heap {}

#[global_allocator]
static HEAP: Heap = Heap(UnsafeCell::new(MaybeUninit::uninit()));

static HAS_RUN_OUT: AtomicBool = AtomicBool::new(false);

/// Whether the latest allocation failed.
pub fn has_run_out() -> bool {
    HAS_RUN_OUT.load(Relaxed)
}

pub fn create() {
    unsafe extern "C" {
        static mut first_heap_start: u8;
        static first_heap_end: u8;
    }
    let start = &raw mut first_heap_start;
    // SAFETY: nothing has allocated yet, and the loader took this memory along with the image's.
    unsafe {
        let talc = (*HEAP.0.get()).write(Talc::new(Manual));
        talc.claim(start, (&raw const first_heap_end).addr() - start.addr());
    }
}

impl Heap {
    /// `work` must not call real mode, where a handler might allocate.
    fn with<T>(&self, work: impl FnOnce(&mut Talc) -> T) -> T {
        // SAFETY: `create` runs before anything allocates, and no two borrows overlap.
        work(unsafe { (*self.0.get()).assume_init_mut() })
    }

    #[cold]
    fn grow(&self, layout: Layout) -> Option<()> {
        let kib = (layout.size() + layout.align()).div_ceil(KIB) + 1;
        let (address, kib) = take_xms(kib).or_else(|| take_conventional(kib))?;
        // The end stays short of the block's, which may be where addresses wrap round to zero.
        // SAFETY: the block is this program's until it ends, and does not move.
        self.with(|talc| unsafe { talc.claim(stub::pointer(address), kib * KIB - 1) }).map(drop)
    }
}

// SAFETY: talc keeps the contract, and each method passes its own promises on.
unsafe impl GlobalAlloc for Heap {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        loop {
            // SAFETY: the size is not zero.
            let memory = self.with(|talc| unsafe { talc.allocate(layout) });
            if memory.is_some() || self.grow(layout).is_none() {
                HAS_RUN_OUT.store(memory.is_none(), Relaxed);
                return memory.map_or(core::ptr::null_mut(), NonNull::as_ptr);
            }
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: it came from `alloc`, with this layout.
        self.with(|talc| unsafe { talc.deallocate(memory, layout) });
    }
}

/// The address and size of a locked block of at least `kib`, which the stub will free.
fn take_xms(kib: usize) -> Option<(u32, usize)> {
    const QUERY: u8 = 0x08;
    const ALLOCATE: u8 = 0x09;
    const LOCK: u8 = 0x0C;
    let slot = |index| stub::psp().at(offset!(stub_xms_handles)).plus(index * size_of::<u16>());
    let index = (0..XMS_BLOCKS).find(|&index| LowMemory.get::<u16>(slot(index)) == 0)?;
    let largest = usize::from(xms(QUERY, 0)?.ax());
    let size = kib.max(FIRST_GROWTH_KIB << index).min(largest);
    let handle = (size >= kib).then(|| xms(ALLOCATE, size as u16))??.dx();
    LowMemory.put(slot(index), handle);
    let locked = xms(LOCK, handle)?;
    Some((u32::from(locked.dx()) << 16 | u32::from(locked.bx()), size))
}

fn xms(function: u8, dx: u16) -> Option<Regs> {
    let driver: FarPtr = LowMemory.get(stub::psp().at(offset!(stub_xms)));
    let mut regs = Regs { edx: dx.into(), ..Regs::default() };
    regs.set_ah(function);
    (driver != FarPtr::NULL).then(|| RealDos.call_far(driver, &mut regs))?;
    (regs.ax() != 0).then_some(regs)
}

fn take_conventional(kib: usize) -> Option<(u32, usize)> {
    const SMALLEST_KIB: usize = 16;
    let kib = kib.max(SMALLEST_KIB);
    let block = RealDos.allocate((kib * (KIB / 16)).try_into().ok()?).ok()?;
    Some((block.at(0).linear(), kib))
}
