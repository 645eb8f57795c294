//! Long names, from their slots and into them.

use crate::dirent::{LongSlot, ShortEntry, SlotKind};
use alloc::string::String;
use alloc::vec::Vec;
use vfs::MAX_LONG_NAME;

/// The most slots that one long name takes.
pub const MAX_NAME_SLOTS: usize = MAX_LONG_NAME.div_ceil(LongSlot::UNITS);
const PADDING: u16 = 0xFFFF;

/// The long name of an entry, and the number of slots before the entry that hold it.
/// `before` gives the slots that precede the entry, nearest first; orphans among them give `None`.
pub fn decode(
    entry: &ShortEntry,
    before: impl IntoIterator<Item = ShortEntry>,
) -> Option<(String, u32)> {
    let mut units = Vec::new();
    for (order, slot) in (1..=MAX_NAME_SLOTS as u8).zip(before) {
        let long = slot.as_long();
        let belongs = slot.kind() == SlotKind::LongName
            && long.order & !LongSlot::LAST == order
            && long.checksum == entry.checksum();
        if !belongs {
            return None;
        }
        units.extend(long.units());
        if long.order & LongSlot::LAST != 0 {
            let length = units.iter().take_while(|&&unit| unit != 0).count();
            let name = String::from_utf16_lossy(&units[..length]);
            return (1..=MAX_LONG_NAME).contains(&length).then_some((name, order.into()));
        }
    }
    None
}

/// The slots that go before `entry` to give it a long name, in the order of the disk.
pub fn encode(name: &str, entry: &ShortEntry) -> Vec<ShortEntry> {
    let count = name.encode_utf16().count().div_ceil(LongSlot::UNITS) as u8;
    let mut units = name.encode_utf16().chain([0]);
    let slot = |order| {
        let last = if order == count { LongSlot::LAST } else { 0 };
        let units = core::array::from_fn(|_| units.next().unwrap_or(PADDING));
        zerocopy::transmute!(LongSlot::new(order | last, entry.checksum(), units))
    };
    let mut slots: Vec<ShortEntry> = (1..=count).map(slot).collect();
    slots.reverse();
    slots
}
