//! Files: whether each chain fits its size, and what to do when two share clusters.

use super::chains::{Chain, Ending};
use super::listing::{Item, Listing};
use super::slots::Directory;
use super::{Checker, Stage};
use crate::dirent::ShortEntry;
use crate::vectors::{sort, try_push};
use crate::{Cluster, Link};
use alloc::vec::Vec;
use vfs::{Result, Timestamp};

/// The clusters that more than one entry starts with, each with the size and time of the first
/// such entry in this survey.
#[derive(Default)]
pub(super) struct Contested(Vec<(Cluster, Option<(u32, Timestamp)>)>);

impl Contested {
    pub fn start_survey(&mut self) {
        self.0.iter_mut().for_each(|(_, earliest)| *earliest = None);
        sort(&mut self.0);
        self.0.dedup();
    }

    /// Whether an earlier entry is the same file: a move was cut short, and left both names.
    fn is_second_name(&mut self, first: Cluster, entry: &ShortEntry) -> bool {
        let Ok(index) = self.0.binary_search_by_key(&first, |&(cluster, _)| cluster) else {
            return false;
        };
        let (earliest, this) =
            (&mut self.0[index].1, (entry.size.get(), entry.metadata().modified));
        let is_second = *earliest == Some(this);
        earliest.get_or_insert(this);
        is_second
    }
}

impl Checker<'_> {
    /// Checks the files of one directory, and returns how many entries it has.
    pub(super) fn check_files(&mut self, directory: &Directory) -> Result<u32> {
        let (mut listing, mut entries) = (Listing::new(directory), 0);
        while let Some(mut item) = listing.next(self)? {
            entries += 1;
            if self.is_file(&item.entry) {
                self.check_file(&mut item)?;
            }
        }
        Ok(entries)
    }

    /// Whether an entry is a file, or will be one once its attributes are mended.
    fn is_file(&self, entry: &ShortEntry) -> bool {
        let first = entry.first_cluster(self.layout.fat_type);
        let is_taken = self.disk.regions.holds(first) && self.claimed.contains(first.0);
        !self.is_label(entry) && (!entry.is_dir() || entry.size != 0 && !is_taken)
    }

    fn check_file(&mut self, item: &mut Item) -> Result<()> {
        let first = item.entry.first_cluster(self.layout.fat_type);
        if self.is_mending() && self.contested.is_second_name(first, &item.entry) {
            return self.remove(item);
        }
        let needed = item.entry.size.get().div_ceil(self.disk.regions.cluster_bytes());
        let chain = self.claim(first, needed, |_, _| Ok(true))?;
        self.report.files += 1;
        self.report.file_clusters += chain.length;
        match chain.ending {
            Ending::Proper => self.note_file(item.entry.size.get(), chain.length),
            Ending::TooLong => self.note_long_file(item.entry.size.get(), first)?,
            _ => {}
        }
        match chain.ending {
            Ending::Proper if chain.length == needed => return Ok(()),
            Ending::Loop => self.report.loops += 1,
            Ending::Shared(_) => self.report.cross_links += 1,
            Ending::Broken if chain.length == 0 => self.report.invalid_entries += 1,
            Ending::Proper | Ending::Broken | Ending::TooLong => self.report.wrong_sizes += 1,
        }
        match (chain.ending, self.stage) {
            (Ending::Shared(_), Stage::Look) if chain.length == 0 => {
                try_push(&mut self.contested.0, (first, None))
            }
            (Ending::Shared(shared), Stage::Separate) => self.separate(item, chain, shared, needed),
            (Ending::Shared(_) | Ending::TooLong, Stage::Tidy | Stage::Separate) => Ok(()),
            _ => self.shorten(item, &chain),
        }
    }

    /// Makes a file end with the clusters that it has claimed. The rest become a lost chain.
    fn shorten(&mut self, item: &mut Item, chain: &Chain) -> Result<()> {
        self.cut(chain)?;
        let room = chain.length.saturating_mul(self.disk.regions.cluster_bytes());
        item.entry.size.set(item.entry.size.get().min(room));
        if chain.length == 0 {
            item.entry.set_first_cluster(self.layout.fat_type, Cluster::NONE);
        }
        self.save(item)
    }

    /// Continues a file's chain with copies of the clusters from `shared` on, while there is room.
    fn separate(
        &mut self,
        item: &mut Item,
        chain: Chain,
        shared: Cluster,
        needed: u32,
    ) -> Result<()> {
        let (mut copies, mut original) = (None, shared);
        for _ in chain.length..needed {
            let Some(link) = self.link_if_used(original)? else { break };
            let Some(copy) = self.allocate(Some(original))? else { break };
            if let Some((_, previous)) = copies {
                self.set_link(previous, Link::Next(copy))?;
            }
            copies = Some((copies.map_or(copy, |(first, _)| first), copy));
            let Link::Next(next) = link else { break };
            original = next;
        }
        match (copies, chain.last) {
            (None, _) => Ok(()),
            (Some((first, _)), Some(last)) => self.set_link(last, Link::Next(first)),
            (Some((first, _)), None) => {
                item.entry.set_first_cluster(self.layout.fat_type, first);
                self.save(item)
            }
        }
    }
}
