//! Searching a directory for an 8.3 pattern, for handle calls and FCB calls alike.

use super::{Drives, Letter};
use crate::error::{Code, Result, ResultExt};
use crate::machine::Machine;
use abi::tables::SearchState;
use vfs::{Attributes, DirId, Entry, Metadata, Name, Pattern, ShortName, Timestamp};

/// A search is at its start, or one past the next slot to look at, or at its end.
const START: u32 = 0;
const END: u32 = u32::MAX;
/// Programs see the slot of the last match, which is so much less.
const PAST_MATCH: u32 = 2;

pub struct Search {
    pub drive: Letter,
    pub dir: DirId,
    pub pattern: ShortName,
    pub wanted: Attributes,
    position: u32,
}

impl Search {
    pub fn new(drive: Letter, dir: DirId, pattern: ShortName, wanted: u8) -> Self {
        Self {
            drive,
            dir,
            pattern,
            wanted: Attributes::from_bits_truncate(wanted),
            position: START,
        }
    }

    /// One that finds nothing.
    pub fn finished() -> Self {
        Self { position: END, ..Self::new(Letter(0), DirId::ROOT, ShortName([b' '; 11]), 0) }
    }

    pub fn load(state: SearchState) -> Self {
        let (drive, dir) = (Letter(state.drive.wrapping_sub(1)), DirId(state.directory));
        let slot = u32::from(state.slot_high) << 16 | u32::from(state.slot_low);
        let position = slot.wrapping_add(PAST_MATCH);
        Self { position, ..Self::new(drive, dir, ShortName(state.pattern), state.attributes) }
    }

    pub fn store(&self) -> SearchState {
        let slot = self.position.wrapping_sub(PAST_MATCH);
        SearchState {
            drive: self.drive.0.wrapping_add(1),
            pattern: self.pattern.0,
            attributes: self.wanted.bits(),
            slot_low: slot as u16,
            directory: self.dir.0,
            slot_high: (slot >> 16) as u16,
        }
    }

    /// The label bit with no other that selects asks for the label alone, wherever the search is.
    pub fn wants_only_label(&self) -> bool {
        self.wanted.contains(Attributes::LABEL) && !self.wanted.intersects(SELECTING)
    }
}

/// An entry with one of these is found only by a search that names it.
const SELECTING: Attributes =
    Attributes::HIDDEN.union(Attributes::SYSTEM).union(Attributes::DIRECTORY);

pub fn is_wanted(entry: &Entry, wanted: Attributes) -> bool {
    wanted.contains(entry.metadata.attributes & SELECTING)
}

/// An entry for something that is no file.
pub fn pseudo_entry(short_name: ShortName, attributes: Attributes, time: Timestamp) -> Entry {
    let metadata = Metadata::new(attributes, time);
    Entry { parent: DirId::ROOT, slot: 0, short_name, long_name: None, metadata, size: 0, node: 0 }
}

impl<M: Machine> Drives<M> {
    pub fn label_entry(&mut self, drive: Letter) -> Result<Option<Entry>> {
        let label = self.volumes.info(drive)?.label;
        // MS-DOS gives a label the archive bit, like all that it creates.
        let attributes = Attributes::LABEL | Attributes::ARCHIVE;
        Ok(label.map(|(name, time)| pseudo_entry(name, attributes, time)))
    }

    /// The next match, or `NoMoreFiles`.
    pub fn advance(&mut self, search: &mut Search) -> Result<Entry> {
        let found = if search.position == END { None } else { self.next_match(search)? };
        if found.is_none() {
            search.position = END;
        }
        found.ok_or(Code::NoMoreFiles.into())
    }

    fn next_match(&mut self, search: &mut Search) -> Result<Option<Entry>> {
        let Search { drive, dir, pattern, wanted, .. } = *search;
        let only_label = search.wants_only_label();
        if search.position == START {
            search.position = if only_label { END } else { 1 };
            let wants_label =
                only_label || wanted.contains(Attributes::LABEL) && dir == DirId::ROOT;
            let label = if wants_label { self.label_entry(drive)? } else { None };
            let label = label.filter(|label| label.short_name.matches(&pattern));
            if label.is_some() || only_label {
                return Ok(label);
            }
        }
        if !pattern.has_wildcards() && !pattern.is_dot() {
            if search.position >= PAST_MATCH {
                return Ok(None);
            }
            let entry = self.volumes.lookup(drive, dir, Name::Short(pattern));
            let entry = entry.unless(Code::FileNotFound)?.filter(|entry| is_wanted(entry, wanted));
            return Ok(
                entry.inspect(|entry| search.position = entry.slot.saturating_add(PAST_MATCH))
            );
        }
        let fits = Pattern::Short(pattern);
        while let Some(entry) = self.volumes.next_match(drive, dir, search.position - 1, fits)? {
            search.position = entry.slot.saturating_add(PAST_MATCH);
            if is_wanted(&entry, wanted) {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }
}
