//! The clusters of one file or directory, held as extents.
//!
//! A chain is walked once, which finds any damage. A chain of too many extents remembers an even
//! spread of them, and walks the FAT from the nearest. Clusters added to it are pending, which is
//! to say reserved, until a change links them.

use super::journal::Step;
use super::store::Store;
use super::table::{Remainder, Run, Sequel};
use crate::{Cluster, Link};
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Damage, Error, Lba, Result};

/// These bound the sectors of the FAT that linking the pending clusters edits.
const MAX_PENDING_EXTENTS: usize = 24;
const MAX_PENDING_CLUSTERS: u32 = 2048;

/// A run, and its place in the chain.
#[derive(Clone, Copy, Default)]
struct Extent {
    index: u32,
    run: Run,
}

impl Extent {
    fn end(self) -> u32 {
        self.index + self.run.count
    }

    fn covers(self, index: u32) -> bool {
        index.wrapping_sub(self.index) < self.run.count
    }

    /// Takes in the next extent if it continues this one.
    fn absorb(&mut self, next: Extent) -> bool {
        let continues = self.end() == next.index && self.run.end() == next.run.first;
        if continues {
            self.run.count += next.run.count;
        }
        continues
    }
}

/// Where one sector of a chain is, and the contiguous sectors that it is among.
pub struct Location {
    pub lba: Lba,
    pub extent: Range<Lba>,
}

#[derive(Default)]
pub struct Chain {
    /// The number of sound clusters that the FAT links.
    length: u32,
    /// What comes after them, if not the end.
    damage: Option<Damage>,
    /// The first extent, and one in every `stride` after it.
    known: Vec<Extent>,
    most_known: usize,
    stride: u32,
    skipped: u32,
    /// The extent last used.
    cursor: Extent,
    pending: Vec<Extent>,
}

/// Takes the extents from the cluster with this index on out of a list.
fn cut_extents(extents: &mut Vec<Extent>, index: u32) {
    extents.truncate(extents.partition_point(|extent| extent.index < index));
    if let Some(last) = extents.last_mut() {
        last.run.count = last.run.count.min(index - last.index);
    }
}

fn step(store: &mut Store, cluster: Cluster) -> Result<Cluster> {
    match store.follow(cluster, 1)?.1 {
        Sequel::Cluster(next) => Ok(next),
        Sequel::End => Err(Error::Damaged(Damage::ShorterThanFile)),
        Sequel::Broken(damage) => Err(Error::Damaged(damage)),
    }
}

impl Chain {
    /// Walks the chain that starts at `first`, and remembers at most `most_known` extents.
    pub fn load(store: &mut Store, first: Cluster, most_known: usize) -> Result<Self> {
        let mut chain = Self { most_known, stride: 1, ..Self::default() };
        let mut sequel = if first == Cluster::NONE { Sequel::End } else { Sequel::Cluster(first) };
        // Brent's method: a loop comes back to a mark, which moves each time the length doubles.
        let (mut mark, mut mark_index) = (Cluster::NONE, 0);
        while let Sequel::Cluster(next) = sequel {
            let run;
            (run, sequel) = store.follow(next, u32::MAX)?;
            if run.contains(mark) {
                let period = chain.length + (mark.0 - run.first.0) - mark_index;
                chain.append(run);
                chain.end_before_repeat(store, period)?;
                return Ok(chain);
            }
            if chain.length >= 2 * mark_index {
                (mark, mark_index) = (next, chain.length);
            }
            chain.append(run);
        }
        if let Sequel::Broken(damage) = sequel {
            // A torn link that leaves the volume was the end of the chain, or was becoming it.
            let torn = damage == Damage::ClusterOutOfRange && chain.tearable_end(store)?.is_some();
            chain.damage = (!torn).then_some(damage);
        }
        Ok(chain)
    }

    /// As [`Self::load`], for a file whose size takes `needed` clusters.
    pub fn load_file(store: &mut Store, first: Cluster, needed: u32, most: usize) -> Result<Self> {
        let mut chain = Self::load(store, first, most)?;
        if (1..chain.length).contains(&needed) {
            // A torn link can lead into another file, which must be neither written nor freed.
            let last = chain.cluster(store, needed - 1)?;
            if store.straddles(last) {
                chain.truncate(needed);
            }
        }
        Ok(chain)
    }

    fn end_before_repeat(&mut self, store: &mut Store, period: u32) -> Result<()> {
        let (mut behind, mut ahead) = (self.first(), self.cluster(store, period)?);
        let mut length = period;
        while behind != ahead && length < self.length {
            (behind, ahead, length) = (step(store, behind)?, step(store, ahead)?, length + 1);
        }
        self.truncate(length);
        self.damage = Some(Damage::Loop);
        Ok(())
    }

    fn append(&mut self, run: Run) {
        if run.count == 0 {
            return;
        }
        let extent = Extent { index: self.length, run };
        (self.cursor, self.length) = (extent, extent.end());
        if self.known.last_mut().is_some_and(|last| last.absorb(extent)) {
            return;
        }
        self.skipped += 1;
        if self.skipped < self.stride && !self.known.is_empty() {
            return;
        }
        if self.known.len() == self.most_known {
            let mut keep = false;
            self.known.retain(|_| {
                keep = !keep;
                keep
            });
            self.stride = self.stride.saturating_mul(2);
        }
        self.skipped = 0;
        self.known.push(extent);
    }

    pub fn first(&self) -> Cluster {
        let first = self.known.first().or(self.pending.first());
        first.map_or(Cluster::NONE, |extent| extent.run.first)
    }

    pub fn linked_clusters(&self) -> u32 {
        self.length
    }

    /// Pending ones included.
    pub fn clusters(&self) -> u32 {
        self.pending.last().map_or(self.length, |last| last.end())
    }

    pub fn damage(&self) -> Option<Damage> {
        self.damage
    }

    /// The error for wanting more clusters than there are.
    pub fn too_short(&self) -> Error {
        Error::Damaged(self.damage.unwrap_or(Damage::ShorterThanFile))
    }

    pub fn heap_bytes(&self) -> usize {
        self.known.capacity() * size_of::<Extent>()
    }

    #[inline]
    fn extent(&mut self, store: &mut Store, index: u32) -> Result<Extent> {
        if !self.cursor.covers(index) {
            self.cursor = self.seek(store, index)?;
        }
        Ok(self.cursor)
    }

    fn seek(&self, store: &mut Store, index: u32) -> Result<Extent> {
        if index >= self.length {
            let pending = self.pending.iter().rfind(|extent| extent.covers(index));
            return pending.copied().ok_or(self.too_short());
        }
        let mut extent = self.known[self.known.partition_point(|known| known.index <= index) - 1];
        if (extent.end()..index).contains(&self.cursor.index) {
            extent = self.cursor;
        }
        while !extent.covers(index) {
            let first = step(store, extent.run.last())?;
            let (run, _) = store.follow(first, self.length - extent.end())?;
            if run.count == 0 {
                return Err(Error::Damaged(Damage::ReservedCluster));
            }
            extent = Extent { index: extent.end(), run };
        }
        Ok(extent)
    }

    fn cluster(&mut self, store: &mut Store, index: u32) -> Result<Cluster> {
        self.extent(store, index).map(|extent| extent.run.first + (index - extent.index))
    }

    /// Finds a sector, counted from the start of the chain.
    #[inline]
    pub fn locate(&mut self, store: &mut Store, sector: u32) -> Result<Location> {
        let per_cluster = store.regions().cluster_sectors;
        let Extent { index, run } = self.extent(store, sector / per_cluster)?;
        let start = store.regions().cluster(run.first);
        let end = start + u64::from(run.count) * u64::from(per_cluster);
        Ok(Location { lba: start + u64::from(sector - index * per_cluster), extent: start..end })
    }

    pub fn pending(&self) -> impl Iterator<Item = Run> {
        self.pending.iter().map(|extent| extent.run)
    }

    /// Whether the pending clusters must be linked before there can be more.
    pub fn must_link(&self) -> bool {
        self.pending.len() >= MAX_PENDING_EXTENTS
            || self.clusters() - self.length >= MAX_PENDING_CLUSTERS
    }

    /// Adds a reserved run.
    pub fn add_pending(&mut self, run: Run) {
        let extent = Extent { index: self.clusters(), run };
        if !self.pending.last_mut().is_some_and(|last| last.absorb(extent)) {
            self.pending.push(extent);
        }
        self.cursor = Extent::default();
    }

    /// Adds between one and `most` pending clusters. A directory has no size to say where its
    /// chain ends, so it would rather not grow than risk a torn link into another chain.
    pub fn grow(&mut self, store: &mut Store, most: u32, is_directory: bool) -> Result<Run> {
        let run = match self.tearable_end(store)? {
            None => store.reserve(most.min(MAX_PENDING_CLUSTERS))?,
            Some(last) => {
                let regions = *store.regions();
                let ends = |next| Store::torn_link(last, next) == Link::End;
                let harmless = |next| match Store::torn_link(last, next) {
                    Link::Next(torn) => !is_directory || !regions.holds(torn),
                    torn => torn == Link::End,
                };
                match store.reserve_where(&ends)? {
                    Some(run) => run,
                    None => store.reserve_where(&harmless)?.ok_or(Error::DiskFull)?,
                }
            }
        };
        self.add_pending(run);
        Ok(run)
    }

    /// The last linked cluster, if the next cluster added follows it and its entry can tear.
    fn tearable_end(&mut self, store: &mut Store) -> Result<Option<Cluster>> {
        if self.length == 0 || !self.pending.is_empty() {
            return Ok(None);
        }
        let last = self.cluster(store, self.length - 1)?;
        Ok(store.straddles(last).then_some(last))
    }

    /// Gives back the pending clusters after the chain's first `keep`.
    pub fn release_pending(&mut self, store: &mut Store, keep: u32) {
        for extent in self.pending.iter().filter(|extent| extent.end() > keep) {
            let kept = keep.saturating_sub(extent.index);
            let run = Run { first: extent.run.first + kept, count: extent.run.count - kept };
            store.state.space.release(run);
        }
        cut_extents(&mut self.pending, keep);
        self.cursor = Extent::default();
    }

    /// Puts the pending clusters into the FAT. [`Self::linked`] follows, once that is done.
    pub fn stage_pending(&mut self, store: &mut Store) -> Result<()> {
        let Some(first) = self.pending.first().map(|extent| extent.run.first) else {
            return Ok(());
        };
        let sequels = self.pending().skip(1).map(|run| Link::Next(run.first)).chain([Link::End]);
        self.pending().zip(sequels).try_for_each(|(run, sequel)| store.stage_chain(run, sequel))?;
        let Some(last) = self.length.checked_sub(1) else { return Ok(()) };
        let last = self.cluster(store, last)?;
        store.stage_link(Step::Link, last, Link::Next(first))
    }

    pub fn linked(&mut self) {
        for extent in core::mem::take(&mut self.pending) {
            self.append(extent.run);
            self.damage = None;
        }
    }

    /// Frees all but the first `keep` linked clusters. [`Self::truncate`] follows.
    pub fn stage_cut(&mut self, store: &mut Store, keep: u32) -> Result<()> {
        if keep > 0 && (keep != self.length || self.damage.is_some()) {
            let last = self.cluster(store, keep - 1)?;
            store.stage_link(Step::Cut, last, Link::End)?;
        }
        if keep >= self.length {
            return Ok(());
        }
        let first = self.cluster(store, keep)?;
        store.stage_free(Remainder { first, count: self.length - keep })
    }

    pub fn truncate(&mut self, length: u32) {
        cut_extents(&mut self.known, length);
        (self.length, self.damage, self.cursor) = (length, None, Extent::default());
    }
}
