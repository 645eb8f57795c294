//! The entries of a directory with their long-name slots, and the faults of the slots between.

use super::Checker;
use super::names::{is_credible, is_garbage};
use super::slots::{Cursor, Directory, Place, is_free};
use crate::dirent::{LongSlot, ShortEntry, SlotKind};
use crate::long_name::MAX_NAME_SLOTS;
use vfs::{Attributes, Result};
use zerocopy::{FromZeros, IntoBytes, transmute, transmute_mut};

/// A file, a directory or a label.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub place: Place,
    /// Its slot's number in the directory.
    pub index: u32,
    pub entry: ShortEntry,
    pub long_name: Run,
}

/// Consecutive slots that may turn out to be a long name.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    places: [Place; MAX_NAME_SLOTS],
    length: usize,
    /// The order number of the next slot: 0 when the name is whole.
    awaited: u8,
    checksum: u8,
}

impl Run {
    pub fn places(&self) -> &[Place] {
        &self.places[..self.length]
    }
}

pub(super) struct Listing {
    cursor: Cursor,
    /// The slots that `.` and `..` take, which are checked elsewhere.
    dots: u32,
    /// Whether to count and mend what is passed over. One listing of each directory does.
    judging: bool,
    run: Run,
    /// Just before the end mark that hides the slot in hand from DOS, if one does.
    end_mark: Option<Cursor>,
}

impl Listing {
    pub fn new(directory: &Directory) -> Self {
        let (cursor, dots) = (Cursor::new(directory), directory.parent.map_or(0, |_| 2));
        Self { cursor, dots, judging: false, run: Run::default(), end_mark: None }
    }

    pub fn judging(directory: &Directory) -> Self {
        Self { judging: true, ..Self::new(directory) }
    }

    pub fn next(&mut self, checker: &mut Checker) -> Result<Option<Item>> {
        loop {
            let before = self.cursor;
            let Some((place, entry)) = self.cursor.next(checker)? else {
                return self.drop_run(checker).map(|()| None);
            };
            if before.count < self.dots {
                continue;
            }
            if entry.kind() == SlotKind::End {
                self.end_mark.get_or_insert(before);
            }
            if !self.is_in_use(checker, place, &entry)? {
                self.drop_run(checker)?;
            } else if entry.kind() == SlotKind::LongName {
                self.add_to_run(checker, place, &entry)?;
            } else {
                if self.run.awaited != 0 || self.run.checksum != entry.checksum() {
                    self.drop_run(checker)?;
                }
                let long_name = core::mem::take(&mut self.run);
                return Ok(Some(Item { place, index: before.count, entry, long_name }));
            }
        }
    }

    /// Whether a slot holds something worth keeping. Rubbish is cleared away.
    fn is_in_use(
        &mut self,
        checker: &mut Checker,
        place: Place,
        entry: &ShortEntry,
    ) -> Result<bool> {
        if is_free(entry) {
            return Ok(false);
        }
        let regions = &checker.disk.regions;
        let is_hidden = self.end_mark.is_some();
        let is_dot = entry.kind() == SlotKind::Named && entry.short_name().is_dot();
        let keep = !is_dot
            && if is_hidden { is_credible(entry, regions) } else { !is_garbage(entry, regions) };
        if keep {
            self.remove_end_marks(checker)?;
        } else if self.judging {
            let report = &mut checker.report;
            *(if is_dot { &mut report.bad_dot_entries } else { &mut report.invalid_entries }) += 1;
            checker
                .edit(place, if is_hidden { ShortEntry::zero } else { ShortEntry::mark_deleted })?;
        }
        Ok(keep)
    }

    /// Brings the slot in hand back into sight.
    fn remove_end_marks(&mut self, checker: &mut Checker) -> Result<()> {
        let Some(mut cursor) = self.end_mark.take().filter(|_| self.judging) else { return Ok(()) };
        checker.report.invalid_entries += 1;
        while cursor.count < self.cursor.count {
            match cursor.next(checker)? {
                Some((place, entry)) if entry.kind() == SlotKind::End => {
                    checker.edit(place, ShortEntry::mark_deleted)?;
                }
                Some(_) => {}
                None => break,
            }
        }
        Ok(())
    }

    fn add_to_run(
        &mut self,
        checker: &mut Checker,
        place: Place,
        entry: &ShortEntry,
    ) -> Result<()> {
        let slot = entry.as_long();
        let (order, starts) = (slot.order & !LongSlot::LAST, slot.order & LongSlot::LAST != 0);
        let awaited = self.run.awaited > 0 && slot.order == self.run.awaited;
        let continues = awaited && slot.checksum == self.run.checksum;
        if !continues {
            self.drop_run(checker)?;
        }
        self.run.places[self.run.length] = place;
        self.run.length += 1;
        if !(starts || continues) || !(1..=MAX_NAME_SLOTS).contains(&order.into()) {
            return self.drop_run(checker);
        }
        (self.run.awaited, self.run.checksum) = (order - 1, slot.checksum);
        let proper = with_reserved_fields_cleared(slot);
        if self.judging && proper.as_bytes() != slot.as_bytes() {
            checker.report.invalid_entries += 1;
            checker.edit(place, |entry| *entry = transmute!(proper))?;
        }
        Ok(())
    }

    fn drop_run(&mut self, checker: &mut Checker) -> Result<()> {
        if self.judging {
            for &place in self.run.places() {
                checker.report.stray_long_name_slots += 1;
                checker.edit(place, ShortEntry::mark_deleted)?;
            }
        }
        (self.run.length, self.run.awaited) = (0, 0);
        Ok(())
    }
}

fn with_reserved_fields_cleared(slot: &LongSlot) -> LongSlot {
    let attributes = slot.attributes & Attributes::all().bits();
    LongSlot { attributes, kind: 0, cluster: 0.into(), ..*slot }
}

impl Checker<'_> {
    pub(super) fn remove(&mut self, item: &Item) -> Result<()> {
        let mut places = [&item.place].into_iter().chain(item.long_name.places());
        places.try_for_each(|&place| self.edit(place, ShortEntry::mark_deleted))
    }

    /// Changes a short name, and keeps the long one.
    pub(super) fn rename(&mut self, item: &mut Item, name: [u8; 11]) -> Result<()> {
        item.entry.name = name;
        for &place in item.long_name.places() {
            self.edit(place, |entry| {
                let slot: &mut LongSlot = transmute_mut!(entry);
                slot.checksum = item.entry.checksum();
            })?;
        }
        self.save(item)
    }

    pub(super) fn save(&mut self, item: &Item) -> Result<()> {
        self.edit(item.place, |entry| *entry = item.entry)
    }
}
