//! Lost clusters: in use, but claimed by nothing. Each chain of them is saved as a file.

use super::Checker;
use super::bitmap::Bitmap;
use super::chains::Chain;
use super::slots::{Cursor, Directory, Place, is_free};
use crate::dirent::{MAX_SLOTS, ShortEntry};
use crate::{Cluster, Link};
use vfs::{Attributes, Metadata, Result, ShortName, Timestamp};

const NAME_PATTERN: ShortName = ShortName(*b"FILE????CHK");
const DIGITS: core::ops::Range<usize> = 4..8;
const NAME_COUNT: u32 = 10_000;

impl Checker<'_> {
    /// Counts the bad, the free and the lost clusters.
    pub(super) fn count_clusters(&mut self) -> Result<()> {
        let (mut bad, mut free, mut lost) = (0, 0, 0);
        for cluster in self.clusters() {
            if !self.claimed.contains(cluster.0) {
                match self.disk.link(cluster)? {
                    Link::Bad => bad += 1,
                    Link::Free => free += 1,
                    Link::Next(_) | Link::End => lost += 1,
                }
            }
        }
        let report = &mut self.report;
        (report.bad_clusters, report.free_clusters, report.lost_clusters) = (bad, free, lost);
        Ok(())
    }

    /// Counts clusters, and claims the lost ones chain by chain. Returns whether all were saved.
    pub(super) fn find_lost_chains(&mut self, mut rescue: Option<&mut Rescue>) -> Result<bool> {
        self.count_clusters()?;
        if self.report.lost_clusters == 0 {
            return Ok(true);
        }
        let followers = self.lost_followers()?;
        let mut saved_all = true;
        // What is left after the first round are rings, and the rest of chains too long for a file.
        for heads_only in [true, false] {
            for first in self.clusters() {
                if !(heads_only && followers.contains(first.0))
                    && self.link_if_lost(first)?.is_some()
                {
                    let chain = self.claim(first, self.most_file_clusters(), |_, _| Ok(true))?;
                    self.report.lost_chains += 1;
                    if let Some(rescue) = &mut rescue {
                        saved_all &= rescue.save(self, first, &chain)?;
                    }
                }
            }
        }
        Ok(saved_all)
    }

    /// The clusters that a lost cluster leads to.
    fn lost_followers(&mut self) -> Result<Bitmap> {
        let mut followers = Bitmap::new(self.disk.regions.last_cluster().0 + 1)?;
        for cluster in self.clusters() {
            match self.link_if_lost(cluster)? {
                Some(Link::Next(next)) if self.disk.regions.holds(next) => followers.insert(next.0),
                _ => {}
            }
        }
        Ok(followers)
    }

    fn link_if_lost(&mut self, cluster: Cluster) -> Result<Option<Link>> {
        if self.claimed.contains(cluster.0) { Ok(None) } else { self.link_if_used(cluster) }
    }

    fn clusters(&self) -> impl Iterator<Item = Cluster> + use<> {
        (Cluster::FIRST.0..self.disk.regions.last_cluster().0 + 1).map(Cluster)
    }

    fn most_file_clusters(&self) -> u32 {
        u32::MAX / self.disk.regions.cluster_bytes()
    }
}

/// The file saved last. When the root is full, further chains are added to it.
struct Saved {
    place: Place,
    clusters: u32,
    last: Cluster,
}

/// Gives lost chains entries in the root.
pub(super) struct Rescue {
    now: Timestamp,
    cursor: Cursor,
    taken_numbers: Bitmap,
    next_number: u32,
    saved: Option<Saved>,
}

impl Rescue {
    pub fn new(checker: &mut Checker, root: Directory, now: Timestamp) -> Result<Self> {
        let mut taken_numbers = Bitmap::new(NAME_COUNT)?;
        let mut cursor = Cursor::new(&root);
        while let Some((_, entry)) = cursor.next(checker)? {
            let digits = str::from_utf8(&entry.name[DIGITS]).ok();
            let number = digits.filter(|_| entry.short_name().matches(&NAME_PATTERN));
            if let Some(number) = number.and_then(|digits| digits.parse().ok()) {
                taken_numbers.insert(number);
            }
        }
        let slots = if root.first == Cluster::NONE { root.slots } else { MAX_SLOTS };
        let cursor = Cursor::new(&Directory { slots, ..root });
        Ok(Self { now, cursor, taken_numbers, next_number: 0, saved: None })
    }

    /// Returns whether there was room for it.
    fn save(&mut self, checker: &mut Checker, first: Cluster, chain: &Chain) -> Result<bool> {
        let Some(last) = chain.last else { return Ok(true) };
        checker.cut(chain)?;
        let cluster_bytes = checker.disk.regions.cluster_bytes();
        if let Some(name) = self.next_name()
            && let Some(place) = self.next_free_slot(checker)?
        {
            let metadata = Metadata::new(Attributes::ARCHIVE, self.now);
            let file = ShortEntry::new(name, metadata, first, chain.length * cluster_bytes);
            checker.edit(place, |entry| *entry = file)?;
            self.saved = Some(Saved { place, clusters: chain.length, last });
            return Ok(true);
        }
        let room = checker.most_file_clusters() - chain.length;
        let Some(saved) = self.saved.as_mut().filter(|saved| saved.clusters <= room) else {
            return Ok(false);
        };
        checker.set_link(saved.last, Link::Next(first))?;
        (saved.clusters, saved.last) = (saved.clusters + chain.length, last);
        checker.edit(saved.place, |entry| entry.size.set(saved.clusters * cluster_bytes))?;
        Ok(true)
    }

    fn next_name(&mut self) -> Option<ShortName> {
        let mut unused = self.next_number..NAME_COUNT;
        let mut number = unused.find(|&number| !self.taken_numbers.contains(number))?;
        self.next_number = unused.start;
        let mut name = NAME_PATTERN;
        for digit in name.0[DIGITS].iter_mut().rev() {
            *digit = b'0' + (number % 10) as u8;
            number /= 10;
        }
        Some(name)
    }

    /// FAT32's root grows if it must.
    fn next_free_slot(&mut self, checker: &mut Checker) -> Result<Option<Place>> {
        loop {
            match self.cursor.next(checker)? {
                Some((place, entry)) if is_free(&entry) => return Ok(Some(place)),
                Some(_) => {}
                None if self.cursor.is_at_limit() => return Ok(None),
                None => match checker.allocate(None)? {
                    Some(added) => checker.set_link(self.cursor.cluster, Link::Next(added))?,
                    None => return Ok(None),
                },
            }
        }
    }
}
