//! Makes new volumes.
//!
//! [`Floppy::layout`] or [`plan`] chooses a layout, and [`write`] puts it on a device. Only the
//! boot sectors, the FATs and the root directory are written, a few sectors at a time.

mod boot_sector;
mod plan;
#[cfg(test)]
mod tests;

pub use plan::{Choices, FLOPPIES, Floppy, PlanError, plan, usual_fat_type};

use crate::bpb::{FsInfo, Sector};
use crate::direct::Direct;
use crate::dirent::ShortEntry;
use crate::vectors::try_vec;
use crate::{Cluster, Link, Regions};
use vfs::{
    Area, Attributes, BlockDevice, CodePage, DeviceError, Error, FatType, Fault, Layout, Lba,
    Metadata, Result, SECTOR_SIZE, ShortName, Timestamp,
};
use zerocopy::IntoBytes;

const ZEROS_AT_ONCE: u64 = 64;

/// What tells a volume from others of its size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    pub label: Option<ShortName>,
    pub serial: u32,
    /// Dates the label.
    pub now: Timestamp,
}

/// The label that `text` spells, in capitals: up to eleven of the characters that 8.3 names allow.
pub fn parse_label(text: &str, code_page: CodePage) -> Option<ShortName> {
    let mut label = [b' '; 11];
    for (index, character) in text.chars().enumerate() {
        let byte = code_page.encode(character).filter(|&byte| ShortName::allows(byte))?;
        *label.get_mut(index)? = code_page.upper(byte);
    }
    (label[0] != b' ').then_some(ShortName(label))
}

/// Makes an empty volume. It cannot boot, and says so when it is tried.
pub fn write(device: &mut dyn BlockDevice, layout: &Layout, identity: &Identity) -> Result<()> {
    let regions = Regions::new(layout);
    let is_fat32 = layout.fat_type == FatType::Fat32;
    let root = if is_fat32 { regions.cluster(Cluster(layout.root_cluster)) } else { regions.root };
    let end = regions.data.0 + if is_fat32 { regions.cluster_sectors.into() } else { 0 };
    let zeros = try_vec(0, ZEROS_AT_ONCE as usize * SECTOR_SIZE)?;
    let disk = &mut Direct::new(device, regions)?;

    // The old boot sector goes first and the new one comes last, so a format that is cut short
    // leaves no volume rather than a wrong one.
    for start in (0..end).step_by(ZEROS_AT_ONCE as usize) {
        let sectors = (end - start).min(ZEROS_AT_ONCE) as usize;
        disk.write(Area::Fat, Lba(start), &zeros[..sectors * SECTOR_SIZE])?;
    }
    for copy in regions.written_fats() {
        disk.write(Area::Fat, regions.fat(copy), &first_fat_sector(layout))?;
    }
    if let Some(label) = identity.label {
        disk.write(Area::Directory, root, &first_root_sector(label, identity.now))?;
    }
    let boot = boot_sector::new(layout, identity);
    let fs_info = FsInfo::new(layout.clusters - 1, layout.root_cluster);
    for start in regions.backup_boot.into_iter().chain([Lba(0)]) {
        if let Some(offset) = regions.fs_info {
            disk.write(Area::Boot, start + offset.0, fs_info.as_bytes())?;
        }
        disk.write(Area::Boot, start, &boot)?;
    }
    disk.flush()
}

/// Keeps files off these sectors of a volume that [`write`] has just made, and returns the number
/// of clusters that this costs. Fails if one lies where the volume keeps its own records.
pub fn mark_bad(device: &mut dyn BlockDevice, layout: &Layout, sectors: &[Lba]) -> Result<u32> {
    let regions = Regions::new(layout);
    let disk = &mut Direct::new(device, regions)?;
    let unusable =
        Error::Device(Fault { error: DeviceError::BadData, area: Area::Fat, writing: true });
    let mut marked = 0;
    for sector in sectors {
        let index = sector.0.checked_sub(regions.data.0).ok_or(unusable)?;
        let index = index / u64::from(regions.cluster_sectors);
        if index < regions.clusters.into() {
            let cluster = Cluster::FIRST + index as u32;
            match disk.link(cluster)? {
                Link::Free => disk.set_link(cluster, Link::Bad)?,
                Link::Bad => continue,
                _ => return Err(unusable),
            }
            marked += 1;
        }
    }
    if let Some(place) = regions.fs_info {
        let fs_info = FsInfo::new(layout.clusters - 1 - marked, layout.root_cluster);
        disk.write(Area::Boot, place, fs_info.as_bytes())?;
    }
    disk.flush()?;
    Ok(marked)
}

fn first_fat_sector(layout: &Layout) -> Sector {
    let mut sector = [0; SECTOR_SIZE];
    for cluster in [0, 1, layout.root_cluster] {
        Link::End.put(layout.fat_type, &mut sector, Cluster(cluster));
    }
    sector[0] = layout.media;
    sector
}

fn first_root_sector(label: ShortName, now: Timestamp) -> Sector {
    let entry = ShortEntry::new(label, Metadata::new(Attributes::LABEL, now), Cluster::NONE, 0);
    let mut sector = [0; SECTOR_SIZE];
    sector[..size_of_val(&entry)].copy_from_slice(entry.as_bytes());
    sector
}
