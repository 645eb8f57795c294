//! What a sound entry looks like, and the mending of bad and duplicate names.

use super::Checker;
use super::listing::{Item, Listing};
use super::slots::Directory;
use crate::dirent::{ShortEntry, SlotKind};
use crate::vectors::{sort, try_push};
use crate::{Cluster, Regions};
use alloc::vec::Vec;
use vfs::{Attributes, Result};

/// Marks a device in DOS's own tables, and so is never on a disk.
const DEVICE_ATTRIBUTE: u8 = 0x40;
/// In `case`: some Linux kernels leave the short name meaningless, and say so.
pub(super) const NO_SHORT_NAME: u8 = 0x20;
/// A large directory's names are compared in several readings, about this many in each.
const NAMES_AT_ONCE: u32 = 4000;
/// A new name that is taken too is changed again, up to this many times.
const RENAMING_ROUNDS: u32 = 16;

/// Laxer than what DOS lets a program create, since other systems write the rest.
fn is_bad_byte(index: usize, byte: u8) -> bool {
    match byte {
        b' ' => index == 0,
        ..b' ' | 0x7F => true,
        _ => b"\"*./:<>?\\|".contains(&byte),
    }
}

fn has_bad_name(entry: &ShortEntry) -> bool {
    let name = entry.short_name().0;
    name.into_iter().enumerate().any(|(index, byte)| is_bad_byte(index, byte))
}

fn has_impossible_fields(entry: &ShortEntry, regions: &Regions) -> bool {
    let first = entry.first_cluster(regions.fat_type);
    entry.attributes & DEVICE_ATTRIBUTE != 0
        || first != Cluster::NONE && !regions.holds(first)
        || entry.size.get() / regions.cluster_bytes() > regions.clusters
}

/// Whether a slot could have been written as one.
pub(super) fn is_credible(entry: &ShortEntry, regions: &Regions) -> bool {
    match entry.kind() {
        SlotKind::End | SlotKind::Deleted => true,
        SlotKind::LongName => entry.as_long().cluster == 0,
        _ => !has_bad_name(entry) && !has_impossible_fields(entry, regions),
    }
}

/// Whether so much is wrong with an entry that it cannot have been a file.
pub(super) fn is_garbage(entry: &ShortEntry, regions: &Regions) -> bool {
    entry.kind() != SlotKind::LongName
        && has_bad_name(entry)
        && has_impossible_fields(entry, regions)
}

/// Keeps the extension and the start of the name, and makes the rest of `number`.
fn numbered(mut name: [u8; 11], number: u32) -> [u8; 11] {
    name[..3].iter_mut().filter(|byte| **byte == b' ').for_each(|byte| *byte = b'_');
    name[3] = b'~';
    for (digit, byte) in name[4..8].iter_mut().rev().enumerate() {
        *byte = b"0123456789ABCDEFGHIJKLMNOPQRSTUV"[(number >> (5 * digit)) as usize % 32];
    }
    name
}

fn hash(name: &[u8; 11]) -> u32 {
    const FNV_PRIME: u32 = 0x0100_0193;
    name.iter().fold(0, |hash: u32, &byte| (hash ^ u32::from(byte)).wrapping_mul(FNV_PRIME)) >> 16
}

impl Checker<'_> {
    /// An entry that holds clusters is a file or a directory, whatever its attributes say.
    pub(super) fn is_label(&self, entry: &ShortEntry) -> bool {
        let first = entry.first_cluster(self.layout.fat_type);
        entry.kind() == SlotKind::Label && first == Cluster::NONE
    }

    /// Mends a name, and the attributes that say whether it is a label.
    pub(super) fn check_name(&mut self, item: &mut Item) -> Result<()> {
        let mut mended = item.entry;
        if self.is_label(&mended) {
            mended.attributes &= !Attributes::DIRECTORY.bits();
            mended.size.set(0);
        } else {
            mended.attributes &= !Attributes::LABEL.bits();
            let mut name = mended.short_name();
            let bytes = name.0.iter_mut().enumerate();
            bytes
                .filter(|(index, byte)| is_bad_byte(*index, **byte))
                .for_each(|(_, bad)| *bad = b'_');
            mended.set_short_name(name);
        }
        if item.long_name.places().is_empty() {
            mended.case &= !NO_SHORT_NAME;
        }
        if mended == item.entry {
            return Ok(());
        }
        self.report.invalid_entries += 1;
        item.entry = mended;
        self.rename(item, mended.name)
    }

    /// Renames each of a directory's `entries` that has the name of an earlier one.
    pub(super) fn check_duplicates(&mut self, directory: &Directory, entries: u32) -> Result<()> {
        for round in 0..if self.is_mending() { RENAMING_ROUNDS } else { 1 } {
            let duplicates = self.find_duplicates(directory, entries)?;
            if duplicates.is_empty() {
                break;
            }
            self.report.invalid_entries += duplicates.len() as u32;
            let mut listing = Listing::new(directory);
            while let Some(mut item) = listing.next(self)? {
                if duplicates.binary_search(&item.index).is_ok() {
                    let name = numbered(item.entry.name, (round << 16) ^ item.index);
                    self.rename(&mut item, name)?;
                }
            }
        }
        Ok(())
    }

    /// The slots, in order, whose names an earlier slot has.
    fn find_duplicates(&mut self, directory: &Directory, entries: u32) -> Result<Vec<u32>> {
        let (mut names, mut duplicates) = (Vec::new(), Vec::new());
        let readings = entries.div_ceil(NAMES_AT_ONCE);
        for reading in 0..readings {
            names.clear();
            let mut listing = Listing::new(directory);
            while let Some(Item { entry, index, .. }) = listing.next(self)? {
                if entry.kind() == SlotKind::Named && hash(&entry.name) % readings == reading {
                    try_push(&mut names, (entry.name, index))?;
                }
            }
            sort(&mut names);
            for pair in names.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
                try_push(&mut duplicates, pair[1].1)?;
            }
        }
        sort(&mut duplicates);
        Ok(duplicates)
    }
}
