//! 48h to 4Ah and 58h: blocks of conventional memory.

use super::Call;
use crate::dos::Dos;
use crate::error::{Code, Locus, Result, require};
use crate::machine::Machine;
use abi::arena;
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

/// 48h.
pub fn allocate(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let outcome = dos.processes.allocate(call.bx());
    let block = offering_less(call, outcome)?;
    call.set_ax(block.0);
    Ok(())
}

/// 49h.
pub fn free(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    Ok(arena::free(&mut dos.machine, call.es())?)
}

/// 4Ah. MS-DOS leaves the block's segment in AX, and QuickBASIC's runtime counts on it.
pub fn resize(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (block, owner) = (call.es(), dos.processes.current());
    let outcome = arena::resize(&mut dos.machine, block, call.bx(), owner);
    offering_less(call, outcome)?;
    call.set_ax(block.0);
    Ok(())
}

/// 58h. There is no upper memory to link.
pub fn allocation_strategy(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.al() {
        0 => call.set_ax(SETTINGS.allocation_strategy().get(&dos.machine).into()),
        1 => {
            require(call.bl() & 0x3F <= 2, Code::InvalidFunction)?;
            SETTINGS.allocation_strategy().set(&mut dos.machine, call.bl());
        }
        2 => call.set_al(0),
        _ => return Err(Code::InvalidFunction.into()),
    }
    Ok(())
}
