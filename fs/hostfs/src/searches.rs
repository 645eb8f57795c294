//! Matches that were fetched ahead of a search.

use crate::message::{MAX_ENTRIES, Matches};
use alloc::string::String;
use alloc::vec::Vec;
use vfs::{DirId, Entry, Pattern, ShortName};

/// A walk through a tree has a search open at each level.
const MOST_BATCHES: usize = 8;
/// Most searches only ask whether there is a match.
pub const FIRST_BATCH: u8 = 4;

#[derive(PartialEq)]
enum Wanted {
    Short(ShortName),
    Long(String),
}

struct Batch {
    dir: DirId,
    wanted: Wanted,
    /// It has the matches from this slot on. A search from slot 0 is a new one, and may use it
    /// only once: the directory must be seen as it is now.
    from: u32,
    /// The last first.
    entries: Vec<Entry>,
    is_end: bool,
    size: u8,
}

impl Batch {
    fn is_for(&self, dir: DirId, pattern: Pattern<'_>) -> bool {
        self.dir == dir
            && match (&self.wanted, pattern) {
                (Wanted::Short(own), Pattern::Short(other)) => *own == other,
                (Wanted::Long(own), Pattern::Long(other, _)) => own == other,
                _ => false,
            }
    }
}

#[derive(Default)]
pub struct Batches(Vec<Batch>);

impl Batches {
    /// The next match or the end, or else how many matches to fetch.
    pub fn next(
        &mut self,
        dir: DirId,
        slot: u32,
        pattern: Pattern<'_>,
    ) -> Result<Option<Entry>, u8> {
        let batch = self.0.iter_mut().rfind(|batch| batch.is_for(dir, pattern));
        let batch = batch.filter(|batch| slot >= batch.from).ok_or(FIRST_BATCH)?;
        while let Some(entry) = batch.entries.pop() {
            batch.from = entry.slot + 1;
            if entry.slot >= slot {
                return Ok(Some(entry));
            }
        }
        batch.from = batch.from.max(1);
        if batch.is_end { Ok(None) } else { Err(batch.size.saturating_mul(4).min(MAX_ENTRIES)) }
    }

    pub fn keep(&mut self, dir: DirId, from: u32, pattern: Pattern<'_>, matches: Matches) {
        let Matches { mut entries, is_end } = matches;
        self.0.retain(|batch| !batch.is_for(dir, pattern));
        if self.0.len() == MOST_BATCHES {
            self.0.remove(0);
        }
        entries.reverse();
        let wanted = match pattern {
            Pattern::Short(short) => Wanted::Short(short),
            Pattern::Long(long, _) => Wanted::Long(long.into()),
        };
        self.0.push(Batch { dir, wanted, from, size: entries.len() as u8, entries, is_end });
    }

    /// After a change to any file.
    pub fn forget(&mut self) {
        self.0.clear();
    }

    /// For a new call, which must not take over what the last one left unused.
    pub fn forget_unstarted(&mut self) {
        self.0.retain(|batch| batch.from != 0);
    }
}
