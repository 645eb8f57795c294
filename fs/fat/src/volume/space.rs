//! Finds and counts free clusters, reading no more of the FAT than the answer needs.
//!
//! A cluster is first reserved, which only this module knows. The FAT hears of it when its data
//! has been written, so a file that is never committed leaves no trace.

use super::journal::Step;
use super::store::Store;
use super::table::Run;
use crate::bpb::FsInfo;
use crate::{Cluster, Link};
use alloc::vec::Vec;
use vfs::{Area, Error, Result};
use zerocopy::FromBytes;

/// How many entries of the FAT are looked at in one go.
const STRIDE: u32 = 128;

/// A count of the free clusters that goes once round the FAT, as far as it has had to.
struct Census {
    start: Cluster,
    visited: u32,
    free: u32,
}

pub struct FreeSpace {
    clusters: u32,
    census: Census,
    /// Whether the volume has a valid FSInfo sector.
    has_fs_info: bool,
    /// FSInfo's count. It can be wrong, so no allocation relies on it.
    claimed: Option<u32>,
    /// Free and unreserved, and where the next cluster comes from. When empty, where to look.
    window: Run,
    reserved: Vec<Run>,
    reserved_clusters: u32,
}

fn total(runs: &[Run]) -> u32 {
    runs.iter().map(|run| run.count).sum()
}

impl FreeSpace {
    pub fn new(clusters: u32) -> Self {
        Self {
            clusters,
            census: Census { start: Cluster::FIRST, visited: 0, free: 0 },
            has_fs_info: false,
            claimed: None,
            window: Run { first: Cluster::FIRST, count: 0 },
            reserved: Vec::new(),
            reserved_clusters: 0,
        }
    }

    /// Past the last cluster comes the first.
    fn wrap(&self, cluster: Cluster) -> Cluster {
        Cluster::FIRST + (cluster.0 - Cluster::FIRST.0) % self.clusters
    }

    fn is_counted(&self) -> bool {
        self.census.visited == self.clusters
    }

    /// The number of free entries in the FAT, if it is known.
    fn count(&self) -> Option<u32> {
        if self.is_counted() { Some(self.census.free) } else { self.claimed }
    }

    /// The count after a change. One that becomes impossible was wrong before.
    fn count_after(&self, taken: &[Run], freed: &[Run]) -> Option<u32> {
        let count = (self.count()? + total(freed)).checked_sub(total(taken))?;
        (count <= self.clusters).then_some(count)
    }

    /// How many of these clusters the census has passed.
    fn visited(&self, runs: &[Run]) -> u32 {
        let Census { start, visited, .. } = self.census;
        let overlap = |first: Cluster, count: u32| {
            (first + count).min(start + visited).0.saturating_sub(first.max(start).0)
        };
        let both_laps = |run: &Run| {
            overlap(run.first, run.count) + overlap(run.first + self.clusters, run.count)
        };
        runs.iter().map(both_laps).sum()
    }

    /// Follows a change to the FAT.
    pub fn account(&mut self, taken: &[Run], freed: &[Run]) {
        self.claimed = self.count_after(taken, freed);
        self.census.free =
            (self.census.free + self.visited(freed)).saturating_sub(self.visited(taken));
        taken.iter().for_each(|&run| self.release(run));
    }

    /// Reserves clusters that are known to be free.
    pub fn claim(&mut self, run: Run) {
        if run.first < self.window.end() && self.window.first < run.end() {
            self.window.count = 0;
        }
        self.reserved_clusters += run.count;
        match self.reserved.last_mut() {
            Some(last) if last.end() == run.first => last.count += run.count,
            _ => self.reserved.push(run),
        }
    }

    pub fn release(&mut self, run: Run) {
        let mut pieces = Vec::new();
        self.reserved.retain(|held| {
            let apart = held.end() <= run.first || run.end() <= held.first;
            if !apart {
                let sides = [(held.first, run.first), (run.end(), held.end())];
                let sides = sides.into_iter().filter(|(first, end)| first < end);
                pieces.extend(sides.map(|(first, end)| Run { first, count: end.0 - first.0 }));
            }
            apart
        });
        self.reserved.append(&mut pieces);
        self.reserved_clusters = total(&self.reserved);
    }

    pub fn release_all(&mut self) {
        self.reserved.clear();
        self.reserved_clusters = 0;
    }
}

impl Store<'_> {
    /// Takes FAT32's hints, at mount.
    pub fn load_fs_info(&mut self) -> Result<()> {
        let Some(lba) = self.regions().fs_info else { return Ok(()) };
        let sector = self.metadata(Area::Boot, lba, lba..lba + 1)?;
        let info = FsInfo::ref_from_prefix(sector).ok().filter(|(info, _)| info.is_valid());
        let Some((info, _)) = info else { return Ok(()) };
        let (free, next) = (info.free_clusters.get(), Cluster(info.next_free.get()));
        let space = &mut self.state.space;
        space.has_fs_info = true;
        space.claimed = Some(free).filter(|&free| free <= space.clusters);
        if self.state.regions.holds(next) {
            (space.window.first, space.census.start) = (next, next);
        }
        Ok(())
    }

    /// Ends a change that takes or frees clusters.
    pub fn stage_fs_info(&mut self) -> Result<()> {
        let (space, journal) = (&self.state.space, &self.state.journal);
        let needed = space.has_fs_info && !(journal.taken.is_empty() && journal.freed.is_empty());
        let Some(lba) = self.regions().fs_info.filter(|_| needed) else { return Ok(()) };
        let free = space.count_after(&journal.taken, &journal.freed).unwrap_or(FsInfo::UNKNOWN);
        let next = space.wrap(space.window.first);
        let sector = self.edit(Step::Summary, Area::Boot, lba)?;
        let info: &mut FsInfo = zerocopy::transmute_mut!(sector);
        info.free_clusters.set(free);
        info.next_free.set(next.0);
        Ok(())
    }

    /// The free space to report.
    pub fn free_clusters(&mut self) -> Result<u32> {
        match self.state.space.count() {
            Some(count) => Ok(count.saturating_sub(self.state.space.reserved_clusters)),
            None => self.available(u32::MAX),
        }
    }

    /// How many clusters, up to `wanted`, can certainly be reserved.
    pub fn available(&mut self, wanted: u32) -> Result<u32> {
        loop {
            let space = &self.state.space;
            let unreserved = space.census.free.saturating_sub(space.reserved_clusters);
            if unreserved >= wanted || space.is_counted() {
                return Ok(unreserved.min(wanted));
            }
            let next = space.wrap(space.census.start + space.census.visited);
            let (most, mut free) = (STRIDE.min(space.clusters - space.census.visited), 0);
            let visited = self.scan(next, most, |_, link| {
                free += u32::from(link == Link::Free);
                true
            })?;
            self.state.space.census.visited += visited;
            self.state.space.census.free += free;
        }
    }

    /// The first free, unreserved run from `first` on, or its first `most` clusters.
    fn next_free_run(&mut self, mut first: Cluster, most: u32) -> Result<Option<Run>> {
        loop {
            first = first + self.scan(first, u32::MAX, |_, link| link != Link::Free)?;
            if !self.regions().holds(first) {
                return Ok(None);
            }
            let ahead = self.state.space.reserved.iter().filter(|held| held.end() > first);
            let most = match ahead.min_by_key(|held| held.first) {
                Some(held) if held.contains(first) => {
                    first = held.end();
                    continue;
                }
                Some(held) => most.min(held.first.0 - first.0),
                None => most,
            };
            return Ok(Some(Run { first, count: self.free_length(first, most)? }));
        }
    }

    /// Reserves the next free clusters: at least one, and at most `most`.
    pub fn reserve(&mut self, most: u32) -> Result<Run> {
        if self.state.space.window.count == 0 {
            let onward = self.next_free_run(self.state.space.window.first, STRIDE)?;
            self.state.space.window = match onward {
                Some(run) => run,
                None => self.next_free_run(Cluster::FIRST, STRIDE)?.ok_or(Error::DiskFull)?,
            };
        }
        let window = &mut self.state.space.window;
        let run = Run { first: window.first, count: window.count.min(most) };
        *window = Run { first: run.end(), count: window.count - run.count };
        self.state.space.claim(run);
        Ok(run)
    }

    /// Reserves the first free cluster that is `suitable`.
    pub fn reserve_where(&mut self, suitable: &dyn Fn(Cluster) -> bool) -> Result<Option<Run>> {
        let mut first = Cluster::FIRST;
        while let Some(run) = self.next_free_run(first, 1)? {
            if suitable(run.first) {
                self.state.space.claim(run);
                return Ok(Some(run));
            }
            first = run.end();
        }
        Ok(None)
    }
}
