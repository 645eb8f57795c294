//! 26h and 55h: making a program segment prefix.

use crate::calls::Call;
use crate::dos::Dos;
use crate::error::Result;
use crate::machine::Machine;
use abi::tables::{Psp, SDA};
use abi::{FarPtr, Segment};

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

impl<M: Machine> Dos<M> {
    /// `model`, made fit to lie at `segment` in memory that goes up to `end`.
    pub(crate) fn new_psp(&self, model: Psp, segment: Segment, end: Segment) -> Psp {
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

    /// Writes the PSP of a child of the current process, gives it handles, and makes it current.
    pub(crate) fn begin_process(&mut self, child: Segment, psp: Psp) {
        let parent = self.process();
        child.psp().set(&mut self.machine, Psp { parent, ..psp });
        self.inherit_handles(child);
        SDA.psp().set(&mut self.machine, child);
    }

    /// 26h: the copy has the same handles, but they are not counted.
    pub(crate) fn copy_psp(&mut self, call: &mut Call) -> Result<()> {
        let (model, copy) = (self.process().psp().get(&self.machine), Segment(call.dx()));
        let psp = self.new_psp(model, copy, model.memory_end);
        copy.psp().set(&mut self.machine, psp);
        Ok(())
    }

    /// 55h.
    pub(crate) fn create_child_psp(&mut self, call: &mut Call) -> Result<()> {
        let (model, child) = (self.process().psp().get(&self.machine), Segment(call.dx()));
        self.remember_parent(&call.regs, child);
        self.begin_process(child, self.new_psp(model, child, Segment(call.si())));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn call_5_is_what_ms_dos_has_in_a_whole_segment() {
        assert_eq!(super::call_5(0x9000), [0x9A, 0xF0, 0xFE, 0x1D, 0xF0]);
    }
}
