//! The PC, as `int21` sees it.

use crate::memory::{self, RealMemory};
use crate::{clock, console, entries, heap, host, pools, ports, power, real, storage};
use abi::{FarPtr, Memory, Regs};
use alloc::boxed::Box;
use int21::{BuiltIn, Clock, Device};
use int21::{CharacterDevices, HighMemory, Power, Processor, Storage, Timekeeper};
use vfs::{BlockDevice, CodePage, FileSystem};

/// The cache for an installed driver's disk, which is most often memory itself.
const DRIVER_CACHE: usize = 64 * 1024;

#[derive(Clone, Copy)]
pub struct Pc;

impl Memory for Pc {
    #[inline(always)]
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        RealMemory.read(at, buffer);
    }

    #[inline(always)]
    fn write(&mut self, at: FarPtr, data: &[u8]) {
        RealMemory.write(at, data);
    }
}

impl Processor for Pc {
    fn lend<R>(&mut self, at: FarPtr, length: usize, use_it: impl FnOnce(&mut [u8]) -> R) -> R {
        memory::lend(at, length, use_it)
    }

    fn call_far(&mut self, target: FarPtr, regs: &mut Regs) {
        real::call_far(target, regs);
    }

    fn interrupt(&mut self, vector: u8, regs: &mut Regs) {
        real::interrupt(vector, regs);
    }

    fn halt(&mut self) {
        real::halt();
    }

    fn start_with_a20(&mut self, on: bool) {
        if on { entries::set_caller_a20(true) } else { entries::pause_a20() }
    }
}

impl Timekeeper for Pc {
    fn now(&mut self) -> Clock {
        clock::now()
    }

    fn set_clock(&mut self, to: Clock) {
        clock::set(to);
    }
}

impl CharacterDevices for Pc {
    fn with_device<R>(&mut self, which: BuiltIn, use_it: impl FnOnce(&mut dyn Device) -> R) -> R {
        match which {
            BuiltIn::Console => use_it(&mut console::Console),
            BuiltIn::Serial(index) => use_it(&mut ports::Serial(index)),
            BuiltIn::Printer(index) => use_it(&mut ports::Printer(index)),
        }
    }

    fn set_code_page(&mut self, code_page: CodePage) {
        console::set_code_page(code_page);
    }
}

impl HighMemory for Pc {
    fn take_high(&mut self, bytes: u16) -> Option<FarPtr> {
        pools::take_high(bytes)
    }

    fn free_high(&self) -> (FarPtr, u16) {
        pools::high_free()
    }
}

impl Storage for Pc {
    fn mount(&mut self, disk: Box<dyn BlockDevice>) -> Box<dyn FileSystem> {
        Box::new(fat::Volume::new(disk, DRIVER_CACHE))
    }

    fn volume_in_memory(&mut self) -> Option<Box<dyn FileSystem>> {
        Some(self.mount(Box::new(storage::MemoryDisk::formatted(heap::size() / 4)?)))
    }

    fn driver_name(&self, bios_drive: u8) -> &'static str {
        storage::driver_name(bios_drive)
    }
}

impl Power for Pc {
    fn shut_down(&mut self, restart: bool) {
        if restart {
            power::restart()
        }
        host::shut_down();
        power::turn_off()
    }
}
