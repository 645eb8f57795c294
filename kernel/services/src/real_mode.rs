//! What every service needs of the machine.

use abi::{FarPtr, Memory, Regs};

/// Real mode's memory, and running its code. A copy is the same machine.
pub trait RealMode: Memory + Copy + 'static {
    fn interrupt(self, vector: u8, regs: &mut Regs);

    fn call_far(self, target: FarPtr, regs: &mut Regs);

    /// Sleeps until an interrupt has been served.
    fn halt(self);

    /// Lets the interrupts that are due be served.
    fn breathe(self);

    /// The same machine, to write to.
    #[inline(always)]
    fn memory(self) -> Self {
        self
    }

    #[inline(always)]
    fn vector(self, number: u8) -> FarPtr {
        self.get(FarPtr::vector(number))
    }
}
