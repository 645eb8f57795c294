//! The changes that FDISK makes to a table. Partitions begin and end as MS-DOS's do: with a
//! cylinder, less one track where a table comes first.

use super::table::FIRST_LOGICAL;
use super::{Entry, Extent, Kind, MAX_LOGICALS, Table};
use crate::format;
use crate::vectors::sort;
use alloc::vec::Vec;
use core::fmt;
use vfs::{Geometry, Lba};

/// The sectors that a table can describe.
const MAX_SECTORS: u64 = u32::MAX as u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Primary,
    Extended,
    Logical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditError {
    NoSuchPartition,
    NoRoom,
    TableFull,
    ExtendedExists,
    NoExtended,
    HoldsLogicals,
    NotPrimary,
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoSuchPartition => "there is no such partition",
            Self::NoRoom => "there is no free space of that size",
            Self::TableFull => "the partition table is full",
            Self::ExtendedExists => "there is an extended partition already",
            Self::NoExtended => "there is no extended partition",
            Self::HoldsLogicals => "the extended partition still holds logical drives",
            Self::NotPrimary => "only a primary partition can be active",
        })
    }
}

impl core::error::Error for EditError {}

impl Table {
    /// The size of the largest partition of this role that there is room for.
    pub fn room(&self, role: Role, geometry: Geometry) -> u64 {
        self.gaps(role, geometry).iter().map(|gap| gap.sectors).max().unwrap_or(0)
    }

    /// Adds a partition in the first gap that takes `sectors`, rounded up to a cylinder's end, or
    /// with no size given in all of the largest gap. Its type suits what FORMAT will put there.
    pub fn create(
        &mut self,
        role: Role,
        sectors: Option<u64>,
        geometry: Geometry,
    ) -> Result<Entry, EditError> {
        let place = self.free_place(role)?;
        let wanted = sectors.unwrap_or_else(|| self.room(role, geometry)).max(1);
        let gap = self.gaps(role, geometry).into_iter().find(|gap| gap.sectors >= wanted);
        let start = gap.ok_or(EditError::NoRoom)?.start;
        let end = (start.0 + wanted).next_multiple_of(cylinder(geometry));
        let extent = Extent { start, sectors: end - start.0 };
        let kind = match role {
            Role::Extended => Kind::for_extended(extent),
            _ => Kind::for_volume(format::usual_fat_type(extent.sectors), extent),
        };
        let mut entry = Entry { number: 0, kind, active: false, extent, table_sector: Lba(0) };
        if role != Role::Logical {
            entry.number = place as u8 + 1;
            return Ok(*self.primaries[place].insert(entry));
        }
        entry.table_sector = Lba(start.0 - track(geometry));
        let later = self.logicals.iter().position(|other| other.extent.start > start);
        let place = later.unwrap_or(place);
        self.logicals.insert(place, entry);
        self.number_logicals();
        Ok(self.logicals[place])
    }

    /// Removes a partition from the table. Later logical partitions move up one number.
    pub fn delete(&mut self, number: u8) -> Result<(), EditError> {
        let entry = *self.get(number).ok_or(EditError::NoSuchPartition)?;
        if entry.is_logical() {
            self.logicals.remove(usize::from(number - FIRST_LOGICAL));
            self.number_logicals();
        } else if Some(&entry) == self.extended() && !self.logicals.is_empty() {
            return Err(EditError::HoldsLogicals);
        } else {
            self.primaries[usize::from(number - 1)] = None;
        }
        Ok(())
    }

    /// Makes this the one partition that the disk boots from.
    pub fn activate(&mut self, number: u8) -> Result<(), EditError> {
        let entry = self.get(number).ok_or(EditError::NoSuchPartition)?;
        if entry.is_logical() || entry.kind.is_extended() {
            return Err(EditError::NotPrimary);
        }
        for entry in self.primaries.iter_mut().flatten() {
            entry.active = entry.number == number;
        }
        Ok(())
    }

    pub fn set_kind(&mut self, number: u8, kind: Kind) -> Result<(), EditError> {
        let mut entries = self.primaries.iter_mut().flatten().chain(&mut self.logicals);
        let entry = entries.find(|entry| entry.number == number);
        entry.ok_or(EditError::NoSuchPartition)?.kind = kind;
        Ok(())
    }

    /// The index that a new partition would have among the primary or the logical ones.
    fn free_place(&self, role: Role) -> Result<usize, EditError> {
        let place = match (role, self.extended()) {
            (Role::Extended, Some(_)) => return Err(EditError::ExtendedExists),
            (Role::Logical, None) => return Err(EditError::NoExtended),
            // One link is spent on the chain's head once the first logical partition is deleted.
            (Role::Logical, _) => Some(self.logicals.len()).filter(|&n| n + 1 < MAX_LOGICALS),
            _ => self.primaries.iter().position(Option::is_none),
        };
        place.ok_or(EditError::TableFull)
    }

    /// Where partitions of this role could lie, each as large as its gap allows.
    fn gaps(&self, role: Role, geometry: Geometry) -> Vec<Extent> {
        let disk_end = geometry.sectors().min(MAX_SECTORS);
        let (mut from, end) = match (role, self.extended()) {
            (Role::Logical, None) => return Vec::new(),
            (Role::Logical, Some(all)) => (all.extent.start.0, all.extent.end().0.min(disk_end)),
            _ => (0, disk_end),
        };
        let neighbours =
            self.entries().filter(|other| other.is_logical() == (role == Role::Logical));
        let footprints = neighbours.map(Entry::footprint);
        let mut taken: Vec<_> = footprints.map(|extent| (extent.start.0, extent.end().0)).collect();
        taken.push((end, end));
        sort(&mut taken);

        let mut gaps = Vec::new();
        for (taken_start, taken_end) in taken {
            let boundary = from.next_multiple_of(cylinder(geometry));
            let start = match role {
                Role::Logical => from + track(geometry),
                Role::Extended => boundary.max(cylinder(geometry)),
                Role::Primary => boundary.max(track(geometry)),
            };
            let gap_end = taken_start.min(end) / cylinder(geometry) * cylinder(geometry);
            if gap_end > start {
                gaps.push(Extent { start: Lba(start), sectors: gap_end - start });
            }
            from = from.max(taken_end);
        }
        gaps
    }

    fn number_logicals(&mut self) {
        for (entry, number) in self.logicals.iter_mut().zip(FIRST_LOGICAL..) {
            entry.number = number;
        }
    }
}

fn track(geometry: Geometry) -> u64 {
    geometry.sectors_per_track.max(1).into()
}

fn cylinder(geometry: Geometry) -> u64 {
    track(geometry) * u64::from(geometry.heads.max(1))
}
