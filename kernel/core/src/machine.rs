//! The PC, as `int21` sees it.

use crate::clock::CALENDAR;
use crate::console::CONSOLE;
use crate::platform::Platform;
use crate::pools::pools;
use crate::{disks, idle, power, tuning};
use abi::tables::ProgramFile;
use abi::{FarPtr, Memory, Regs, Segment};
use alloc::boxed::Box;
use arch::{Board, Global, RealMemory, a20, heap, real};
use core::cell::Cell;
use drivers::RamDisk;
use fat::format::{self, Choices, Identity};
use fat::partition::Extent;
use int21::{BuiltIn, Clock, Device};
use int21::{CharacterDevices, HighMemory, Power, Processor, Storage, Timekeeper, Tuning};
use services::ports::{self, Printer, Serial};
use vfs::{BlockDevice, CodePage, FileSystem, Lba};

/// The cache for an installed driver's disk, which is most often memory itself.
const DRIVER_CACHE: usize = 64 * 1024;

/// For each serial port, the byte that was taken from the chip to be looked at.
static PEEKED: Global<[Cell<Option<u8>>; 4]> = Global::new([const { Cell::new(None) }; 4]);

#[derive(Clone, Copy)]
pub struct DosMachine;

impl Memory for DosMachine {
    #[inline(always)]
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        RealMemory.read(at, buffer);
    }

    #[inline(always)]
    fn write(&mut self, at: FarPtr, data: &[u8]) {
        RealMemory.write(at, data);
    }
}

impl Processor for DosMachine {
    fn lend<R>(&mut self, at: FarPtr, length: usize, use_it: impl FnOnce(&mut [u8]) -> R) -> R {
        RealMemory.lend(at, length, use_it)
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
        if on { a20::set(true) } else { a20::pause() }
    }
}

impl Tuning for DosMachine {
    fn largest_tuned_program(&self) -> usize {
        // Looking into a program takes a few times its size.
        if tuning::is_on() { heap::size() / 16 } else { 0 }
    }

    fn padding(&self, file: &ProgramFile, psp: Segment, most: u16) -> u16 {
        tcg::padding(file, psp, most)
    }

    fn write_program(&mut self, at: Segment, image: &[u8], end: Segment) {
        tuning::write_program(at, image, end);
    }

    #[inline]
    fn expect_new_contents(&mut self, at: FarPtr, length: usize) {
        tuning::expect_new_contents(at, length);
    }
}

impl Timekeeper for DosMachine {
    fn now(&mut self) -> Clock {
        CALENDAR.now()
    }

    fn set_clock(&mut self, to: Clock) {
        CALENDAR.set(to);
    }

    fn is_steady(&self) -> bool {
        idle::has_seen_enough()
    }
}

impl CharacterDevices for DosMachine {
    fn with_device<R>(&mut self, which: BuiltIn, use_it: impl FnOnce(&mut dyn Device) -> R) -> R {
        match which {
            BuiltIn::Console => use_it(&mut &*CONSOLE),
            BuiltIn::Serial(index) => {
                let address = ports::serial_address(&RealMemory, index);
                use_it(&mut Serial::new(Board, address, &PEEKED[usize::from(index)]))
            }
            BuiltIn::Printer(index) => use_it(&mut Printer { pc: Platform, index }),
        }
    }

    fn set_code_page(&mut self, code_page: CodePage) {
        CONSOLE.set_code_page(code_page);
    }
}

impl HighMemory for DosMachine {
    fn take_high(&mut self, bytes: u16) -> Option<FarPtr> {
        pools().take_high(bytes)
    }

    fn free_high(&self) -> (FarPtr, u16) {
        pools().high_free()
    }
}

impl Storage for DosMachine {
    fn mount(&mut self, disk: Box<dyn BlockDevice>) -> Box<dyn FileSystem> {
        Box::new(fat::Volume::new(disk, DRIVER_CACHE))
    }

    fn volume_in_memory(&mut self) -> Option<Box<dyn FileSystem>> {
        let mut disk = RamDisk::new(heap::size() / 4)?;
        let extent = Extent { start: Lba(0), sectors: disk.sectors() };
        let layout = format::plan(extent, Choices::default()).ok()?;
        format::write(&mut disk, &layout, &Identity::default()).ok()?;
        Some(self.mount(Box::new(disk)))
    }

    fn driver_name(&self, bios_drive: u8) -> &'static str {
        disks::driver_name(bios_drive)
    }
}

impl Power for DosMachine {
    fn shut_down(&mut self, restart: bool) {
        if restart {
            arch::power::restart()
        }
        power::turn_off()
    }
}
