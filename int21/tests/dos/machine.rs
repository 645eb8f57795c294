//! A PC without a processor, and a way to make calls on it.

use abi::quick::{self, Transfer};
use abi::{FarPtr, Memory, Regs, Segment};
use fat::format::{self, Floppy, Identity};
use fat::test_disk::TestDisk;
use int21::{
    BuiltIn, Clock, Config, Device, DriveKind, Entry, Input, Letter, NewDrive, Stubs, System,
};
use int21::{CharacterDevices, HighMemory, Power, Processor, Storage, Timekeeper};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use vfs::{BlockDevice, CodePage, DeviceError, FileSystem, Layout, Timestamp};

pub const BUFFER: FarPtr = FarPtr::new(0x5000, 0);
pub const AFTER_CRITICAL_ERROR: FarPtr = FarPtr::new(0x60, 0xB00);
const CACHE: usize = 64 * 1024;

struct State {
    memory: Vec<u8>,
    console: Console,
    high_used: u16,
    padding: u16,
}

#[derive(Default)]
struct Console(VecDeque<u8>);

impl Device for Console {
    fn write(&mut self, _: &[u8]) -> Result<(), DeviceError> {
        Ok(())
    }

    fn peek(&mut self) -> Input {
        self.0.front().map_or(Input::End, |&key| Input::Byte(key))
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        buffer.iter_mut().map_while(|place| self.0.pop_front().map(|key| *place = key)).count()
    }
}

#[derive(Clone)]
pub struct FakeMachine(Rc<RefCell<State>>);

impl FakeMachine {
    pub fn wish_for_padding(&self, paragraphs: u16) {
        self.0.borrow_mut().padding = paragraphs;
    }

    pub fn type_keys(&self, keys: &[u8]) {
        self.0.borrow_mut().console.0.extend(keys);
    }
}

impl Memory for FakeMachine {
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        buffer.copy_from_slice(&self.0.borrow().memory[at.linear() as usize..][..buffer.len()]);
    }

    fn write(&mut self, at: FarPtr, data: &[u8]) {
        self.0.borrow_mut().memory[at.linear() as usize..][..data.len()].copy_from_slice(data);
    }
}

impl Transfer for FakeMachine {
    fn copy(&mut self, from: FarPtr, to: FarPtr, length: u16) {
        self.clone().lend(from, length.into(), |data| self.write(to, data));
    }
}

impl int21::Tuning for FakeMachine {
    fn largest_tuned_program(&self) -> usize {
        if self.0.borrow().padding == 0 { 0 } else { usize::MAX }
    }

    fn padding(&self, _: &abi::tables::ProgramFile, _: Segment, most: u16) -> u16 {
        Some(self.0.borrow().padding).filter(|&wish| wish <= most).unwrap_or(0)
    }
}

impl Processor for FakeMachine {
    fn lend<R>(&mut self, at: FarPtr, length: usize, use_it: impl FnOnce(&mut [u8]) -> R) -> R {
        let mut copy = vec![0; length];
        self.read(at, &mut copy);
        let result = use_it(&mut copy);
        self.write(at, &copy);
        result
    }

    fn call_far(&mut self, _: FarPtr, _: &mut Regs) {}

    fn interrupt(&mut self, _: u8, _: &mut Regs) {}

    fn halt(&mut self) {}

    fn start_with_a20(&mut self, _: bool) {}
}

impl Timekeeper for FakeMachine {
    fn now(&mut self) -> Clock {
        Clock { days: 5000, centiseconds: 123_456 }
    }

    fn set_clock(&mut self, _: Clock) {}

    fn is_steady(&self) -> bool {
        true
    }
}

impl CharacterDevices for FakeMachine {
    fn with_device<R>(&mut self, _: BuiltIn, use_it: impl FnOnce(&mut dyn Device) -> R) -> R {
        use_it(&mut self.0.borrow_mut().console)
    }

    fn set_code_page(&mut self, _: CodePage) {}
}

impl HighMemory for FakeMachine {
    fn take_high(&mut self, bytes: u16) -> Option<FarPtr> {
        let (start, free) = self.free_high();
        self.0.borrow_mut().high_used +=
            bytes.checked_next_multiple_of(16).filter(|&size| size <= free)?;
        Some(start)
    }

    fn free_high(&self) -> (FarPtr, u16) {
        let next = abi::map::HIGH_POOL.start + self.0.borrow().high_used;
        (abi::map::HIGH.at(next), abi::map::HIGH_POOL.end - next)
    }
}

impl Storage for FakeMachine {
    fn mount(&mut self, disk: Box<dyn BlockDevice>) -> Box<dyn FileSystem> {
        Box::new(fat::Volume::new(disk, CACHE))
    }

    fn volume_in_memory(&mut self) -> Option<Box<dyn FileSystem>> {
        Some(self.mount(Box::new(formatted(&small_floppy()))))
    }

    fn driver_name(&self, _: u8) -> &'static str {
        "fake"
    }
}

impl Power for FakeMachine {
    fn shut_down(&mut self, _: bool) {}
}

fn small_floppy() -> Layout {
    Floppy::with_sectors(720).unwrap().layout()
}

fn formatted(layout: &Layout) -> TestDisk {
    let mut disk = TestDisk::new(layout.total_sectors.into());
    let identity = Identity { label: None, serial: 1, now: Timestamp::default() };
    format::write(&mut disk, layout, &identity).unwrap();
    disk
}

pub struct TestDos {
    pub machine: FakeMachine,
    pub system: System<FakeMachine>,
    pub disk: TestDisk,
    /// How many calls the resident half could not serve.
    pub core_calls: usize,
}

impl TestDos {
    pub fn new() -> Self {
        Self::with_disk(&small_floppy())
    }

    pub fn with_disk(layout: &Layout) -> Self {
        let disk = formatted(layout);
        let state = State {
            memory: vec![0; 0x21_0000],
            console: Console::default(),
            high_used: 0,
            padding: 0,
        };
        let mut machine = FakeMachine(Rc::new(RefCell::new(state)));
        let stubs = Stubs { after_critical_error: AFTER_CRITICAL_ERROR, ..Stubs::default() };
        let memory = Segment(0x200)..Segment(0xA000);
        let system =
            System::new(machine.clone(), stubs, memory, &Config::default(), Letter(0)).unwrap();
        let drive =
            NewDrive { files: machine.mount(Box::new(disk.clone())), kind: DriveKind::HostDisk };
        system.dos().unwrap().add_drive(Letter(0), drive).unwrap();
        Self { machine, system, disk, core_calls: 0 }
    }

    /// Puts a blank floppy in another drive.
    pub fn add_disk(&mut self, letter: Letter) -> TestDisk {
        let disk = formatted(&small_floppy());
        let drive = NewDrive {
            files: self.machine.mount(Box::new(disk.clone())),
            kind: DriveKind::HostDisk,
        };
        self.system.dos().unwrap().add_drive(letter, drive).unwrap();
        disk
    }

    /// INT 21h as the kernel serves it, with DS:DX at a buffer that starts with `data`.
    pub fn call(&mut self, ax: u16, bx: u16, cx: u16, data: &[u8]) -> Regs {
        self.machine.write(BUFFER, data);
        let mut regs =
            Regs { ebx: bx.into(), ecx: cx.into(), ss: 0x6000, esp: 0x1000, ..Regs::with_ax(ax) };
        regs.set_ds_dx(BUFFER);
        self.int_21(regs)
    }

    pub fn int_21(&mut self, mut regs: Regs) -> Regs {
        if !quick::attempt(&mut self.machine, &mut regs)
            && !quick::take_offer(&mut self.machine, &mut regs)
        {
            self.core_calls += 1;
            self.system.serve(Entry::Int21, &mut regs);
        }
        regs
    }

    /// The handle from a call that takes a path.
    pub fn open(&mut self, ax: u16, path: &str) -> u16 {
        let regs = self.call(ax, 0, 0, &[path.as_bytes(), &[0]].concat());
        assert!(!regs.carry(), "{path}: error {}", regs.ax());
        regs.ax()
    }

    pub fn write(&mut self, handle: u16, data: &[u8]) -> Regs {
        self.call(0x4000, handle, data.len() as u16, data)
    }

    pub fn read(&mut self, handle: u16, count: u16) -> Vec<u8> {
        let mut data = vec![0; self.call(0x3F00, handle, count, &[]).ax().into()];
        self.machine.read(BUFFER, &mut data);
        data
    }

    pub fn assert_disk_is_clean(&self) {
        let report = fat::check::run(&mut self.disk.clone(), None).unwrap();
        assert!(report.is_clean(), "{report:?}");
    }
}
