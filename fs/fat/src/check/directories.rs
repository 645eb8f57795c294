//! The tree of directories: their chains, their `.` and `..`, and the names in them.

use super::Checker;
use super::chains::Ending;
use super::listing::{Item, Listing};
use super::names::{NO_SHORT_NAME, is_credible};
use super::slots::{Cursor, Directory, is_free};
use crate::dirent::{ShortEntry, SlotKind};
use crate::vectors::try_push;
use crate::{Cluster, Link};
use alloc::vec::Vec;
use vfs::{Attributes, FatType, Metadata, Result, ShortName};

const DOTS: [ShortName; 2] = [ShortName::DOT, ShortName::DOT_DOT];

/// What a cluster seems to hold. A damaged link may lead a directory into a file, whose contents
/// must not be mended as if they were entries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Contents {
    StartOfDirectory,
    Entries,
    Nothing,
    Data,
}

impl Checker<'_> {
    /// Every directory, the root first. All but the root end with their last entry.
    pub(super) fn check_directories(&mut self) -> Result<Vec<Directory>> {
        let mut directories = Vec::new();
        let root = match self.layout.fat_type {
            FatType::Fat32 => self.claim_directory(Cluster(self.layout.root_cluster), None)?,
            _ => Directory {
                first: Cluster::NONE,
                parent: None,
                slots: self.disk.regions.root_slots,
            },
        };
        try_push(&mut directories, root)?;
        let mut next = 0;
        while let Some(&directory) = directories.get(next) {
            self.check_dots(&directory)?;
            let (mut listing, mut used_slots) = (Listing::judging(&directory), 0);
            while let Some(mut item) = listing.next(self)? {
                used_slots = item.index + 1;
                self.check_name(&mut item)?;
                if item.entry.is_dir() && self.check_directory_entry(&mut item)? {
                    let first = item.entry.first_cluster(self.layout.fat_type);
                    let child = self.claim_directory(first, Some(directory.name_for_children()))?;
                    try_push(&mut directories, child)?;
                    self.report.directories += 1;
                }
            }
            if directory.parent.is_some() {
                directories[next].slots = used_slots;
            }
            next += 1;
        }
        Ok(directories)
    }

    /// Whether an entry names a directory that has no other name. If not, it is removed, or becomes
    /// the file that it seems to be.
    fn check_directory_entry(&mut self, item: &mut Item) -> Result<bool> {
        let first = item.entry.first_cluster(self.layout.fat_type);
        let exists = self.disk.regions.holds(first);
        if exists && self.claimed.contains(first.0) {
            self.report.cross_links += 1;
            return self.remove(item).map(|()| false);
        }
        self.note_directory(first)?;
        let is_directory = exists
            && matches!(
                (self.disk.link(first)?, self.contents(first)?),
                (Link::Next(_) | Link::End, Contents::StartOfDirectory | Contents::Entries)
                    | (Link::Free, Contents::StartOfDirectory)
            );
        match (is_directory, item.entry.size.get()) {
            (true, 0) => {}
            (true, _) => {
                self.report.wrong_sizes += 1;
                self.edit(item.place, |entry| entry.size.set(0))?;
            }
            (false, 0) => {
                self.report.invalid_entries += 1;
                self.remove(item)?;
            }
            (false, _) => {
                self.report.invalid_entries += 1;
                self.edit(item.place, |entry| entry.attributes &= !Attributes::DIRECTORY.bits())?;
            }
        }
        Ok(is_directory)
    }

    /// Claims a directory's chain. Its first cluster stays whatever the FAT says of it.
    fn claim_directory(&mut self, first: Cluster, parent: Option<Cluster>) -> Result<Directory> {
        let mut chain = self.claim(first, u32::MAX, |checker, cluster| {
            Ok(cluster == first
                || matches!(checker.contents(cluster)?, Contents::Entries | Contents::Nothing))
        })?;
        if chain.last.is_none() {
            self.claimed.insert(first.0);
            (chain.length, chain.last) = (1, Some(first));
        }
        match chain.ending {
            Ending::Proper => {}
            Ending::Loop => self.report.loops += 1,
            Ending::Shared(_) => self.report.cross_links += 1,
            Ending::Broken | Ending::TooLong => self.report.invalid_entries += 1,
        }
        if chain.ending != Ending::Proper {
            self.cut(&chain)?;
        }
        self.report.directory_clusters += chain.length;
        Ok(Directory::new(&self.disk.regions, first, parent, chain.length))
    }

    /// Judges a cluster by its first run of used slots.
    fn contents(&mut self, cluster: Cluster) -> Result<Contents> {
        let mut cursor = Cursor::new(&Directory::new(&self.disk.regions, cluster, None, 1));
        let (mut credible, mut incredible) = (0, 0);
        while let Some((_, entry)) = cursor.next(self)? {
            match entry.kind() {
                SlotKind::End if credible + incredible > 0 => break,
                SlotKind::End => {}
                _ if DOTS.get(cursor.count as usize - 1) == Some(&entry.short_name()) => {
                    return Ok(Contents::StartOfDirectory);
                }
                _ if is_credible(&entry, &self.disk.regions) => credible += 1,
                _ => incredible += 1,
            }
        }
        Ok(match (credible, incredible) {
            (0, 0) => Contents::Nothing,
            _ if credible >= incredible => Contents::Entries,
            _ => Contents::Data,
        })
    }

    fn check_dots(&mut self, directory: &Directory) -> Result<()> {
        let Some(parent) = directory.parent else { return Ok(()) };
        let mut cursor = Cursor::new(directory);
        for (name, target) in DOTS.into_iter().zip([directory.first, parent]) {
            let Some((place, entry)) = cursor.next(self)? else { break };
            let is_named = entry.kind() == SlotKind::Named;
            let leads_there = entry.is_dir() && entry.first_cluster(self.layout.fat_type) == target;
            if is_named
                && leads_there
                && entry.short_name() == name
                && entry.case & NO_SHORT_NAME == 0
            {
                continue;
            }
            self.report.bad_dot_entries += 1;
            if is_named && !leads_there && is_credible(&entry, &self.disk.regions) {
                self.move_below_dots(directory, &entry)?;
            }
            let metadata = Metadata { attributes: Attributes::DIRECTORY, ..entry.metadata() };
            self.edit(place, |entry| *entry = ShortEntry::new(name, metadata, target, 0))?;
        }
        Ok(())
    }

    /// Copies an entry to a free slot. If there is none, its chain will be saved as a lost one.
    fn move_below_dots(&mut self, directory: &Directory, moved: &ShortEntry) -> Result<()> {
        let mut cursor = Cursor::new(directory);
        while let Some((place, entry)) = cursor.next(self)? {
            if is_free(&entry) && cursor.count as usize > DOTS.len() {
                return self.edit(place, |entry| *entry = *moved);
            }
        }
        Ok(())
    }
}
