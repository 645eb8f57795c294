//! Programs in memory: starting one, ending it, and what it gets from its parent.
//!
//! A process is its PSP (program segment prefix), and owns blocks of the arena through their MCBs
//! (memory control blocks). Programs read and write both, so little is kept here.

mod environment;
mod image;
mod padding;
mod psp;
mod search_path;
mod start;
mod versions;

pub use environment::RootEnvironment;
pub use image::Image;
pub use psp::{INT_20, VERSION};
pub use search_path::find_program;
pub use start::Started;
pub use versions::Versions;

use crate::guest::MemoryExt;
use crate::machine::Machine;
use abi::arena::{self, Fit};
use abi::tables::{SDA, SETTINGS};
use abi::{FarPtr, Flags, Regs, Segment};
use alloc::vec::Vec;

/// More processes than fit in memory. Those that never ended are forgotten first.
const MOST_LAUNCHES: usize = 1024;

/// A child that has not ended, and what its parent's saved stack was before it.
struct Launch {
    child: Segment,
    earlier_stack: FarPtr,
    /// The paragraphs by which it was moved up.
    padding: u16,
}

/// AH of 4Dh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    Normally = 0,
    Break = 1,
    CriticalError = 2,
    Resident = 3,
}

pub struct Processes<M> {
    machine: M,
    launches: Vec<Launch>,
    versions: Versions,
    root_environment: RootEnvironment,
    root_children_stay: bool,
}

impl<M: Machine> Processes<M> {
    pub fn new(machine: M) -> Self {
        let (launches, versions, root_environment) = Default::default();
        Self { machine, launches, versions, root_environment, root_children_stay: false }
    }

    pub fn versions(&mut self) -> &mut Versions {
        &mut self.versions
    }

    pub fn root_environment(&mut self) -> &mut RootEnvironment {
        &mut self.root_environment
    }

    /// The segment of the current PSP.
    pub fn current(&self) -> Segment {
        SDA.psp().get(&self.machine)
    }

    /// The disk transfer area, where searches and FCB calls put their results.
    pub fn dta(&self) -> FarPtr {
        SDA.dta().get(&self.machine)
    }

    /// Gives the current process a block of memory.
    pub fn allocate(&mut self, paragraphs: u16) -> Result<Segment, arena::Error> {
        let fit = Fit::from_strategy(SETTINGS.allocation_strategy().get(&self.machine));
        let owner = self.current();
        arena::allocate(&mut self.machine, paragraphs, fit, owner)
    }

    /// Saves the caller's registers on its stack, where the end of `child` finds them.
    fn remember_parent(&mut self, caller: &Regs, child: Segment) {
        let mut frame = *caller;
        frame.enter_handler(&mut self.machine, FarPtr::NULL);
        self.machine.push_registers(&mut frame);
        let saved = self.current().psp().stack();
        self.launches.retain(|launch| launch.child != child);
        if self.launches.len() == MOST_LAUNCHES {
            self.launches.remove(0);
        }
        self.launches.push(Launch { child, earlier_stack: saved.get(&self.machine), padding: 0 });
        saved.set(&mut self.machine, frame.stack());
    }

    /// Makes the parent current, and `regs` those with which it goes on.
    pub fn return_to_parent(&mut self, how: How, code: u8, regs: &mut Regs) {
        let child = self.current();
        let (parent, vectors) = (
            child.psp().parent().get(&self.machine),
            child.psp().exit_vectors().get(&self.machine),
        );
        self.machine.put(FarPtr::vector(0x22), vectors);
        SDA.psp().set(&mut self.machine, parent);
        SDA.ending().set(&mut self.machine, u16::from_le_bytes([code, how as u8]));
        SDA.in_dos().set(&mut self.machine, 0);
        self.machine.start_with_a20(true);

        // Without a saved stack, the code at the terminate address is one that loads its own.
        let saved = parent.psp().stack();
        if saved.get(&self.machine) != FarPtr::NULL && parent != child {
            *regs = Regs::default();
            regs.set_stack(saved.get(&self.machine));
            self.machine.pop_registers(regs);
            regs.leave_handler(&self.machine);
            if let Some(index) = self.launches.iter().rposition(|launch| launch.child == child) {
                saved.set(&mut self.machine, self.launches.remove(index).earlier_stack);
            }
        }
        regs.flags = Flags::INTERRUPTS;
        regs.jump(vectors[0]);
    }
}
