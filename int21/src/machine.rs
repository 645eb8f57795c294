//! What DOS needs of the machine under it.

use abi::tables::ProgramFile;
use abi::{FarPtr, Memory, Regs, Segment};
use alloc::boxed::Box;
use vfs::{BlockDevice, CodePage, DeviceError, FileSystem};

/// The date and the time of day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    /// Since 1980-01-01.
    pub days: u16,
    /// Since midnight.
    pub centiseconds: u32,
}

impl Clock {
    /// From the hour, minute, second and hundredth, if there is such a time.
    pub fn new(days: u16, time: [u8; 4]) -> Option<Self> {
        let [hour, minute, second, hundredth] = time.map(u32::from);
        let centiseconds = ((hour * 60 + minute) * 60 + second) * 100 + hundredth;
        (hour < 24 && minute < 60 && second < 60 && hundredth < 100)
            .then_some(Self { days, centiseconds })
    }

    /// The hour, minute, second and hundredth.
    pub fn time_of_day(self) -> [u8; 4] {
        let seconds = self.centiseconds / 100;
        [seconds / 3600, seconds / 60 % 60, seconds % 60, self.centiseconds % 100]
            .map(|part| part as u8)
    }
}

/// What a device has for its reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Byte(u8),
    /// Nothing yet.
    Nothing,
    /// Nothing ever again.
    End,
}

/// A built-in character device. Reading never waits: DOS does the waiting, outside the kernel.
pub trait Device {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError>;

    /// The next byte, which stays where it is. A key without a character is a zero and then its
    /// scan code.
    fn peek(&mut self) -> Input;

    /// Takes the bytes that are waiting, as many as fit, and returns their count.
    fn read(&mut self, buffer: &mut [u8]) -> usize;

    /// Whether its input is data, such as a pipe's, and a pause in it is not "no key yet".
    fn is_data(&self) -> bool {
        false
    }

    /// Comes before a program's own look at the input, unlike DOS's look for Ctrl-C.
    fn listen(&mut self) {}

    /// Throws away what was typed ahead.
    fn discard_input(&mut self) {}

    fn can_write(&mut self) -> bool {
        true
    }
}

/// The character devices that the machine provides. Ports count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    Console,
    Serial(u8),
    Printer(u8),
}

/// What a call says about its program, for a machine that wants to rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Activity {
    /// It says nothing either way.
    #[default]
    Unknown,
    Working,
    /// It asked for a key that was not there, or for the time.
    Polling,
    /// It says that it has nothing to do.
    Yielding,
}

/// Real-mode code of the kernel's that DOS points programs at.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stubs {
    /// Does INT 28h, sleeps until an interrupt, and goes on to [`crate::Entry::AfterWait`].
    pub wait: FarPtr,
    /// Leads to [`crate::Entry::AfterBreak`].
    pub after_break: FarPtr,
    /// Leads to [`crate::Entry::AfterCriticalError`].
    pub after_critical_error: FarPtr,
    /// A far routine that leads to [`crate::Entry::CaseMap`].
    pub case_map: FarPtr,
    /// An offset in DOS's segment: for each built-in driver, three bytes that CALL NEAR a way to
    /// [`crate::Entry::DeviceRequest`].
    pub device_strategies: u16,
    /// The offset of a RETF there.
    pub far_return: u16,
}

/// For an emulator, whose speed depends on where code lies and on what has been there before. A
/// machine without such whims keeps the defaults.
pub trait Tuning: Memory {
    /// A program with up to so many bytes is read into the heap, for the next two.
    fn largest_tuned_program(&self) -> usize {
        0
    }

    /// By how many paragraphs, up to the most, a program should lie higher than at this PSP.
    fn padding(&self, _: &ProgramFile, _psp: Segment, _most: u16) -> u16 {
        0
    }

    /// The program has the memory up to the end.
    fn write_program(&mut self, at: Segment, image: &[u8], _end: Segment) {
        self.write(at.at(0), image);
    }

    /// A file is about to be read to here.
    fn expect_new_contents(&mut self, _: FarPtr, _length: usize) {}
}

/// Real mode: its memory, and running its code. A copy is the same machine, so that each part of
/// DOS can keep one.
pub trait Processor: Tuning + Clone + 'static {
    /// Shows `use_it` real-mode memory as a slice, which saves a large transfer a copy.
    fn lend<R>(&mut self, at: FarPtr, length: usize, use_it: impl FnOnce(&mut [u8]) -> R) -> R;

    /// Runs a real-mode routine until it returns.
    fn call_far(&mut self, target: FarPtr, regs: &mut Regs);

    fn interrupt(&mut self, vector: u8, regs: &mut Regs);

    /// Sleeps until an interrupt has been served.
    fn halt(&mut self);

    /// Lets the program that is about to run do so with A20 on, or off until its first DOS call.
    fn start_with_a20(&mut self, on: bool);
}

pub trait Timekeeper {
    fn now(&mut self) -> Clock;

    fn set_clock(&mut self, clock: Clock);

    /// Whether the time follows from the BIOS's tick count alone, and the machine need not hear of
    /// a program's further questions until that changes.
    fn is_steady(&self) -> bool;
}

/// The console, the serial ports and the printers.
pub trait CharacterDevices {
    fn with_device<R>(&mut self, which: BuiltIn, use_it: impl FnOnce(&mut dyn Device) -> R) -> R;

    fn set_code_page(&mut self, code_page: CodePage);
}

/// The free part of the HMA.
pub trait HighMemory {
    /// Takes some for good.
    fn take_high(&mut self, bytes: u16) -> Option<FarPtr>;

    /// The start and the size of what is left.
    fn free_high(&self) -> (FarPtr, u16);
}

pub trait Storage {
    /// The file system on an installed driver's disk.
    fn mount(&mut self, disk: Box<dyn BlockDevice>) -> Box<dyn FileSystem>;

    /// A new, empty volume that lasts until the machine stops, if there is memory for one.
    fn volume_in_memory(&mut self) -> Option<Box<dyn FileSystem>>;

    /// How the kernel reaches a BIOS drive.
    fn driver_name(&self, bios_drive: u8) -> &'static str;
}

pub trait Power {
    fn shut_down(&mut self, restart: bool);
}

/// The whole PC.
pub trait Machine:
    Processor + Timekeeper + CharacterDevices + HighMemory + Storage + Power
{
}

impl<M> Machine for M where
    M: Processor + Timekeeper + CharacterDevices + HighMemory + Storage + Power
{
}
