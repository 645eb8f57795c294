//! Reads and edits the FAT, a run of clusters at a time. FAT12's is resident; the others are paged.

use super::journal::Step;
use super::store::{Store, read_fat};
use crate::{Cluster, Link};
use alloc::vec;
use vfs::{Area, Damage, FatType, Lba, Result, SECTOR_SIZE};

/// A change stops freeing clusters once it has edited this many sectors, which bounds its memory.
const MAX_FREEING_SECTORS: usize = 32;
const FREEING_STRIDE: u32 = 1024;

/// Consecutive clusters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub first: Cluster,
    pub count: u32,
}

impl Run {
    pub fn end(self) -> Cluster {
        self.first + self.count
    }

    pub fn last(self) -> Cluster {
        self.first + (self.count - 1)
    }

    pub fn contains(self, cluster: Cluster) -> bool {
        (self.first..self.end()).contains(&cluster)
    }
}

/// What follows a run in its chain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequel {
    Cluster(Cluster),
    End,
    Broken(Damage),
}

/// The last `count` clusters of a chain, from `first` on.
#[derive(Clone, Copy)]
pub struct Remainder {
    pub first: Cluster,
    pub count: u32,
}

impl Store<'_> {
    fn fat_start(&self) -> Lba {
        self.regions().fat(self.regions().active_fat)
    }

    fn fat_sector_of(&self, byte: usize) -> Lba {
        self.fat_start() + (byte / SECTOR_SIZE) as u64
    }

    /// Reads the FAT at mount, if it is one that stays in memory.
    pub fn load_resident_fat(&mut self) -> Result<()> {
        if self.regions().fat_type == FatType::Fat12 {
            let mut fat = vec![0; self.regions().fat_bytes_used().next_multiple_of(SECTOR_SIZE)];
            let start = self.fat_start();
            read_fat(self.device, &self.state.regions, start, &mut fat)?;
            self.state.journal.hide_unfinished(start, &mut fat);
            self.state.resident_fat = fat;
        }
        Ok(())
    }

    /// The FAT from one of its sectors on, as far as it is in memory.
    pub fn fat_from(&mut self, lba: Lba) -> Result<&[u8]> {
        let start = self.fat_start();
        if self.state.resident_fat.is_empty() {
            self.metadata(Area::Fat, lba, start..start + self.regions().fat_sectors)
        } else {
            Ok(&self.state.resident_fat[(lba.0 - start.0) as usize * SECTOR_SIZE..])
        }
    }

    /// Counts the entries from `first` on that are `accepted`, up to `most` or the volume's end.
    pub fn scan(
        &mut self,
        first: Cluster,
        most: u32,
        mut accepted: impl FnMut(Cluster, Link) -> bool,
    ) -> Result<u32> {
        let fat_type = self.regions().fat_type;
        let end = first + most.min(self.regions().last_cluster().0 + 1 - first.0);
        let mut cluster = first;
        while cluster < end {
            let base = cluster.entry_bytes(fat_type).start / SECTOR_SIZE * SECTOR_SIZE;
            let bytes = self.fat_from(self.fat_sector_of(base))?;
            while cluster < end {
                let entry = cluster.entry_bytes(fat_type);
                let Some(entry) = bytes.get(entry.start - base..entry.end - base) else { break };
                if !accepted(cluster, Link::decode(fat_type, cluster, entry)) {
                    return Ok(cluster.0 - first.0);
                }
                cluster = cluster + 1;
            }
        }
        Ok(end.0 - first.0)
    }

    /// How many clusters from `first` on are free, up to `most`.
    pub fn free_length(&mut self, first: Cluster, most: u32) -> Result<u32> {
        self.scan(first, most, |_, link| link == Link::Free)
    }

    /// Follows a chain for as long as it is contiguous, and for `most` clusters at most. The run
    /// holds only clusters that are in use, so it can be empty.
    pub fn follow(&mut self, first: Cluster, most: u32) -> Result<(Run, Sequel)> {
        if !self.regions().holds(first) {
            let reserved = first < Cluster::FIRST;
            let damage = if reserved { Damage::ReservedCluster } else { Damage::ClusterOutOfRange };
            return Ok((Run { first, count: 0 }, Sequel::Broken(damage)));
        }
        let mut last = (first, Link::Free);
        self.scan(first, most, |cluster, link| {
            last = (cluster, link);
            link == Link::Next(cluster + 1)
        })?;
        let (end, sequel) = match last {
            (cluster, Link::Next(next)) => (cluster + 1, Sequel::Cluster(next)),
            (cluster, Link::End) => (cluster + 1, Sequel::End),
            (cluster, Link::Free | Link::Bad) => (cluster, Sequel::Broken(Damage::ReservedCluster)),
        };
        Ok((Run { first, count: end.0 - first.0 }, sequel))
    }

    /// Whether a cluster's entry lies in two sectors, so that a power cut can tear it.
    pub fn straddles(&self, cluster: Cluster) -> bool {
        let entry = cluster.entry_bytes(self.regions().fat_type);
        entry.start % SECTOR_SIZE + entry.len() > SECTOR_SIZE
    }

    /// What the straddling entry of a chain's `last` cluster says when its link to `next` is torn.
    pub fn torn_link(last: Cluster, next: Cluster) -> Link {
        let mut bytes = [0xFF; 2];
        Link::Next(next).encode(FatType::Fat12, last, &mut bytes);
        Link::decode(FatType::Fat12, last, &[bytes[0], 0xFF])
    }

    pub fn stage_link(&mut self, step: Step, cluster: Cluster, link: Link) -> Result<()> {
        let fat_type = self.regions().fat_type;
        let entry = cluster.entry_bytes(fat_type);
        let (lba, at) = (self.fat_sector_of(entry.start), entry.start % SECTOR_SIZE);
        if !self.straddles(cluster) {
            let sector = self.edit(step, Area::Fat, lba)?;
            link.encode(fat_type, cluster, &mut sector[at..at + entry.len()]);
            return Ok(());
        }
        // Either way the torn entry has its high bits set, so that it ends the chain or leaves all
        // but the largest volumes. Only the mark of a bad cluster would be worse than a stray link.
        let mut halves = [(0, lba, at), (1, lba + 1, 0)];
        let tears_as_bad = |old| matches!(old, Sequel::Cluster(next) if Self::torn_link(cluster, next) == Link::Bad);
        if step == Step::Cut && !tears_as_bad(self.follow(cluster, 1)?.1) {
            halves.reverse();
        }
        for (half, lba, at) in halves {
            let byte = &mut self.edit(step, Area::Fat, lba)?[at];
            let mut bytes = [*byte; 2];
            link.encode(fat_type, cluster, &mut bytes);
            *byte = bytes[half];
        }
        Ok(())
    }

    /// Gives each cluster of a run the link that `link_of` says, a sector at a time.
    fn stage_run(&mut self, step: Step, run: Run, link_of: impl Fn(Cluster) -> Link) -> Result<()> {
        let fat_type = self.regions().fat_type;
        let mut cluster = run.first;
        while cluster < run.end() {
            if self.straddles(cluster) {
                self.stage_link(step, cluster, link_of(cluster))?;
                cluster = cluster + 1;
                continue;
            }
            let base = cluster.entry_bytes(fat_type).start / SECTOR_SIZE * SECTOR_SIZE;
            let sector = self.edit(step, Area::Fat, self.fat_sector_of(base))?;
            while cluster < run.end() {
                let entry = cluster.entry_bytes(fat_type);
                let Some(entry) = sector.get_mut(entry.start - base..entry.end - base) else {
                    break;
                };
                link_of(cluster).encode(fat_type, cluster, entry);
                cluster = cluster + 1;
            }
        }
        Ok(())
    }

    /// Chains a reserved run, and leads its last cluster to `sequel`.
    pub fn stage_chain(&mut self, run: Run, sequel: Link) -> Result<()> {
        self.state.journal.taken.push(run);
        let link_of =
            |cluster| if cluster == run.last() { sequel } else { Link::Next(cluster + 1) };
        self.stage_run(Step::NewChain, run, link_of)
    }

    /// Frees the end of a chain. What is too much for one change is freed right after it.
    pub fn stage_free(&mut self, mut rest: Remainder) -> Result<()> {
        while rest.count > 0 {
            let journal = &mut self.state.journal;
            if journal.sectors().max(journal.freed.len() / 16) >= MAX_FREEING_SECTORS {
                journal.leftover = Some(rest);
                break;
            }
            let (run, sequel) = self.follow(rest.first, rest.count.min(FREEING_STRIDE))?;
            self.state.journal.freed.push(run);
            self.stage_run(Step::Free, run, |_| Link::Free)?;
            let Sequel::Cluster(first) = sequel else { break };
            rest = Remainder { first, count: rest.count - run.count };
        }
        Ok(())
    }
}
