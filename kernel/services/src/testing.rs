//! A PC for the tests.

use crate::RealMode;
use crate::bios::{TICKS, Video};
use crate::console::{Cells, VideoCard};
use crate::session::Surroundings;
use abi::{FarPtr, Memory, Regs, Segment};
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

pub struct Ram(pub Vec<u8>);

impl Ram {
    pub const SIZE: u32 = 4 << 20;

    pub fn new() -> Self {
        Self(vec![0; Self::SIZE as usize])
    }
}

impl Memory for Ram {
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        buffer.copy_from_slice(&self.0[at.linear() as usize..][..buffer.len()]);
    }

    fn write(&mut self, at: FarPtr, data: &[u8]) {
        self.0[at.linear() as usize..][..data.len()].copy_from_slice(data);
    }
}

/// A machine in text mode 3, whose BIOS fails every call. Each wait lasts a tick of the timer.
#[derive(Clone, Copy)]
pub struct FakePc(pub &'static State);

pub struct State {
    ram: RefCell<Ram>,
    /// The host has stopped the machine.
    pub is_off: Cell<bool>,
    pub commits: Cell<u32>,
    pub rests: Cell<u32>,
}

/// What unwinds from a machine that stops, with its last words.
struct Stopped(String);

const TEXT: Segment = Segment(0xB800);

impl FakePc {
    pub fn new() -> Self {
        let state = State {
            ram: Ram::new().into(),
            is_off: false.into(),
            commits: 0.into(),
            rests: 0.into(),
        };
        let mut pc = Self(Box::leak(Box::new(state)));
        let bios_data = |offset| Segment(0x40).at(offset);
        Memory::put(&mut pc, bios_data(0x1A), [0x1E_u16, 0x1E]);
        Memory::put(&mut pc, bios_data(0x80), [0x1E_u16, 0x3E]);
        Memory::put(&mut pc, bios_data(0x49), [3_u8, 80]);
        pc
    }

    pub fn first_row(self) -> String {
        let cells: [[u8; 2]; 80] = self.get(TEXT.at(0));
        cells.iter().take_while(|cell| cell[0] != 0).map(|cell| char::from(cell[0])).collect()
    }

    fn tick(self) {
        self.memory().update(TICKS, |ticks: &mut u32| *ticks += 1);
    }
}

/// Runs what must stop the machine, and returns its last words.
pub fn last_words(work: impl FnOnce()) -> String {
    let ending = catch_unwind(AssertUnwindSafe(work)).expect_err("the machine goes on");
    ending.downcast::<Stopped>().unwrap_or_else(|panic| resume_unwind(panic)).0
}

impl Memory for FakePc {
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        self.0.ram.borrow().read(at, buffer);
    }

    fn write(&mut self, at: FarPtr, data: &[u8]) {
        self.0.ram.borrow_mut().write(at, data);
    }
}

impl RealMode for FakePc {
    fn interrupt(self, _: u8, regs: &mut Regs) {
        regs.set_carry(true);
    }

    fn call_far(self, target: FarPtr, _: &mut Regs) {
        panic!("there is no code at {target:?}");
    }

    fn halt(self) {
        if self.0.is_off.get() {
            resume_unwind(Box::new(Stopped(String::new())));
        }
        self.tick();
    }

    fn breathe(self) {
        self.tick();
    }
}

impl Cells for FakePc {
    fn put(&mut self, cell: usize, character: u8, _: Option<u8>) {
        self.write(TEXT.at(2 * cell as u16), &[character]);
    }

    fn copy_down(&mut self, from: usize, to: usize, count: usize) {
        let screen = &mut self.0.ram.borrow_mut().0[TEXT.at(0).linear() as usize..];
        screen.copy_within(2 * from..2 * (from + count), 2 * to);
    }

    fn blank(&mut self, first: usize, count: usize, _: u8) {
        (first..first + count).for_each(|cell| Cells::put(self, cell, b' ', None));
    }
}

impl VideoCard for FakePc {
    fn cells(self, _: Segment) -> impl Cells {
        self
    }

    fn move_blinking_cursor(self, _: &Video, _: usize) {}
}

impl Surroundings for FakePc {
    fn rest(self) {
        self.0.rests.update(|rests| rests + 1);
        self.tick();
    }

    fn commit_files(self) {
        self.0.commits.update(|commits| commits + 1);
    }

    fn give_up(self, message: &str) -> ! {
        resume_unwind(Box::new(Stopped(message.into())))
    }
}
