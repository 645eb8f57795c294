//! Chooses the layout for what is in the drive.

use super::options::Options;
use crate::bios_disk::BiosDisk;
use crate::drive_sectors::DriveSectors;
use dos::Dos;
use dos::command::{Complaint, Outcome};
use fat::format::{self, Choices, FLOPPIES, Floppy, PlanError};
use fat::partition::{Extent, Scheme};
use vfs::{BlockDevice, FatType, Layout, Lba};

/// Refuses, without touching the disk, switches that the drive cannot follow.
pub fn check(drive: &DriveSectors<'_, impl Dos>, options: &Options) -> Outcome<()> {
    let is_for_hard_disk = options.fat_type.is_some() || options.sectors_per_cluster.is_some();
    let is_unsuited = options.floppy.is_some_and(|floppy| !takes(drive, floppy));
    if !drive.is_removable() && options.floppy.is_some() {
        Err(Complaint::new("Parameters not compatible with fixed disk"))
    } else if drive.is_removable() && (is_for_hard_disk || is_unsuited) {
        Err(Complaint::new("Parameters not supported by drive"))
    } else {
        Ok(())
    }
}

fn takes(drive: &DriveSectors<'_, impl Dos>, floppy: Floppy) -> bool {
    floppy.geometry.sectors() <= drive.sectors()
}

/// The size asked for; else the size that the disk's tracks have now; else the drive's largest.
/// Leaves the drive set to it. Also says whether its tracks are laid down already.
pub fn of_floppy(
    drive: &mut DriveSectors<'_, impl Dos>,
    options: &Options,
) -> Outcome<(Layout, bool)> {
    // DOS's first look at a disk sets the drive to that disk's shape, so it must come before ours.
    drive.verify(Lba(0), 1)?;
    let mut fallback = None;
    for floppy in FLOPPIES.into_iter().rev() {
        if takes(drive, floppy) && options.floppy.is_none_or(|wanted| wanted == floppy) {
            drive.set_geometry(floppy.geometry);
            if drive.verify(Lba(floppy.geometry.sectors() - 1), 1)? {
                return Ok((floppy.layout(), true));
            }
            fallback = fallback.or(Some(floppy));
        }
    }
    let floppy = fallback.ok_or_else(|| Complaint::new("Parameters not supported by drive"))?;
    drive.set_geometry(floppy.geometry);
    Ok((floppy.layout(), false))
}

/// With the FAT type asked for; else the one that the partition table announces, or that the
/// volume has now, if it suits the size.
pub fn of_hard_disk<D: Dos>(
    dos: &D,
    drive: &mut DriveSectors<'_, D>,
    options: &Options,
) -> Outcome<Layout> {
    let (extent, geometry) = (drive.extent(), drive.geometry());
    let sectors_per_cluster = options.sectors_per_cluster;
    let plan = |fat_type| format::plan(extent, Choices { fat_type, sectors_per_cluster, geometry });
    let planned = match options.fat_type {
        Some(wanted) => plan(Some(wanted)),
        None => {
            let present = || fat::bpb::read_layout(drive).ok().map(|layout| layout.fat_type);
            plan(announced_type(dos, extent).or_else(present)).or_else(|_| plan(None))
        }
    };
    planned.map_err(|error| match error {
        PlanError::TooSmall(fat) => Complaint::new(("The drive is too small for ", fat.name())),
        PlanError::TooLarge(fat) => Complaint::new(("The drive is too large for ", fat.name())),
        PlanError::ClusterSize => Complaint::new("Parameters not supported"),
    })
}

/// DOS does not say which disk a drive is on, so its partition is known by its place and size.
fn announced_type(dos: &impl Dos, extent: Extent) -> Option<FatType> {
    BiosDisk::all(dos).iter_mut().find_map(|disk| match Scheme::read(disk) {
        Ok(Scheme::Partitioned(table)) => {
            table.entries().find(|entry| entry.extent == extent)?.kind.fat_type()
        }
        _ => None,
    })
}
