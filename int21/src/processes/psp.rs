//! Making a PSP.

use super::Processes;
use crate::files::Files;
use crate::machine::Machine;
use abi::tables::{Psp, ROOT_PROCESS, SDA, UNUSED_HANDLE};
use abi::{FarPtr, Regs, Segment};

/// 7.10, as 30h puts it in AX.
pub const VERSION: u16 = 0x0A07;

/// The instruction with which every PSP starts.
pub const INT_20: [u8; 2] = [0xCD, 0x20];

/// CALL FAR to the jump at 0:00C0, by an offset that is also the size of the segment. The address
/// wraps round at 1 MiB, and the kernel has the same jump where it lands if it does not.
fn call_5(paragraphs: u16) -> [u8; 5] {
    const CALL_FAR: u8 = 0x9A;
    let size = paragraphs.clamp(0x10, 0xFFF) - 0x10;
    let ([size_low, size_high], [low, high]) =
        ((size << 4).to_le_bytes(), 0xCu16.wrapping_sub(size).to_le_bytes());
    [CALL_FAR, size_low, size_high, low, high]
}

impl<M: Machine> Processes<M> {
    /// `model`, made fit to lie at `segment` in memory that goes up to `end`.
    pub(super) fn new_psp(&self, model: Psp, segment: Segment, end: Segment) -> Psp {
        Psp {
            int_20: INT_20,
            memory_end: end,
            call_5: call_5(end.0.wrapping_sub(segment.0)),
            exit_vectors: self.machine.get(FarPtr::vector(0x22)),
            stack: FarPtr::NULL,
            handle_count: 20,
            handles: segment.psp().first_handles().pointer(),
            previous: FarPtr::END,
            version: VERSION,
            int_21: [0xCD, 0x21, 0xCB],
            ..model
        }
    }

    /// Makes the process that start-up runs in, whose memory goes up to `end`.
    pub fn begin_root(&mut self, end: Segment) {
        let model =
            Psp { parent: ROOT_PROCESS, first_handles: [UNUSED_HANDLE; 20], ..Psp::default() };
        let psp = self.new_psp(model, ROOT_PROCESS, end);
        ROOT_PROCESS.psp().set(&mut self.machine, psp);
        SDA.psp().set(&mut self.machine, ROOT_PROCESS);
        SDA.dta().set(&mut self.machine, ROOT_PROCESS.psp().tail().pointer());
    }

    /// Writes the PSP of a child of the current process, gives it handles, and makes it current.
    pub(super) fn begin_child(
        &mut self,
        files: &mut Files<M>,
        caller: &Regs,
        child: Segment,
        psp: Psp,
    ) {
        self.remember_parent(caller, child);
        let parent = self.current();
        child.psp().set(&mut self.machine, Psp { parent, ..psp });
        files.inherit_handles(child);
        SDA.psp().set(&mut self.machine, child);
    }

    /// Makes a copy of the current PSP a child, whose memory goes up to `end`.
    pub fn begin_copy(
        &mut self,
        files: &mut Files<M>,
        caller: &Regs,
        child: Segment,
        end: Segment,
    ) {
        let model = self.current().psp().get(&self.machine);
        self.begin_child(files, caller, child, self.new_psp(model, child, end));
    }

    /// The copy has the same handles, but they are not counted.
    pub fn copy_psp(&mut self, copy: Segment) {
        let model = self.current().psp().get(&self.machine);
        let psp = self.new_psp(model, copy, model.memory_end);
        copy.psp().set(&mut self.machine, psp);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn call_5_is_what_ms_dos_has_in_a_whole_segment() {
        assert_eq!(super::call_5(0x9000), [0x9A, 0xF0, 0xFE, 0x1D, 0xF0]);
    }
}
