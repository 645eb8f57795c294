//! The machine, as the services see it.

use abi::{FarPtr, Memory, Regs};
use arch::{RealMemory, real};
use services::RealMode;

#[derive(Clone, Copy)]
pub struct Platform;

impl Memory for Platform {
    #[inline(always)]
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        RealMemory.read(at, buffer);
    }

    #[inline(always)]
    fn write(&mut self, at: FarPtr, data: &[u8]) {
        RealMemory.write(at, data);
    }
}

impl RealMode for Platform {
    fn interrupt(self, vector: u8, regs: &mut Regs) {
        real::interrupt(vector, regs);
    }

    fn call_far(self, target: FarPtr, regs: &mut Regs) {
        real::call_far(target, regs);
    }

    fn halt(self) {
        real::halt();
    }

    fn breathe(self) {
        real::breathe();
    }
}
