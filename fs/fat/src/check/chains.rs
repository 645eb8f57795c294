//! Claiming the clusters of a chain, and finding out how it ends.

use super::Checker;
use crate::{Cluster, Link};
use vfs::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Proper,
    /// It leads to a cluster that is free, bad, unfit or not there.
    Broken,
    Loop,
    /// It leads to this cluster, which another chain has claimed.
    Shared(Cluster),
    TooLong,
}

/// The part of a chain that was claimed.
pub(super) struct Chain {
    pub length: u32,
    pub last: Option<Cluster>,
    pub ending: Ending,
}

impl Checker<'_> {
    /// Claims up to `limit` clusters from `first` on, for as long as they are `fit`.
    pub(super) fn claim(
        &mut self,
        first: Cluster,
        limit: u32,
        fit: impl Fn(&mut Self, Cluster) -> Result<bool>,
    ) -> Result<Chain> {
        let (mut length, mut last) = (0, None);
        let mut link = if first == Cluster::NONE { Link::End } else { Link::Next(first) };
        let ending = loop {
            let Link::Next(cluster) = link else { break Ending::Proper };
            let Some(next) = self.link_if_used(cluster)? else {
                self.note_broken_link(cluster)?;
                break Ending::Broken;
            };
            let is_claimed = self.claimed.contains(cluster.0);
            if is_claimed && self.passes_through(first, length, cluster)? {
                break Ending::Loop;
            } else if length == limit {
                break Ending::TooLong;
            } else if is_claimed {
                break Ending::Shared(cluster);
            } else if !fit(self, cluster)? {
                break Ending::Broken;
            }
            self.claimed.insert(cluster.0);
            (length, last, link) = (length + 1, Some(cluster), next);
        };
        Ok(Chain { length, last, ending })
    }

    /// Ends a chain with its last claimed cluster.
    pub(super) fn cut(&mut self, chain: &Chain) -> Result<()> {
        chain.last.map_or(Ok(()), |last| self.set_link(last, Link::End))
    }

    /// A cluster's entry, if the volume has such a cluster and it is part of some chain.
    pub(super) fn link_if_used(&mut self, cluster: Cluster) -> Result<Option<Link>> {
        if !self.disk.regions.holds(cluster) {
            return Ok(None);
        }
        Ok(Some(self.disk.link(cluster)?).filter(|link| matches!(link, Link::Next(_) | Link::End)))
    }

    /// Claims a free cluster as a chain of its own, holding a copy of another or zeros.
    pub(super) fn allocate(&mut self, contents: Option<Cluster>) -> Result<Option<Cluster>> {
        while self.disk.regions.holds(self.next_free) {
            let cluster = self.next_free;
            self.next_free = cluster + 1;
            if self.disk.link(cluster)? == Link::Free {
                self.fill_cluster(cluster, contents)?;
                self.set_link(cluster, Link::End)?;
                self.claimed.insert(cluster.0);
                return Ok(Some(cluster));
            }
        }
        Ok(None)
    }

    fn passes_through(&mut self, first: Cluster, length: u32, wanted: Cluster) -> Result<bool> {
        let mut cluster = first;
        for _ in 0..length {
            if cluster == wanted {
                return Ok(true);
            }
            let Link::Next(next) = self.disk.link(cluster)? else { break };
            cluster = next;
        }
        Ok(false)
    }
}
