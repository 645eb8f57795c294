//! Joins the cures of `tcg` to the machine. Under anything but TCG, each function here does nothing.

use abi::{FarPtr, Memory, Regs, Segment};
use arch::translation::Tcg;
use arch::{Board, Global, RealMemory, extended, real};
use core::cell::{Cell, OnceCell, RefCell};
use drivers::dma_watch::DmaWatch;
use drivers::fw_cfg::Eraser;
use memory::{Address, Linear, PAGE, Physical, Run};
use tcg::{Cycles, Pages, Sweeper};

/// Conventional memory, after the page of DOS's tables.
const WATCHED: core::ops::Range<Linear> = Linear(0x1000)..Linear(0xA_0000);
/// A smaller read is done sooner than its page is looked at.
const LEAST_READ: usize = 1024;
/// Code lies at the start of a block of extended memory. Touching all of a large one would make the
/// host provide it.
const MOST_DISCARDED: usize = 1 << 20;

static TCG: Global<Cell<Option<Tcg>>> = Global::new(Cell::new(None));
/// The sweeper's own, where each DOS call can see it at little cost.
static DUE: Global<Cell<Cycles>> = Global::new(Cell::new(Cycles::MAX));
static SWEEPING: Global<OnceCell<RefCell<(Sweeper, Emulated)>>> = Global::new(OnceCell::new());

struct Emulated {
    tcg: Tcg,
    eraser: Eraser<Board>,
    devices: DmaWatch<Board>,
    /// The most that writes take where there is no code.
    plain_writes: u32,
}

impl Pages for Emulated {
    fn now(&self) -> Cycles {
        self.tcg.cycles()
    }

    fn sum(&self, page: Linear) -> u32 {
        extended::mix(0, Address::Linear(page), PAGE)
    }

    fn holds(&self, start: Linear, bytes: &[u8]) -> bool {
        // Rust's own comparison goes byte by byte.
        let (blocks, rest) = bytes.as_chunks();
        RealMemory.lend(far(start), bytes.len(), |there| {
            let (there, rest_there) = there.as_chunks();
            let number = |block: &[u8; 16]| u128::from_ne_bytes(*block);
            blocks.iter().zip(there).all(|(a, b)| number(a) == number(b)) && rest == rest_there
        })
    }

    fn write(&mut self, start: Linear, bytes: &[u8]) {
        RealMemory.write(far(start), bytes);
    }

    fn delay(&mut self, at: Linear) -> Option<Cycles> {
        let delay = || self.tcg.time_writes(at).checked_sub(self.plain_writes + 1);
        // The host may have interrupted the first try.
        delay().and_then(|first| Some(first.min(delay()?).into()))
    }

    fn forget(&mut self, start: Linear, bytes: usize) {
        self.tcg.restoring(start, bytes, || self.eraser.erase(start, bytes));
    }

    fn is_in_transfer(&mut self, page: Linear) -> bool {
        self.devices.may_reach(Physical(page.0))
    }
}

/// For an address below 1 MiB.
fn far(address: Linear) -> FarPtr {
    FarPtr::new((address.0 / 16) as u16, (address.0 % 16) as u16)
}

/// Says whether there will be sweeps, which need [`tick`]. A debugger outside the machine would see
/// their reads and writes, so it gets none; programs lie where they would without it.
pub fn install(is_debugged: bool) -> bool {
    TCG.set(Tcg::detect());
    let Some(tcg) = TCG.get().filter(|_| !is_debugged) else { return false };
    let Some(eraser) = Eraser::find(Board) else { return false };
    let plain_writes = 2 * (0..8).fold(u32::MAX / 4, |least, _| least.min(tcg.time_plain_writes()));
    let memory = Emulated { tcg, eraser, devices: DmaWatch::new(Board), plain_writes };
    SWEEPING.get_or_init(|| RefCell::new((Sweeper::new(WATCHED), memory)));
    true
}

pub fn is_on() -> bool {
    TCG.get().is_some()
}

/// Says whether it could. A debugger inside the machine must not be stopped by the sweeper either.
fn with_sweeper(use_it: &mut dyn FnMut(&mut Sweeper, &mut Emulated)) -> bool {
    let Some(sweeping) = SWEEPING.get() else { return false };
    let (sweeper, memory) = &mut *sweeping.borrow_mut();
    if memory.tcg.has_breakpoints() {
        return false;
    }
    use_it(sweeper, memory);
    DUE.set(sweeper.due());
    true
}

/// For each DOS call that does work, so that sweeps go on under a program that has taken the timer for itself.
/// While the core waits, its own drivers may have a transfer under way.
#[inline]
pub fn sweep_if_due() {
    if TCG.get().is_some_and(|tcg| tcg.cycles() >= DUE.get()) && real::came_from_program() {
        with_sweeper(&mut |sweeper, memory| sweeper.sweep(memory));
    }
}

pub fn tick(interrupted: &Regs) {
    const HLT: u8 = 0xF4;
    let was_asleep = RealMemory.get::<u8>(interrupted.code().plus(0xFFFF)) == HLT;
    if !was_asleep {
        sweep_if_due();
    }
}

pub fn write_program(at: Segment, image: &[u8], end: Segment) {
    let [start, end] = [at, end].map(|segment| Linear::of(segment.at(0)));
    if !with_sweeper(&mut |sweeper, memory| sweeper.load(memory, start, image, end)) {
        RealMemory.write(at.at(0), image);
    }
}

#[inline]
pub fn expect_new_contents(at: FarPtr, length: usize) {
    let start = Linear::of(at);
    if length >= LEAST_READ && WATCHED.contains(&start) {
        let length = length.min((WATCHED.end.0 - start.0) as usize);
        with_sweeper(&mut |sweeper, memory| sweeper.clear(memory, start, length));
    }
}

/// A program is done with this extended memory, where the next may have its heap.
pub fn discard(block: Run) {
    let start = Linear(block.start.0);
    with_sweeper(&mut |sweeper, memory| {
        sweeper.clear(memory, start, block.bytes.min(MOST_DISCARDED))
    });
}
