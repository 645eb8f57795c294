//! MBR partition tables.
//!
//! [`Scheme::read`] says how a disk is divided, [`letter_order`] puts the volumes of several disks
//! in MS-DOS's order, and [`Partition`] makes one of them a device of its own. A [`Table`] is
//! edited in memory and reaches the disk with [`Table::write`].

mod edit;
mod record;
mod table;
#[cfg(test)]
mod tests;
mod window;

pub use edit::{EditError, Role};
pub use record::{Kind, hard_disk_geometry};
pub use table::{Entry, MAX_LOGICALS, Scheme, Table, holds_partitions};
pub use window::Partition;

use alloc::vec::Vec;
use vfs::Lba;

/// A run of sectors on a disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub start: Lba,
    pub sectors: u64,
}

impl Extent {
    /// The first sector after the run.
    pub fn end(self) -> Lba {
        self.start + self.sectors
    }

    pub fn contains(self, sector: Lba) -> bool {
        (self.start..self.end()).contains(&sector)
    }
}

/// The FAT volumes of some disks in the order in which MS-DOS letters them from C:, each with the
/// index of its disk: one primary partition of each disk (the active one, or else the first), then
/// the logical partitions of each, then the remaining primary ones.
pub fn letter_order(disks: &[Scheme]) -> Vec<(usize, Extent)> {
    let (mut leading, mut logical, mut remaining) = (Vec::new(), Vec::new(), Vec::new());
    for (disk, scheme) in disks.iter().enumerate() {
        match scheme {
            Scheme::Blank => {}
            Scheme::Whole(extent) => leading.push((disk, *extent)),
            Scheme::Partitioned(table) => {
                let volumes = || table.entries().filter(|entry| entry.kind.is_fat());
                let primaries = volumes().filter(|entry| !entry.is_logical());
                let leader = primaries.min_by_key(|entry| !entry.active);
                for entry in volumes() {
                    let group = match entry {
                        _ if entry.is_logical() => &mut logical,
                        _ if Some(entry) == leader => &mut leading,
                        _ => &mut remaining,
                    };
                    group.push((disk, entry.extent));
                }
            }
        }
    }
    [leading, logical, remaining].concat()
}
