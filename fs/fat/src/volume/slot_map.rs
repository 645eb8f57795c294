//! Which slots of a directory are in use, and where the next entry of each length fits.

use crate::long_name::MAX_NAME_SLOTS;
use alloc::vec::Vec;
use core::ops::Range;

const WORD: u32 = u32::BITS;

#[derive(Default)]
pub struct SlotMap {
    used: Vec<u32>,
    /// For each length from 1: no free run that long starts before this slot.
    hints: [u32; MAX_NAME_SLOTS + 1],
}

impl SlotMap {
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.used)
    }

    fn word(&self, slot: u32) -> u32 {
        self.used.get((slot / WORD) as usize).copied().unwrap_or(0)
    }

    pub fn occupy(&mut self, slot: u32) {
        let word = (slot / WORD) as usize;
        if word >= self.used.len() {
            self.used.resize(word + 1, 0);
        }
        self.used[word] |= 1 << (slot % WORD);
    }

    pub fn vacate(&mut self, slots: Range<u32>) {
        for (before, hint) in (0..).zip(&mut self.hints) {
            *hint = slots.start.saturating_sub(before).min(*hint);
        }
        for slot in slots {
            if let Some(word) = self.used.get_mut((slot / WORD) as usize) {
                *word &= !(1 << (slot % WORD));
            }
        }
    }

    /// The first `count` free slots in a row. They may lie past the end of the directory.
    pub fn first_free(&mut self, count: u32) -> Range<u32> {
        let hint = count as usize - 1;
        let mut free = self.hints[hint]..self.hints[hint];
        while free.end - free.start < count {
            let used = (self.word(free.end) >> (free.end % WORD)).trailing_ones();
            free =
                if used == 0 { free.start..free.end + 1 } else { free.end + used..free.end + used };
        }
        self.hints[hint] = free.start;
        free
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_is_reused_once_it_is_long_enough() {
        let mut map = SlotMap::default();
        (0..100).for_each(|slot| map.occupy(slot));
        map.vacate(30..32);
        assert_eq!(map.first_free(3), 100..103);
        assert_eq!(map.first_free(2), 30..32);
        map.vacate(32..33);
        assert_eq!(map.first_free(3), 30..33);
    }
}
