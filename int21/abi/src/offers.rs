//! Answers that the core has worked out ahead, and that the resident half gives without a switch.
//!
//! The core makes an offer at the end of one call, and withdraws it before it could become wrong.

use crate::map::{HIGH, OFFERS, QUICK_STACK};
use crate::place::table;
use crate::tables::{self, FileInfo, FindResult, LISTS, READ_BUFFER, SDA};
use crate::tables::{SearchState, SftEntry, UNUSED_HANDLE};
use crate::{FarPtr, Memory, Place, Regs};

pub const TIME: Place<TimeOffer> = Place::new(HIGH.at(OFFERS));
pub const CLOSE: Place<CloseOffer> = Place::new(TIME.end());
pub const MATCHES: Place<MatchOffer> = Place::new(CLOSE.end());
/// The result that the program has, and after it those that are offered.
pub const RESULTS: Place<FindResult> = Place::new(MATCHES.end());
pub const MOST_MATCHES: u8 = 64;

const _: () = assert!(RESULTS.nth(MOST_MATCHES as usize).end().offset <= QUICK_STACK.start);

/// The BIOS's count of timer ticks since midnight.
pub const TICKS: Place<u32> = Place::new(FarPtr::new(0x40, 0x6C));

table! {
    /// What 2Ch answers until the timer ticks.
    TimeOffer: 12 {
        /// The driver that the answer stands for, or [`FarPtr::END`].
        clock: FarPtr,
        ticks: u32,
        cx: u16,
        dx: u16,
    }
}

table! {
    /// A file whose close has nothing to write. The core lets go of it in its next call.
    CloseOffer: 5 {
        /// Its index in the file table, or [`UNUSED_HANDLE`].
        sft_index: u8,
        sft_entry: FarPtr,
    }
}

table! {
    /// The next matches of one search, as indexes of [`RESULTS`].
    MatchOffer: 2 {
        given: u8,
        last: u8,
    }
}

pub fn withdraw_all(memory: &mut impl Memory) {
    TIME.clock().set(memory, FarPtr::END);
    CLOSE.sft_index().set(memory, UNUSED_HANDLE);
    MATCHES.set(memory, MatchOffer::default());
}

/// 2Ch.
#[inline(always)]
pub(crate) fn get_time(memory: &impl Memory, regs: &mut Regs) -> Option<()> {
    if TIME.ticks().get(memory) != TICKS.get(memory)
        || TIME.clock().get(memory) != LISTS.clock().get(memory)
    {
        return None;
    }
    regs.set_al(0);
    regs.set_cx(TIME.cx().get(memory));
    regs.set_dx(TIME.dx().get(memory));
    Some(())
}

/// 3Eh.
#[inline(always)]
pub(crate) fn close(memory: &mut impl Memory, regs: &Regs) -> Option<()> {
    let slot = tables::handle_slot(memory, SDA.psp().get(memory), regs.bx())?;
    let index = slot.get(memory);
    if index == UNUSED_HANDLE || index != CLOSE.sft_index().get(memory) {
        return None;
    }
    let entry = Place::<SftEntry>::new(CLOSE.sft_entry().get(memory));
    if entry.handles().get(memory) != 1 || !entry.info().get(memory).contains(FileInfo::CLEAN) {
        return None;
    }
    slot.set(memory, UNUSED_HANDLE);
    entry.handles().set(memory, 0);
    if READ_BUFFER.sft_index().get(memory) == index {
        READ_BUFFER.sft_index().set(memory, UNUSED_HANDLE);
    }
    Some(())
}

/// 4Fh.
#[inline(always)]
pub(crate) fn find_next(memory: &mut impl Memory, regs: &mut Regs) -> Option<()> {
    let (given, dta) = (MATCHES.given().get(memory), SDA.dta().get(memory));
    let wraps = dta.offset.checked_add(size_of::<FindResult>() as u16).is_none();
    if given >= MATCHES.last().get(memory) || wraps {
        return None;
    }
    let word = |memory: &_, at: FarPtr, offset| Memory::get::<u32>(memory, at.plus(offset));
    let last = RESULTS.nth(given.into());
    for offset in words_of::<SearchState>() {
        if word(memory, dta, offset) != word(memory, last.pointer(), offset) {
            return None;
        }
    }
    // The program's buffer often shares a page with its code, where each write is slow.
    for offset in words_of::<FindResult>() {
        let new = word(memory, last.end(), offset);
        if word(memory, dta, offset) != new {
            memory.put(dta.plus(offset), new);
        }
    }
    MATCHES.given().set(memory, given + 1);
    regs.set_ax(0);
    Some(())
}

/// The offsets of four-byte words that cover a `T`. The last may overlap the one before.
#[inline(always)]
fn words_of<T>() -> impl Iterator<Item = usize> {
    (0..size_of::<T>().div_ceil(4)).map(|index| (4 * index).min(size_of::<T>() - 4))
}
