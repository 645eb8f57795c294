//! The crash promise: the order in which a change reaches the device, and its undoing on failure.
//!
//! A change runs inside [`Store::change`]. It edits copies of sectors, each edit under one of the
//! [`Step`]s below. Then the copies are written in that order, and only then do the caches see them.
//! If a write fails, the sectors get their old contents back, last first, so that the disk passes
//! back through the same harmless states.

use super::cache::copy_overlap;
use super::store::{Store, is_local};
use super::table::{Remainder, Run};
use crate::bpb::Sector;
use crate::transfer;
use alloc::boxed::Box;
use alloc::vec::Vec;
use vfs::{Area, Lba, Result, SECTOR_SIZE};

/// The order of writing. File data and a directory's new cluster have gone before all of these,
/// into clusters that the FAT still calls free. Beside each: what a power cut after it leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// New clusters are chained to one another. Lost clusters.
    NewChain,
    /// The old last cluster points to them. A chain longer than its file, whose size still rules.
    Link,
    /// Leftovers that would spoil a new entry are cleared, and its long name is written. Stray slots.
    LongName,
    /// **The commit point:** the entry gets its name, first cluster and size. In a move, both names.
    Entry,
    /// A moved directory's `..` names its new parent. Both names.
    DotDot,
    /// **The commit point of a removal:** the entry is cleared. Stray slots and lost clusters.
    OldEntry,
    /// Its long name is cleared. Lost clusters.
    OldLongName,
    /// A shortened file's chain gets its new end. Lost clusters.
    Cut,
    /// The clusters that nothing points to any more are freed. A stale count in FSInfo.
    Free,
    /// FSInfo, or the label and serial number in the boot sector.
    Summary,
}

impl Step {
    /// Whether the step's sectors may land in any order, because nothing points to what they hold.
    fn is_unordered(self) -> bool {
        matches!(self, Step::NewChain | Step::Free)
    }
}

#[derive(Clone)]
struct Edit {
    step: Step,
    /// It also carries an earlier step, so it keeps its place in the order.
    merged: bool,
    area: Area,
    lba: Lba,
    old: Box<Sector>,
    new: Box<Sector>,
}

impl Edit {
    fn shares_request_with(&self, next: &Edit) -> bool {
        let free_to_move = |edit: &Edit| edit.step.is_unordered() && !edit.merged;
        free_to_move(self)
            && free_to_move(next)
            && self.step == next.step
            && self.lba + 1 == next.lba
    }
}

#[derive(Clone, Default)]
pub struct Journal {
    edits: Vec<Edit>,
    /// The edits of a failed change that the device has not yet let us undo.
    unfinished: Vec<Edit>,
    pub taken: Vec<Run>,
    pub freed: Vec<Run>,
    /// What is to be freed by further changes, because it is too much for this one.
    pub leftover: Option<Remainder>,
}

impl Journal {
    pub fn sectors(&self) -> usize {
        self.edits.len()
    }

    pub fn is_unfinished(&self) -> bool {
        !self.unfinished.is_empty()
    }

    /// Makes sectors just read from the device look as they will once the undoing is finished.
    pub fn hide_unfinished(&self, start: Lba, sectors: &mut [u8]) {
        for edit in self.unfinished.iter().rev() {
            copy_overlap(start, sectors, edit.lba, &*edit.old);
        }
    }

    /// Whether the disk in the drive could be the one that the unfinished change was made on.
    pub fn fits(&self, device: &mut dyn vfs::BlockDevice) -> Result<bool> {
        let mut sector = [0; SECTOR_SIZE];
        for edit in &self.unfinished {
            transfer::read(device, edit.area, edit.lba, &mut sector)?;
            let mut versions = self.unfinished.iter().filter(|other| other.lba == edit.lba);
            if !versions.any(|version| *version.old == sector || *version.new == sector) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn clear(&mut self) {
        self.edits.clear();
        self.taken.clear();
        self.freed.clear();
        self.leftover = None;
    }
}

impl Store<'_> {
    /// Makes a change: all of it, or none. Reads inside `stage` do not see its edits.
    pub fn change<T>(&mut self, stage: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.settle()?;
        let staged = stage(self);
        self.conclude(staged.as_ref().map(drop).map_err(|error| *error))?;
        self.try_freeing();
        staged
    }

    /// Frees what nothing points to any more. The call that asks has done its work and cannot be
    /// tried again, so a failure is left for the next [`Self::settle`] to retry and to report.
    pub fn try_freeing(&mut self) {
        if !self.state.unfreed.is_empty() {
            let _ = self.undo_unfinished().and_then(|()| self.free_unfreed());
        }
    }

    /// Finishes what earlier failures left.
    pub fn settle(&mut self) -> Result<()> {
        self.undo_unfinished()?;
        self.free_unfreed().inspect_err(|&error| {
            if is_local(error) {
                // Lost clusters are better than a volume that refuses every change.
                self.state.unfreed.pop();
            }
        })
    }

    fn free_unfreed(&mut self) -> Result<()> {
        while let Some(remainder) = self.state.unfreed.pop() {
            let staged = self.stage_free(remainder);
            self.conclude(staged).inspect_err(|_| self.state.unfreed.push(remainder))?;
        }
        Ok(())
    }

    /// The copy of a sector that `step` may edit.
    pub fn edit(&mut self, step: Step, area: Area, lba: Lba) -> Result<&mut Sector> {
        let edits = &mut self.state.journal.edits;
        debug_assert!(edits.last().is_none_or(|last| last.step <= step));
        let latest = edits.iter().rposition(|edit| edit.lba == lba);
        let reusable = latest.filter(|&index| {
            index + 1 == edits.len() || (step.is_unordered() && edits[index].step == step)
        });
        let index = reusable.unwrap_or(edits.len());
        if reusable.is_none() {
            let old = match latest {
                Some(latest) => edits[latest].new.clone(),
                None => self.copy_of(area, lba)?,
            };
            let edit = Edit { step, merged: false, area, lba, new: old.clone(), old };
            self.state.journal.edits.push(edit);
        }
        let edit = &mut self.state.journal.edits[index];
        edit.merged |= edit.step != step;
        edit.step = step;
        Ok(&mut edit.new)
    }

    fn copy_of(&mut self, area: Area, lba: Lba) -> Result<Box<Sector>> {
        let bytes = match area {
            Area::Fat => self.fat_from(lba)?,
            _ => self.metadata(area, lba, lba..lba + 1)?,
        };
        Ok(Box::new(bytes.as_chunks().0[0]))
    }

    fn conclude(&mut self, staged: Result<()>) -> Result<()> {
        let result = staged.and_then(|()| self.stage_fs_info()).and_then(|()| self.write_edits());
        if result.is_ok() {
            self.publish();
        }
        self.state.journal.clear();
        result
    }

    fn write_edits(&mut self) -> Result<()> {
        let mut edits = core::mem::take(&mut self.state.journal.edits);
        let mut attempted = 0;
        let result = edits.chunk_by(Edit::shares_request_with).try_for_each(|request| {
            attempted += request.len();
            self.write_request(request)
        });
        if result.is_ok() {
            self.state.journal.edits = edits;
        } else {
            edits.truncate(attempted);
            self.state.journal.unfinished = edits;
            // What cannot be undone now is undone before anything else is written.
            let _ = self.undo_unfinished();
        }
        result
    }

    fn write_request(&mut self, request: &[Edit]) -> Result<()> {
        let (first, mut joined) = (&request[0], Vec::new());
        if request.len() > 1 {
            joined.reserve_exact(request.len() * SECTOR_SIZE);
            request.iter().for_each(|edit| joined.extend_from_slice(&*edit.new));
        }
        let data = if joined.is_empty() { &first.new[..] } else { &joined };
        self.copies(first).try_for_each(|lba| transfer::write(self.device, first.area, lba, data))
    }

    /// Where an edited sector goes: to every FAT, if it belongs to one.
    fn copies(&self, edit: &Edit) -> impl DoubleEndedIterator<Item = Lba> + use<> {
        let count = if edit.area == Area::Fat { usize::MAX } else { 1 };
        self.regions().fat_copies(edit.lba).take(count)
    }

    fn publish(&mut self) {
        let state = &mut *self.state;
        let fat = state.regions.fat(state.regions.active_fat);
        for edit in &state.journal.edits {
            state.metadata.update(edit.lba, &*edit.new);
            copy_overlap(fat, &mut state.resident_fat, edit.lba, &*edit.new);
        }
        state.space.account(&state.journal.taken, &state.journal.freed);
        state.unfreed.extend(state.journal.leftover);
    }

    pub fn undo_unfinished(&mut self) -> Result<()> {
        while let Some(edit) = self.state.journal.unfinished.pop() {
            if let Err(error) = self.undo(&edit) {
                self.state.journal.unfinished.push(edit);
                return Err(error);
            }
        }
        Ok(())
    }

    fn undo(&mut self, edit: &Edit) -> Result<()> {
        let mut sector = [0; SECTOR_SIZE];
        for lba in self.copies(edit).rev() {
            let readable = self.device.read(lba, &mut sector).is_ok();
            if readable && sector == *edit.old {
                continue;
            }
            match transfer::write(self.device, edit.area, lba, &*edit.old) {
                // A dead sector in a spare FAT misleads nobody.
                Err(error) if lba != edit.lba && !readable && is_local(error) => {}
                result => result?,
            }
        }
        Ok(())
    }
}
