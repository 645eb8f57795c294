//! What lies before the files: the copies of the FAT, the label, the marks of a volume that was not
//! put away, and FSInfo.

use super::Checker;
use super::listing::Listing;
use super::slots::Directory;
use crate::bpb::{FsInfo, Identity, Sector};
use crate::cluster::entry_mask;
use crate::vectors::try_vec;
use crate::{Cluster, Link};
use vfs::{Area, FatType, Lba, Result, SECTOR_SIZE, ShortName};
use zerocopy::{FromZeros, IntoBytes};

const COMPARED_AT_ONCE: usize = 32 * SECTOR_SIZE;
/// In the boot sector's flags: Windows NT or Linux has the volume mounted.
const MOUNTED: u8 = 0x01;
/// The bits of the FAT's first entry that tell one medium from another.
const MEDIUM_BITS: u32 = 0x0F;

impl Checker<'_> {
    /// Counts the sectors in which other copies differ from the FAT in use, and overwrites them.
    pub(super) fn compare_fats(&mut self) -> Result<u32> {
        let regions = self.disk.regions;
        let mut buffers = try_vec(0, 2 * COMPARED_AT_ONCE)?;
        let (ours, theirs) = buffers.split_at_mut(COMPARED_AT_ONCE);
        let mut differing = 0;
        for copy in regions.written_fats().filter(|&copy| copy != regions.active_fat) {
            for offset in (0..regions.fat_bytes_used()).step_by(COMPARED_AT_ONCE) {
                let used = (regions.fat_bytes_used() - offset).min(COMPARED_AT_ONCE);
                let whole = used.next_multiple_of(SECTOR_SIZE);
                let at = |copy| regions.fat(copy) + (offset / SECTOR_SIZE) as u64;
                self.disk.read(Area::Fat, at(regions.active_fat), &mut ours[..whole])?;
                self.disk.read(Area::Fat, at(copy), &mut theirs[..whole])?;
                let pairs =
                    ours[..used].chunks(SECTOR_SIZE).zip(theirs[..used].chunks(SECTOR_SIZE));
                let count = pairs.filter(|(one, other)| one != other).count() as u32;
                if count > 0 && self.is_mending() {
                    self.disk.write(Area::Fat, at(copy), &ours[..whole])?;
                }
                differing += count;
            }
        }
        Ok(differing)
    }

    /// Checks the FAT's two reserved entries, and the boot sector's label and flags.
    pub(super) fn check_marks(&mut self, root: &Directory) -> Result<()> {
        self.check_reserved_entries()?;
        let label = self.check_label(root)?;
        let mut sector: Sector = [0; SECTOR_SIZE];
        self.disk.read(Area::Boot, Lba(0), &mut sector)?;
        if crate::bpb::parse(&sector).is_err() {
            // DOS 1 has nothing but code there.
            return Ok(());
        }
        let identity = Identity::within(&mut sector, self.layout.fat_type);
        let is_mounted = identity.has_serial() && identity.flags & MOUNTED != 0;
        let is_mislabelled = identity.has_label() && identity.label != label;
        if is_mounted {
            identity.flags &= !MOUNTED;
        }
        if is_mislabelled {
            identity.label = label;
        }
        self.report.invalid_entries += u32::from(is_mounted) + u32::from(is_mislabelled);
        if (is_mounted || is_mislabelled) && self.is_mending() {
            for place in self.disk.regions.backup_boot.into_iter().chain([Lba(0)]) {
                self.disk.write(Area::Boot, place, &sector)?;
            }
        }
        Ok(())
    }

    /// The first entry holds the media byte. A bit of the second is clear while Windows 9x runs.
    fn check_reserved_entries(&mut self) -> Result<()> {
        let fat_type = self.layout.fat_type;
        let ones = entry_mask(fat_type);
        if self.disk.link(Cluster(0))?.value(fat_type) | MEDIUM_BITS != ones {
            self.report.invalid_entries += 1;
            let media = ones & !MEDIUM_BITS | u32::from(self.layout.media) & MEDIUM_BITS;
            self.set_link(Cluster(0), Link::Next(Cluster(media)))?;
        }
        let put_away = ones ^ ones >> 1;
        if fat_type != FatType::Fat12 && self.disk.link(Cluster(1))?.value(fat_type) & put_away == 0
        {
            self.report.invalid_entries += 1;
            self.set_link(Cluster(1), Link::End)?;
        }
        Ok(())
    }

    /// Mends the root's label, and returns what the boot sector must have for one.
    fn check_label(&mut self, root: &Directory) -> Result<[u8; 11]> {
        let mut listing = Listing::new(root);
        while let Some(mut item) = listing.next(self)? {
            if self.is_label(&item.entry) {
                let found = item.entry.short_name();
                let mut label =
                    found.0.map(|byte| if ShortName::allows(byte) { byte } else { b'_' });
                if label[0] == b' ' {
                    label[0] = b'_';
                }
                if label != found.0 {
                    self.report.invalid_entries += 1;
                    item.entry.set_short_name(ShortName(label));
                    let name = item.entry.name;
                    self.rename(&mut item, name)?;
                }
                return Ok(label);
            }
        }
        Ok(Identity::NO_LABEL)
    }

    /// Compares FSInfo with the count of free clusters in the report.
    pub(super) fn check_fs_info(&mut self) -> Result<()> {
        let Some(place) = self.disk.regions.fs_info else { return Ok(()) };
        let mut found = FsInfo::new_zeroed();
        self.disk.read(Area::Boot, place, found.as_mut_bytes())?;
        let right = FsInfo::new(self.report.free_clusters, Cluster::FIRST.0);
        let is_counted_right =
            [right.free_clusters.get(), FsInfo::UNKNOWN].contains(&found.free_clusters.get());
        if found.is_valid() && found.trail_signature == right.trail_signature && is_counted_right {
            return Ok(());
        }
        self.report.wrong_fs_info += 1;
        if self.is_mending() {
            self.disk.write(Area::Boot, place, right.as_bytes())
        } else {
            Ok(())
        }
    }
}
