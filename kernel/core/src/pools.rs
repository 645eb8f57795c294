//! Real-mode memory for the kernel's own use.

use abi::{FarPtr, Segment};
use memory::Pools;
use spin::Mutex;

static POOLS: Mutex<Pools> = Mutex::new(Pools::new(Segment(0)));

pub fn create() {
    *POOLS.lock() = Pools::new(crate::resident::end_of_low_code());
}

pub fn take_low(bytes: u16) -> Segment {
    POOLS.lock().take_low(bytes)
}

pub fn low_end() -> Segment {
    POOLS.lock().low_end()
}

pub fn take_high(bytes: u16) -> Option<FarPtr> {
    POOLS.lock().take_high(bytes)
}

pub fn high_free() -> (FarPtr, u16) {
    POOLS.lock().high_free()
}
