//! The checker in a small heap.

use fat::format::{self, Choices, Identity};
use fat::partition::Extent;
use fat::test_disk::TestDisk;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use vfs::{Error, Lba};

thread_local! {
    /// How many more bytes this thread may hold.
    static ALLOWANCE: Cell<isize> = const { Cell::new(isize::MAX / 2) };
}

struct Rationed;

#[global_allocator]
static HEAP: Rationed = Rationed;

// SAFETY: every block comes from the system's allocator, and goes back to it.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let left = ALLOWANCE.get() - layout.size() as isize;
        if left < 0 {
            return std::ptr::null_mut();
        }
        ALLOWANCE.set(left);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        ALLOWANCE.set(ALLOWANCE.get() + layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

#[test]
fn thirty_two_gib_are_checked_in_512_kib_and_less_is_a_clean_failure() {
    let extent = Extent { start: Lba(0), sectors: 64 << 20 };
    let mut disk = TestDisk::new(extent.sectors);
    let layout = format::plan(extent, Choices::default()).unwrap();
    format::write(&mut disk, &layout, &Identity::default()).unwrap();
    let mut check_in = |bytes| {
        disk.drive().log = Vec::with_capacity(10_000);
        let before = ALLOWANCE.replace(bytes);
        let result = fat::check::run(&mut disk, None);
        ALLOWANCE.set(before);
        result.map(|report| report.is_clean())
    };
    assert_eq!(check_in(512 << 10), Ok(true));
    for kib in [1, 50, 200, 330] {
        assert_eq!(check_in(kib << 10), Err(Error::OutOfMemory), "{kib} KiB");
    }
}
