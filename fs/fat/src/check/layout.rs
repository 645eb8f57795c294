//! Whether the boot sector describes the volume that is there.
//!
//! Under a wrong layout sound files look damaged and their data looks like entries, so a repair
//! would destroy them. A volume with faults is therefore searched for signs of another layout.

use super::Checker;
use super::names::is_credible;
use super::slots::{Cursor, Directory};
use crate::bpb::{self, Identity, MAX_FAT12_CLUSTERS, Sector};
use crate::dirent::{self, SLOTS_PER_SECTOR, ShortEntry, SlotKind};
use crate::{Cluster, Link, Regions};
use vfs::{Area, CheckReport, Doubt, FatType, Layout, Lba, Result, SECTOR_SIZE, ShortName};

/// A cluster has 2 to the power of 0 to 10 sectors.
const CLUSTER_SIZES: usize = 11;
/// The largest root directory, and so the furthest that a wrong one moves the data.
const LARGEST_ROOT_SECTORS: u64 = 4096;

/// What a survey has seen for and against the layout.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    /// The highest directory whose `.` is where the layout says. Any shows where the data starts,
    /// and one past the first cluster also how large a cluster is.
    found_directory: Cluster,
    /// A directory whose `.` is not there.
    missing_directory: Option<Cluster>,
    /// For each size of cluster, how many files would have a chain of just the right length.
    fitting_files: [u32; CLUSTER_SIZES],
    /// The links followed to measure the chains that do not fit.
    links_followed: u32,
    has_chain_past_the_end: bool,
}

/// Gathering evidence, during a survey.
impl Checker<'_> {
    pub(super) fn note_directory(&mut self, first: Cluster) -> Result<()> {
        if self.link_if_used(first)?.is_none() {
            return self.note_broken_link(first);
        }
        let start = self.first_slot(self.disk.regions.cluster(first))?;
        if self.is_dot_of(&start, first) {
            self.evidence.found_directory = self.evidence.found_directory.max(first);
        } else {
            self.evidence.missing_directory.get_or_insert(first);
        }
        Ok(())
    }

    /// A file whose chain has this length, and ends properly.
    pub(super) fn note_file(&mut self, size: u32, clusters: u32) {
        for (power, fitting) in self.evidence.fitting_files.iter_mut().enumerate() {
            let needed = size.div_ceil((SECTOR_SIZE as u32) << power);
            *fitting += u32::from(size > 0 && needed == clusters);
        }
    }

    /// A file whose chain is too long. Sound chains have no more links in all than the volume has
    /// clusters, so no more are followed.
    pub(super) fn note_long_file(&mut self, size: u32, first: Cluster) -> Result<()> {
        let (mut cluster, before) = (first, self.evidence.links_followed);
        while self.evidence.links_followed < self.disk.regions.clusters {
            self.evidence.links_followed += 1;
            match self.link_if_used(cluster)? {
                Some(Link::Next(next)) => cluster = next,
                Some(_) => {
                    self.note_file(size, self.evidence.links_followed - before);
                    break;
                }
                None => break,
            }
        }
        Ok(())
    }

    /// A link to a cluster that is free or not there. If the FAT has it in use, it once was there.
    pub(super) fn note_broken_link(&mut self, cluster: Cluster) -> Result<()> {
        let regions = self.disk.regions;
        let entries = regions.fat_sectors * SECTOR_SIZE as u64 * 8 / entry_bits(regions.fat_type);
        if cluster <= regions.last_cluster() || u64::from(cluster.0) >= entries {
            return Ok(());
        }
        let offset = cluster.entry_bytes(regions.fat_type).start;
        let start = regions.fat(regions.active_fat) + (offset / SECTOR_SIZE) as u64;
        let mut sectors = [0; 2 * SECTOR_SIZE];
        self.disk.read(Area::Fat, start, &mut sectors)?;
        let link = Link::decode(regions.fat_type, cluster, &sectors[offset % SECTOR_SIZE..]);
        self.evidence.has_chain_past_the_end |= matches!(link, Link::Next(_) | Link::End);
        Ok(())
    }
}

/// Weighing it, for a volume that has faults.
impl Checker<'_> {
    pub(super) fn doubt(&mut self, report: &CheckReport) -> Result<Option<Doubt>> {
        let backup = self.disk.regions.backup_boot.map(|at| self.sector(at)).transpose()?;
        let backup = backup.and_then(|sector| bpb::parse(&sector).ok());
        Ok(Some(if backup.is_some_and(|backup| !is_same_layout(&backup, &self.layout)) {
            Doubt::Backup
        } else if self.fats_are_elsewhere()? {
            Doubt::Fats
        } else if self.evidence.has_chain_past_the_end || self.is_of_another_type()? {
            Doubt::Size
        } else if self.clusters_have_another_size()? {
            Doubt::ClusterSize
        } else if self.root_has_another_size(report)?
            || backup.is_none() && self.root_is_another_cluster()?
        {
            Doubt::Root
        } else if self.directory_is_elsewhere() {
            Doubt::Directories
        } else {
            return Ok(None);
        }))
    }

    /// A FAT that does not start as one may be damaged. It is not, if something else is in its
    /// place or its start is found nearby.
    fn fats_are_elsewhere(&mut self) -> Result<bool> {
        let regions = self.disk.regions;
        let (mut proper, mut with_wrong_media) = (0, 0);
        for copy in 0..regions.fat_count {
            let sector = self.sector(regions.fat(copy))?;
            if self.starts_a_fat(&sector) {
                proper += 1;
            } else if copy >= 2 || holds_entries(&sector, &regions) {
                return Ok(true);
            } else if sector[1..3] == [0xFF; 2] {
                with_wrong_media += 1;
            }
        }
        let has_sound_chains =
            self.fitting_files() > 0 || self.evidence.found_directory != Cluster::NONE;
        if proper == 0 && with_wrong_media < regions.fat_count && !has_sound_chains {
            return Ok(true);
        }
        let used = regions.fat_bytes_used().div_ceil(SECTOR_SIZE) as u64;
        let unused = regions.fat(regions.fat_count - 1) + used..regions.root;
        for at in if proper == regions.fat_count { unused.start.0 } else { 1 }..=regions.root.0 {
            let sector = self.sector(Lba(at))?;
            let is_expected = (0..regions.fat_count).any(|copy| regions.fat(copy).0 == at);
            if !is_expected && self.starts_a_fat(&sector)
                || unused.contains(&Lba(at)) && holds_entries(&sector, &regions)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The number of clusters decides between FAT12 and FAT16, so a wrong one may garble every link.
    fn is_of_another_type(&mut self) -> Result<bool> {
        let (mut sector, regions) = (self.sector(Lba(0))?, self.disk.regions);
        let name = Identity::within(&mut sector, regions.fat_type).type_name;
        let is_named = |fat_type: FatType| name.starts_with(fat_type.name().as_bytes());
        let could_be_fat16 =
            regions.fat_sectors * SECTOR_SIZE as u64 / 2 > MAX_FAT12_CLUSTERS.into();
        Ok(match regions.fat_type {
            FatType::Fat12 => could_be_fat16 && !is_named(FatType::Fat12),
            FatType::Fat16 => is_named(FatType::Fat12),
            FatType::Fat32 => false,
        })
    }

    fn clusters_have_another_size(&mut self) -> Result<bool> {
        let (regions, found) = (self.disk.regions, self.evidence.found_directory);
        if found > Cluster::FIRST {
            return Ok(false);
        }
        // Another size of cluster would need half or twice the FAT. One that is just large enough,
        // but for rounding to a cluster, outweighs one file.
        let used = regions.fat_bytes_used().div_ceil(SECTOR_SIZE) as u64;
        let spare = regions.fat_sectors - used;
        let is_snug =
            used > 1 + spare * 2 && spare <= used / 16 + u64::from(regions.cluster_sectors);
        let support = self.fitting_files() + u32::from(is_snug);
        if self.evidence.fitting_files.iter().any(|&fitting| fitting > support) {
            return Ok(true);
        }
        let first = found.max(Cluster(self.layout.root_cluster));
        if is_snug || !regions.holds(first) {
            return Ok(false);
        }
        // A directory gets a second cluster only when its first is full.
        let last_sector = self.sector(Lba(regions.cluster(first + 1).0 - 1))?;
        let has_room = dirent::slots(&last_sector).iter().any(|slot| slot.kind() == SlotKind::End);
        Ok(has_room && matches!(self.disk.link(first)?, Link::Next(_))
            || self.runs_into_data(&Directory::new(&regions, first, None, 1))?)
    }

    /// Too small a root is full and has entries after it, and too large a one has data in it.
    fn root_has_another_size(&mut self, report: &CheckReport) -> Result<bool> {
        let regions = self.disk.regions;
        if regions.fat_type == FatType::Fat32 || report.free_clusters == regions.clusters {
            return Ok(false);
        }
        let [last, next] = [regions.root_slots - 1, regions.root_slots].map(|slot| {
            let sector = self.sector(regions.root + u64::from(slot) / SLOTS_PER_SECTOR as u64);
            sector.map(|sector| dirent::slots(&sector)[slot as usize % SLOTS_PER_SECTOR])
        });
        let (last, next) = (last?, next?);
        let root = Directory { first: Cluster::NONE, parent: None, slots: regions.root_slots };
        Ok(last.kind() != SlotKind::End && verdict(&next, &regions) > 0
            || self.evidence.found_directory == Cluster::NONE && self.runs_into_data(&root)?)
    }

    /// FAT32's root is a directory without dots, and nearly always the first cluster.
    fn root_is_another_cluster(&mut self) -> Result<bool> {
        let (regions, root) = (self.disk.regions, Cluster(self.layout.root_cluster));
        if regions.fat_type != FatType::Fat32 {
            return Ok(false);
        }
        let start = self.sector(regions.cluster(root))?;
        Ok(!holds_entries(&start, &regions) && root != Cluster::FIRST
            || self.is_dot_of(&dirent::slots(&start)[0], root)
            || root != Cluster::FIRST
                && self.link_if_used(Cluster::FIRST)?.is_some()
                && holds_entries(&self.sector(regions.data)?, &regions))
    }

    /// Whether a missing directory lies where another size of cluster or of root would put it.
    fn directory_is_elsewhere(&mut self) -> bool {
        let Evidence { found_directory, missing_directory, .. } = self.evidence;
        let Some(missing) = missing_directory.filter(|_| found_directory <= Cluster::FIRST) else {
            return false;
        };
        let regions = self.disk.regions;
        let (expected, index) = (regions.cluster(missing).0, missing.0 - Cluster::FIRST.0);
        let end = regions.cluster(regions.last_cluster() + 1).0;
        let resized = (0..CLUSTER_SIZES).map(|power| regions.data.0 + (u64::from(index) << power));
        let shifted =
            expected.saturating_sub(LARGEST_ROOT_SECTORS)..expected + LARGEST_ROOT_SECTORS;
        // A bad sector among the data of files is no reason to stop.
        resized
            .chain(shifted)
            .filter(|&at| at < end)
            .any(|at| self.first_slot(Lba(at)).is_ok_and(|slot| self.is_dot_of(&slot, missing)))
    }

    /// Whether a sector of a directory, other than its first, is mostly not entries.
    fn runs_into_data(&mut self, directory: &Directory) -> Result<bool> {
        let (mut cursor, mut balance) = (Cursor::new(directory), 0);
        while let Some((_, slot)) = cursor.next(self)? {
            if cursor.count as usize > SLOTS_PER_SECTOR {
                balance += verdict(&slot, &self.disk.regions);
            }
            if (cursor.count as usize).is_multiple_of(SLOTS_PER_SECTOR) || cursor.is_at_limit() {
                if balance < 0 {
                    return Ok(true);
                }
                balance = 0;
            }
        }
        Ok(false)
    }

    fn fitting_files(&self) -> u32 {
        self.evidence.fitting_files[self.disk.regions.cluster_sectors.ilog2() as usize]
    }

    /// FFh is a media byte too, but far more often the end of a chain.
    fn starts_a_fat(&self, sector: &Sector) -> bool {
        let is_media = matches!(sector[0], 0xF0 | 0xF8..=0xFE) || sector[0] == self.layout.media;
        is_media && sector[1..3] == [0xFF; 2]
    }

    fn is_dot_of(&self, slot: &ShortEntry, directory: Cluster) -> bool {
        slot.short_name() == ShortName::DOT && slot.first_cluster(self.layout.fat_type) == directory
    }

    fn sector(&mut self, at: Lba) -> Result<Sector> {
        let mut sector = [0; SECTOR_SIZE];
        self.disk.read(Area::Fat, at, &mut sector).map(|()| sector)
    }
}

fn entry_bits(fat_type: FatType) -> u64 {
    match fat_type {
        FatType::Fat12 => 12,
        FatType::Fat16 => 16,
        FatType::Fat32 => 32,
    }
}

/// Whether all lies in the same places. Which FAT is in use changes without the backup.
fn is_same_layout(backup: &Layout, layout: &Layout) -> bool {
    let backup = Layout { fat32_flags: layout.fat32_flags, ..*backup };
    Regions::new(&backup) == Regions::new(layout) && backup.root_cluster == layout.root_cluster
}

/// 1 for a slot that was written as an entry, deleted or not; 0 for an unused one; -1 for any other.
fn verdict(slot: &ShortEntry, regions: &Regions) -> i32 {
    let mut revived = *slot;
    match slot.kind() {
        SlotKind::End => return 0,
        SlotKind::Deleted => revived.name[0] = b'_',
        _ => {}
    }
    if is_credible(&revived, regions) { 1 } else { -1 }
}

fn holds_entries(sector: &Sector, regions: &Regions) -> bool {
    dirent::slots(sector).iter().map(|slot| verdict(slot, regions)).sum::<i32>() > 0
}
