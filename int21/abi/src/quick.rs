//! The INT 21h calls that need nothing but DOS's tables in real-mode memory.
//!
//! The resident half serves these without a mode switch. The core serves those of [`answer`] too,
//! even while it is busy with another call, so interrupt handlers may use them.

use crate::arena::{self, Fit};
use crate::tables::{
    self, FileBuffer, FileInfo, LISTS, READ_BUFFER, SDA, SETTINGS, SftEntry, WRITE_BUFFER,
};
use crate::{FarPtr, Memory, Place, Regs, Segment, offers};

/// Microsoft's OEM number.
const OEM: u16 = 0xFF00;

/// The functions that this module has an arm for. Others need not come here.
pub const FUNCTIONS: &[u8] = &[
    0x19, 0x1A, 0x25, 0x2C, 0x2F, 0x30, 0x33, 0x34, 0x35, 0x3E, 0x3F, 0x40, 0x42, 0x48, 0x49, 0x4F,
    0x50, 0x51, 0x52, 0x62,
];

/// Real-mode memory that can copy within itself.
pub trait Transfer: Memory {
    fn copy(&mut self, from: FarPtr, to: FarPtr, length: u16);
}

/// Serves a call that cannot fail, if this is one.
#[inline(always)]
pub fn answer(memory: &mut impl Memory, regs: &mut Regs) -> bool {
    match regs.ah() {
        0x19 => regs.set_al(SDA.drive().get(memory)),
        0x1A => SDA.dta().set(memory, regs.ds_dx()),
        0x25 => memory.put(FarPtr::vector(regs.al()), regs.ds_dx()),
        0x2F => regs.set_es_bx(SDA.dta().get(memory)),
        0x30 => {
            regs.set_bx(if regs.al() == 1 { 0 } else { OEM });
            regs.set_cx(0);
            regs.set_ax(SDA.psp().get(memory).psp().version().get(memory));
        }
        0x33 if regs.al() == 0 => regs.set_dl(SDA.break_checking().get(memory)),
        0x33 if regs.al() == 1 => SDA.break_checking().set(memory, regs.dl() & 1),
        0x34 => regs.set_es_bx(SDA.in_dos().pointer()),
        0x35 => regs.set_es_bx(memory.get(FarPtr::vector(regs.al()))),
        0x50 => SDA.psp().set(memory, Segment(regs.bx())),
        0x51 | 0x62 => regs.set_bx(SDA.psp().get(memory).0),
        0x52 => regs.set_es_bx(LISTS.pointer()),
        _ => return false,
    }
    true
}

/// Inside another call, the buffers and the arena may be half changed. And only the core looks for
/// Ctrl-C, and notes that a program has left its INT 24h handler.
#[inline(always)]
fn needs_core(memory: &impl Memory) -> bool {
    let is_busy = SDA.in_dos().get(memory) | SDA.in_critical_error().get(memory);
    is_busy | SDA.break_checking().get(memory) != 0
}

/// Serves 2Ch, which leaves the carry flag alone, if the core has offered its answer.
#[inline(always)]
pub fn tell_time(memory: &impl Memory, regs: &mut Regs) -> bool {
    !needs_core(memory) && offers::get_time(memory, regs).is_some()
}

/// Serves 3Eh or 4Fh if the core has offered that.
#[inline(always)]
pub fn take_offer(memory: &mut impl Memory, regs: &mut Regs) -> bool {
    let outcome = match regs.ah() {
        _ if needs_core(memory) => None,
        0x3E => offers::close(memory, regs),
        0x4F => offers::find_next(memory, regs),
        _ => None,
    };
    outcome.is_some()
}

/// Serves a call about memory or an open file if it is sure to succeed. Anything else,
/// errors included, is left untouched for the core.
#[inline(always)]
pub fn attempt(memory: &mut impl Transfer, regs: &mut Regs) -> bool {
    if needs_core(memory) {
        return false;
    }
    let outcome = match regs.ah() {
        0x3F => read(memory, regs),
        0x40 => write(memory, regs),
        0x42 => seek(memory, regs),
        0x48 => {
            let fit = Fit::from_strategy(SETTINGS.allocation_strategy().get(memory));
            let owner = SDA.psp().get(memory);
            arena::allocate(memory, regs.bx(), fit, owner).ok().map(|block| regs.set_ax(block.0))
        }
        0x49 => arena::free(memory, regs.es()).ok(),
        _ => None,
    };
    outcome.is_some()
}

/// The file-table entry of handle BX, if the buffer serves it.
#[inline(always)]
fn served_entry(
    memory: &impl Memory,
    buffer: Place<FileBuffer>,
    regs: &Regs,
) -> Option<Place<SftEntry>> {
    let is_served = tables::sft_index(memory, regs.bx())? == buffer.sft_index().get(memory);
    // A transfer must not wrap round its segment, and a write of nothing sets the file's size.
    let is_plain = regs.cx() != 0 && regs.dx().checked_add(regs.cx()).is_some();
    (is_served && is_plain).then(|| Place::new(buffer.sft_entry().get(memory)))
}

#[inline(always)]
fn read(memory: &mut impl Transfer, regs: &mut Regs) -> Option<()> {
    let (entry, count) = (served_entry(memory, READ_BUFFER, regs)?, regs.cx());
    let position = entry.position().get(memory);
    let offset = position.checked_sub(READ_BUFFER.start().get(memory))?;
    if offset > READ_BUFFER.length().get(memory).checked_sub(count)?.into() {
        return None;
    }
    memory.copy(READ_BUFFER.data().get(memory).plus(offset as usize), regs.ds_dx(), count);
    entry.position().set(memory, position.wrapping_add(count.into()));
    regs.set_ax(count);
    Some(())
}

#[inline(always)]
fn write(memory: &mut impl Transfer, regs: &mut Regs) -> Option<()> {
    let (entry, count) = (served_entry(memory, WRITE_BUFFER, regs)?, regs.cx());
    let (position, length) = (entry.position().get(memory), WRITE_BUFFER.length().get(memory));
    let continues = position == WRITE_BUFFER.start().get(memory).wrapping_add(length.into());
    if !continues || length.checked_add(count)? > WRITE_BUFFER.capacity().get(memory) {
        return None;
    }
    memory.copy(regs.ds_dx(), WRITE_BUFFER.data().get(memory).plus(length.into()), count);
    WRITE_BUFFER.length().set(memory, length + count);
    let end = position.wrapping_add(count.into());
    entry.position().set(memory, end);
    entry.size().update(memory, |size| *size = end.max(*size));
    regs.set_ax(count);
    Some(())
}

#[inline(always)]
fn seek(memory: &mut impl Memory, regs: &mut Regs) -> Option<()> {
    let entry = tables::sft_entry(memory, tables::sft_index(memory, regs.bx())?)?;
    if entry.handles().get(memory) == 0 || entry.info().get(memory).contains(FileInfo::DEVICE) {
        return None;
    }
    let position = match regs.al() {
        0 => regs.cx_dx(),
        1 => entry.position().get(memory).wrapping_add(regs.cx_dx()),
        _ => return None,
    };
    entry.position().set(memory, position);
    regs.set_dx_ax(position);
    Some(())
}
