//! 48h to 4Ah and 58h: blocks of conventional memory.

use crate::calls::Call;
use crate::dos::Dos;
use crate::error::{Code, Locus, Result, require};
use crate::machine::Machine;
use abi::Segment;
use abi::arena::{self, Fit};
use abi::tables::SETTINGS;

/// Tells the caller, in BX, how much it could have had.
fn offering_less<T>(call: &mut Call, outcome: core::result::Result<T, arena::Error>) -> Result<T> {
    if let Err(arena::Error::TooSmall(largest)) = outcome {
        call.set_bx(largest);
    }
    Ok(outcome?)
}

pub fn locus(code: Code, _: u8) -> Option<Locus> {
    (code == Code::InvalidFunction).then_some(Locus::Memory)
}

impl<M: Machine> Dos<M> {
    pub(crate) fn allocate_block(
        &mut self,
        paragraphs: u16,
    ) -> core::result::Result<Segment, arena::Error> {
        let (fit, owner) =
            (Fit::from_strategy(SETTINGS.allocation_strategy().get(&self.machine)), self.process());
        arena::allocate(&mut self.machine, paragraphs, fit, owner)
    }

    /// 48h.
    pub(crate) fn allocate(&mut self, call: &mut Call) -> Result<()> {
        let outcome = self.allocate_block(call.bx());
        let block = offering_less(call, outcome)?;
        call.set_ax(block.0);
        Ok(())
    }

    /// 49h.
    pub(crate) fn free(&mut self, call: &mut Call) -> Result<()> {
        Ok(arena::free(&mut self.machine, call.es())?)
    }

    /// 4Ah. MS-DOS leaves the block's segment in AX, and QuickBASIC's runtime counts on it.
    pub(crate) fn resize(&mut self, call: &mut Call) -> Result<()> {
        let (block, owner) = (call.es(), self.process());
        let outcome = arena::resize(&mut self.machine, block, call.bx(), owner);
        offering_less(call, outcome)?;
        call.set_ax(block.0);
        Ok(())
    }

    /// 58h. There is no upper memory to link.
    pub(crate) fn allocation_strategy(&mut self, call: &mut Call) -> Result<()> {
        match call.al() {
            0 => call.set_ax(SETTINGS.allocation_strategy().get(&self.machine).into()),
            1 => {
                require(call.bl() & 0x3F <= 2, Code::InvalidFunction)?;
                SETTINGS.allocation_strategy().set(&mut self.machine, call.bl());
            }
            2 => call.set_al(0),
            _ => return Err(Code::InvalidFunction.into()),
        }
        Ok(())
    }
}
