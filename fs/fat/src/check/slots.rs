//! Reading and writing single slots, and stepping through those of a directory.

use super::Checker;
use crate::dirent::{self, SLOTS_PER_SECTOR, ShortEntry, SlotKind};
use crate::vectors::try_vec;
use crate::{Cluster, Link, Regions};
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Area, Lba, Result, SECTOR_SIZE};

const WINDOW_SECTORS: u64 = 16;

/// A slot's number, counted from the start of the device.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Place(u64);

impl Place {
    fn first_in(sector: Lba) -> Self {
        Self(sector.0 * SLOTS_PER_SECTOR as u64)
    }

    fn sector(self) -> u64 {
        self.0 / SLOTS_PER_SECTOR as u64
    }
}

#[derive(Clone, Copy)]
pub(super) struct Directory {
    /// `NONE` for the root of FAT12 and FAT16.
    pub first: Cluster,
    /// What `..` must say. The root has no dots.
    pub parent: Option<Cluster>,
    /// How many of its slots there are to read.
    pub slots: u32,
}

impl Directory {
    pub fn new(regions: &Regions, first: Cluster, parent: Option<Cluster>, clusters: u32) -> Self {
        let slots = clusters.saturating_mul(slots_per_cluster(regions));
        Self { first, parent, slots }
    }

    /// What `..` calls this directory.
    pub fn name_for_children(&self) -> Cluster {
        self.parent.map_or(Cluster::NONE, |_| self.first)
    }
}

fn slots_per_cluster(regions: &Regions) -> u32 {
    regions.cluster_sectors * SLOTS_PER_SECTOR as u32
}

pub(super) fn is_free(slot: &ShortEntry) -> bool {
    matches!(slot.kind(), SlotKind::End | SlotKind::Deleted)
}

#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// The cluster of the slot last returned.
    pub cluster: Cluster,
    /// How many slots have been returned.
    pub count: u32,
    limit: u32,
}

impl Cursor {
    pub fn new(directory: &Directory) -> Self {
        Self { cluster: directory.first, count: 0, limit: directory.slots }
    }

    pub fn is_at_limit(&self) -> bool {
        self.count >= self.limit
    }

    pub fn next(&mut self, checker: &mut Checker) -> Result<Option<(Place, ShortEntry)>> {
        if self.is_at_limit() {
            return Ok(None);
        }
        let regions = &checker.disk.regions;
        let (start, index) = match (self.cluster, self.count % slots_per_cluster(regions)) {
            (Cluster::NONE, _) => (regions.root, self.count),
            (cluster, 0) if self.count > 0 => match checker.disk.link(cluster)? {
                Link::Next(next) if checker.disk.regions.holds(next) => {
                    self.cluster = next;
                    (checker.disk.regions.cluster(next), 0)
                }
                _ => return Ok(None),
            },
            (cluster, index) => (regions.cluster(cluster), index),
        };
        self.count += 1;
        let place = Place(Place::first_in(start).0 + u64::from(index));
        Ok(Some((place, *checker.slot(place)?)))
    }
}

/// The directory sectors read last.
pub(super) struct Window {
    sectors: Range<u64>,
    bytes: Vec<u8>,
}

impl Window {
    pub fn new() -> Result<Self> {
        Ok(Self { sectors: 0..0, bytes: try_vec(0, WINDOW_SECTORS as usize * SECTOR_SIZE)? })
    }
}

impl Checker<'_> {
    fn slot(&mut self, place: Place) -> Result<&mut ShortEntry> {
        let sector = place.sector();
        if !self.window.sectors.contains(&sector) {
            let Regions { data, cluster_sectors, .. } = self.disk.regions;
            let in_run = match sector.checked_sub(data.0) {
                Some(in_data) => u64::from(cluster_sectors - in_data as u32 % cluster_sectors),
                None => data.0 - sector,
            };
            let count = in_run.min(WINDOW_SECTORS);
            self.window.sectors = 0..0;
            let buffer = &mut self.window.bytes[..count as usize * SECTOR_SIZE];
            self.disk.read(Area::Directory, Lba(sector), buffer)?;
            self.window.sectors = sector..sector + count;
        }
        let index = place.0 - Place::first_in(Lba(self.window.sectors.start)).0;
        Ok(&mut dirent::slots_mut(&mut self.window.bytes)[index as usize])
    }

    pub(super) fn first_slot(&mut self, sector: Lba) -> Result<ShortEntry> {
        self.slot(Place::first_in(sector)).copied()
    }

    /// Changes a slot on the disk, if mending.
    pub(super) fn edit(&mut self, place: Place, edit: impl FnOnce(&mut ShortEntry)) -> Result<()> {
        if !self.is_mending() {
            return Ok(());
        }
        edit(self.slot(place)?);
        // As in every other change, the FAT goes before the entry that depends on it.
        self.disk.write_fat()?;
        let offset = (place.sector() - self.window.sectors.start) as usize * SECTOR_SIZE;
        let sector = &self.window.bytes[offset..][..SECTOR_SIZE];
        self.disk.write(Area::Directory, Lba(place.sector()), sector)
    }

    /// Fills a cluster with a copy of another, or with zeros.
    pub(super) fn fill_cluster(&mut self, cluster: Cluster, from: Option<Cluster>) -> Result<()> {
        let regions = self.disk.regions;
        let step = u64::from(regions.cluster_sectors).min(WINDOW_SECTORS);
        self.window.sectors = 0..0;
        let buffer = &mut self.window.bytes[..step as usize * SECTOR_SIZE];
        for offset in (0..regions.cluster_sectors.into()).step_by(step as usize) {
            match from {
                Some(from) => self.disk.read(Area::Data, regions.cluster(from) + offset, buffer)?,
                None => buffer.fill(0),
            }
            self.disk.write(Area::Data, regions.cluster(cluster) + offset, buffer)?;
        }
        Ok(())
    }
}
