//! Copies of sectors, kept in the spans in which they were read.
//!
//! The spans lie in one ring of memory, so the device reads straight into it and the heap does not
//! fragment. The oldest span gives way first. Nothing here is ever newer than the device.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Lba, Result, SECTOR_SIZE};

/// A ring has a span for every so many bytes, which bounds the memory that its lists take.
const BYTES_PER_SPAN: usize = 2048;
/// What even a small ring has.
const MIN_SPANS: usize = 64;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    start: Lba,
    sectors: u32,
    /// Its place in the ring.
    at: usize,
}

impl Span {
    fn end(&self) -> Lba {
        self.start + self.sectors.into()
    }

    fn holds(&self, lba: Lba) -> bool {
        lba.0.wrapping_sub(self.start.0) < self.sectors.into()
    }

    fn overlaps(&self, sectors: &Range<Lba>) -> bool {
        self.start < sectors.end && sectors.start < self.end()
    }
}

#[derive(Default)]
pub struct Cache {
    ring: Vec<u8>,
    capacity: usize,
    /// Where the next span goes.
    head: usize,
    /// Oldest first.
    by_age: VecDeque<Span>,
    /// The same spans, sorted. They may overlap.
    by_start: VecDeque<Span>,
    /// No span has more sectors.
    longest: u32,
    selected: Span,
    /// The one before, since a path leads through one directory to another.
    previous: Span,
}

/// The bytes in the sectors from one up to another.
fn bytes_between(start: Lba, end: Lba) -> usize {
    (end.0 - start.0) as usize * SECTOR_SIZE
}

fn sectors_of(start: Lba, bytes: usize) -> Range<Lba> {
    start..start + (bytes / SECTOR_SIZE) as u64
}

/// Those of the sorted spans that have any of the sectors, from the last backwards.
fn overlapping(
    spans: &VecDeque<Span>,
    longest: u32,
    sectors: Range<Lba>,
) -> impl Iterator<Item = Span> {
    (0..spans.partition_point(|span| span.start < sectors.end))
        .rev()
        .map(|index| spans[index])
        .take_while(move |span| span.start + longest.into() > sectors.start)
        .filter(move |span| span.end() > sectors.start)
}

/// Copies those sectors of `source` that `target` also has.
pub fn copy_overlap(target_start: Lba, target: &mut [u8], source_start: Lba, source: &[u8]) {
    let start = target_start.max(source_start);
    let end = sectors_of(target_start, target.len()).end;
    let end = end.min(sectors_of(source_start, source.len()).end);
    if start < end {
        let within = |first| bytes_between(first, start)..bytes_between(first, end);
        target[within(target_start)].copy_from_slice(&source[within(source_start)]);
    }
}

impl Cache {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, ..Self::default() }
    }

    /// Whether the sector is here. If so, [`Self::selected`] gives it.
    #[inline]
    pub fn select(&mut self, lba: Lba) -> bool {
        self.selected.holds(lba) || self.search(lba)
    }

    fn search(&mut self, lba: Lba) -> bool {
        let found = if self.previous.holds(lba) {
            Some(self.previous)
        } else {
            overlapping(&self.by_start, self.longest, lba..lba + 1).next()
        };
        found.map(|span| self.previous = core::mem::replace(&mut self.selected, span)).is_some()
    }

    /// A sector of the span last selected or filled, and the rest of that span.
    #[inline]
    pub fn selected(&self, lba: Lba) -> &[u8] {
        let Span { start, sectors, at } = self.selected;
        &self.ring[at + bytes_between(start, lba)..at + sectors as usize * SECTOR_SIZE]
    }

    /// Adds a span, whose contents `read` supplies.
    pub fn fill(
        &mut self,
        start: Lba,
        sectors: u32,
        read: &mut dyn FnMut(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let room = self.make_room(sectors as usize * SECTOR_SIZE);
        read(&mut self.ring[room.clone()])?;
        self.add(start, room);
        Ok(())
    }

    /// Adds sectors that were just written and will probably be wanted again.
    pub fn keep(&mut self, start: Lba, data: &[u8]) {
        let room = self.make_room(data.len());
        self.ring[room.clone()].copy_from_slice(data);
        self.add(start, room);
    }

    fn add(&mut self, start: Lba, room: Range<usize>) {
        let span = Span { start, sectors: (room.len() / SECTOR_SIZE) as u32, at: room.start };
        self.by_age.push_back(span);
        self.by_start.insert(self.rank(span), span);
        (self.selected, self.head) = (span, room.end);
        self.longest = self.longest.max(span.sectors);
    }

    fn rank(&self, span: Span) -> usize {
        self.by_start.partition_point(|other| *other < span)
    }

    fn drop_oldest(&mut self) {
        if let Some(oldest) = self.by_age.pop_front() {
            self.by_start.remove(self.rank(oldest));
        }
    }

    fn make_room(&mut self, bytes: usize) -> Range<usize> {
        (self.selected, self.previous) = Default::default();
        if self.by_age.len() == MIN_SPANS.max(self.capacity / BYTES_PER_SPAN) {
            self.drop_oldest();
        }
        if self.head + bytes > self.capacity {
            self.evict(self.head..self.capacity);
            self.head = 0;
        }
        let room = self.head..self.head + bytes;
        self.evict(room.clone());
        if self.ring.len() < room.end {
            self.ring.reserve_exact(self.capacity - self.ring.len());
            self.ring.resize(room.end, 0);
        }
        room
    }

    fn evict(&mut self, room: Range<usize>) {
        while self.by_age.front().is_some_and(|oldest| room.contains(&oldest.at)) {
            self.drop_oldest();
        }
    }

    /// Follows a write to the device. Returns whether the last of its sectors is here.
    pub fn update(&mut self, start: Lba, data: &[u8]) -> bool {
        let mut has_last = false;
        let written = sectors_of(start, data.len());
        for span in overlapping(&self.by_start, self.longest, written.clone()) {
            let copy = &mut self.ring[span.at..][..span.sectors as usize * SECTOR_SIZE];
            copy_overlap(span.start, copy, start, data);
            has_last |= span.end() >= written.end;
        }
        has_last
    }

    /// Forgets sectors whose contents are in doubt.
    pub fn discard(&mut self, start: Lba, bytes: usize) {
        (self.selected, self.previous) = Default::default();
        for spans in [&mut self.by_age, &mut self.by_start] {
            spans.retain(|span| !span.overlaps(&sectors_of(start, bytes)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECTORS: u64 = 400;
    const LONGEST: u64 = 40;

    fn bytes_of(sectors: Range<u64>) -> Range<usize> {
        sectors.start as usize * SECTOR_SIZE..sectors.end as usize * SECTOR_SIZE
    }

    /// Reads, writes or spoils some sectors of the disk, and tells the cache as `store` does.
    fn disturb(cache: &mut Cache, disk: &mut [u8], random: &mut fastrand::Rng) {
        let most = if random.u8(..8) == 0 { LONGEST } else { 2 };
        let (start, count) = (Lba(random.u64(..SECTORS - most)), random.u64(1..=most));
        let data = &mut disk[bytes_of(start.0..start.0 + count)];
        match random.u8(..10) {
            0 => {
                let failed = cache.fill(start, count as u32, &mut |buffer| {
                    buffer.fill(0xBD);
                    Err(vfs::Error::Denied)
                });
                assert!(failed.is_err());
            }
            1 => {
                data.fill(random.u8(..));
                cache.discard(start, data.len());
            }
            2..5 => {
                data.fill(random.u8(..));
                assert_eq!(cache.update(start, data), cache.select(start + (count - 1)));
            }
            _ => cache.keep(start, data),
        }
    }

    #[test]
    fn overlapping_spans_are_all_found_and_agree_with_the_disk() {
        let mut random = fastrand::Rng::with_seed(1);
        // The first ring runs out of bytes, and the last of spans.
        for ring_sectors in [LONGEST, 150, 300] {
            let mut cache = Cache::new(bytes_of(0..ring_sectors).end);
            let mut disk = alloc::vec![0; bytes_of(0..SECTORS).end];
            for _ in 0..1000 {
                disturb(&mut cache, &mut disk, &mut random);
                for lba in (0..SECTORS).map(Lba) {
                    assert_eq!(cache.select(lba), cache.by_age.iter().any(|span| span.holds(lba)));
                }
                for span in &cache.by_age {
                    let stored = &disk[bytes_of(span.start.0..span.end().0)];
                    assert!(cache.ring[span.at..].starts_with(stored));
                }
            }
        }
    }
}
