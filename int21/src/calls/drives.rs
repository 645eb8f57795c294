//! Calls on a whole drive: choosing it, its free space, and its label and serial number.

use crate::calls::Call;
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use abi::FarPtr;
use abi::tables::{FreeSpace, LISTS, MediaId};
use vfs::{Layout, Space};

/// The space in the 16-bit numbers of the old calls: larger clusters, and no more than 2 GiB.
fn as_fat16(space: Space) -> [u16; 4] {
    const MOST_CLUSTERS: u32 = 0xFFF6;
    const LARGEST_CLUSTER: u32 = 32 * 1024;
    let Space { bytes_per_sector, mut sectors_per_cluster, mut total_clusters, mut free_clusters } =
        space;
    while total_clusters > MOST_CLUSTERS && sectors_per_cluster * bytes_per_sector < LARGEST_CLUSTER
    {
        (sectors_per_cluster, total_clusters, free_clusters) =
            (sectors_per_cluster * 2, total_clusters / 2, free_clusters / 2);
    }
    [sectors_per_cluster, bytes_per_sector, total_clusters, free_clusters]
        .map(|number| number.min(MOST_CLUSTERS) as u16)
}

impl<M: Machine> Dos<M> {
    /// 0Dh. A drive that fails does not keep the others from being written.
    pub(crate) fn reset_disks(&mut self, _: &mut Call) -> Result<()> {
        let mut outcome = self.commit_everything();
        for drive in Letter::all() {
            if self.mounted(drive).is_ok() {
                outcome = outcome.and(self.on(drive, |files| files.flush()));
            }
        }
        outcome
    }

    /// 0Eh.
    pub(crate) fn select_drive(&mut self, call: &mut Call) -> Result<()> {
        self.set_current_drive(Letter(call.dl()));
        call.set_al(LISTS.last_drive().get(&self.machine));
        Ok(())
    }

    /// The layout of a disk, or nothing for a host folder.
    pub(crate) fn layout_if_disk(&mut self, drive: Letter) -> Result<Option<Layout>> {
        self.on(drive, |files| files.raw().map(|volume| volume.layout()).transpose())
    }

    fn put_space(&mut self, call: &mut Call, drive: Letter) -> Result<u16> {
        let [cluster, sector, total, free] = as_fat16(self.on(drive, |files| files.space())?);
        call.set_ax(cluster);
        call.set_cx(sector);
        call.set_dx(total);
        Ok(free)
    }

    /// 1Bh and 1Ch.
    pub(crate) fn allocation_information(&mut self, call: &mut Call) -> Result<()> {
        const FIXED_DISK: u8 = 0xF8;
        let drive = self.ready(if call.ah() == 0x1B { 0 } else { call.dl() })?;
        let (media, place) = (
            self.layout_if_disk(drive)?.map(|layout| layout.media),
            self.mounted(drive)?.dpb.media(),
        );
        let function = call.ah();
        self.put_space(call, drive)?;
        call.set_ah(function);
        place.set(&mut self.machine, media.unwrap_or(FIXED_DISK));
        call.set_ds_bx(place.pointer());
        Ok(())
    }

    /// 36h.
    pub(crate) fn free_space(&mut self, call: &mut Call) -> Result<()> {
        let drive = self.ready(call.dl())?;
        let free = self.put_space(call, drive)?;
        call.set_bx(free);
        Ok(())
    }

    /// The drive of the path at DS:DX, with its disk looked at.
    pub(crate) fn drive_of_path(&mut self, call: &Call) -> Result<Letter> {
        let (letter, _) = self.split_drive(&self.path_text(call.ds_dx())?);
        self.ready(letter.0.saturating_add(1))
    }

    /// 7303h.
    pub(crate) fn extended_free_space(&mut self, call: &mut Call) -> Result<()> {
        require(usize::from(call.cx()) >= size_of::<FreeSpace>(), Code::BadRequest)?;
        let drive = self.drive_of_path(call)?;
        let Space { bytes_per_sector, sectors_per_cluster, total_clusters, free_clusters } =
            self.on(drive, |files| files.space())?;
        let answer = FreeSpace {
            size: size_of::<FreeSpace>() as u16,
            sectors_per_cluster,
            bytes_per_sector,
            free_clusters,
            total_clusters,
            free_sectors: free_clusters.saturating_mul(sectors_per_cluster),
            total_sectors: total_clusters.saturating_mul(sectors_per_cluster),
            free_units: free_clusters,
            total_units: total_clusters,
            ..FreeSpace::default()
        };
        self.machine.put(call.es_di(), answer);
        Ok(())
    }

    /// 69h.
    pub(crate) fn media_id(&mut self, call: &mut Call) -> Result<()> {
        require(call.al() <= 1, Code::InvalidFunction)?;
        call.fails_quietly = true;
        let drive = self.ready(call.bl())?;
        if call.al() == 0 {
            self.get_media_id(drive, call.ds_dx())
        } else {
            self.set_media_id(drive, call.ds_dx())
        }
    }

    pub(crate) fn get_media_id(&mut self, drive: Letter, block: FarPtr) -> Result<()> {
        let (info, layout) = (self.on(drive, |files| files.info())?, self.layout_if_disk(drive)?);
        let name = layout.map_or("HOST", |layout| layout.fat_type.name());
        let mut file_system = [b' '; 8];
        file_system[..name.len()].copy_from_slice(name.as_bytes());
        let label = info.label.map_or(*b"NO NAME    ", |(name, _)| name.0);
        let level = self.machine.get::<MediaId>(block).level;
        self.machine.put(block, MediaId { level, serial: info.serial, label, file_system });
        Ok(())
    }

    /// Sets the serial number. The boot sector's label always follows the root directory's.
    pub(crate) fn set_media_id(&mut self, drive: Letter, block: FarPtr) -> Result<()> {
        let serial = self.machine.get::<MediaId>(block).serial;
        self.on_disk(drive, |volume| volume.set_serial(serial))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_disk_shows_as_just_under_2_gib() {
        let space = |total_clusters| Space {
            bytes_per_sector: 512,
            sectors_per_cluster: 8,
            total_clusters,
            free_clusters: 1000,
        };
        assert_eq!(as_fat16(space(50_000)), [8, 512, 50_000, 1000]);
        assert_eq!(as_fat16(space(100_000)), [16, 512, 50_000, 500]);
        assert_eq!(as_fat16(space(8_000_000)), [64, 512, 0xFFF6, 125]);
    }
}
