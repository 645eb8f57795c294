//! Real-mode memory for the kernel's own use.

use arch::{Global, stubs};
use core::cell::{LazyCell, RefCell, RefMut};
use memory::Pools;

static POOLS: Global<LazyCell<RefCell<Pools>>> =
    Global::new(LazyCell::new(|| Pools::new(stubs::end()).into()));

pub fn pools() -> RefMut<'static, Pools> {
    POOLS.borrow_mut()
}
