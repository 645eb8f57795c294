//! Calls on a whole drive: choosing it, its free space, and its label and serial number.

use super::Call;
use super::paths::letter_at;
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use abi::FarPtr;
use abi::tables::{FreeSpace, LISTS, MediaId};
use vfs::Space;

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

/// 0Dh.
pub fn reset_disks(dos: &mut Dos<impl Machine>, _: &mut Call) -> Result<()> {
    dos.files.flush_all()
}

/// 0Eh.
pub fn select_drive(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    dos.drives().set_current(Letter(call.dl()));
    call.set_al(LISTS.last_drive().get(&dos.machine));
    Ok(())
}

fn put_space(dos: &mut Dos<impl Machine>, call: &mut Call, drive: Letter) -> Result<u16> {
    let [cluster, sector, total, free] = as_fat16(dos.volumes().space(drive)?);
    call.set_ax(cluster);
    call.set_cx(sector);
    call.set_dx(total);
    Ok(free)
}

/// 1Bh and 1Ch.
pub fn allocation_information(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    const FIXED_DISK: u8 = 0xF8;
    let drive = dos.drives().ready(if call.ah() == 0x1B { 0 } else { call.dl() })?;
    let media = dos.volumes().layout(drive)?.map(|layout| layout.media);
    let place = dos.volumes().dpb(drive)?.media();
    let function = call.ah();
    put_space(dos, call, drive)?;
    call.set_ah(function);
    place.set(&mut dos.machine, media.unwrap_or(FIXED_DISK));
    call.set_ds_bx(place.pointer());
    Ok(())
}

/// 36h.
pub fn free_space(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let drive = dos.drives().ready(call.dl())?;
    let free = put_space(dos, call, drive)?;
    call.set_bx(free);
    Ok(())
}

/// The drive of the path at DS:DX, with its disk looked at.
pub fn drive_of_path(dos: &mut Dos<impl Machine>, call: &Call) -> Result<Letter> {
    let letter = letter_at(dos, call.ds_dx())?;
    dos.drives().ready(letter.0.saturating_add(1))
}

/// 7303h.
pub fn extended_free_space(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    require(usize::from(call.cx()) >= size_of::<FreeSpace>(), Code::BadRequest)?;
    let drive = drive_of_path(dos, call)?;
    let Space { bytes_per_sector, sectors_per_cluster, total_clusters, free_clusters } =
        dos.volumes().space(drive)?;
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
    dos.machine.put(call.es_di(), answer);
    Ok(())
}

/// 69h.
pub fn media_id(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    require(call.al() <= 1, Code::InvalidFunction)?;
    call.fails_quietly = true;
    let drive = dos.drives().ready(call.bl())?;
    if call.al() == 0 {
        get_media_id(dos, drive, call.ds_dx())
    } else {
        set_media_id(dos, drive, call.ds_dx())
    }
}

pub fn get_media_id(dos: &mut Dos<impl Machine>, drive: Letter, block: FarPtr) -> Result<()> {
    let (info, layout) = (dos.volumes().info(drive)?, dos.volumes().layout(drive)?);
    let name = layout.map_or("HOST", |layout| layout.fat_type.name());
    let mut file_system = [b' '; 8];
    file_system[..name.len()].copy_from_slice(name.as_bytes());
    let label = info.label.map_or(*b"NO NAME    ", |(name, _)| name.0);
    let level = dos.machine.get::<MediaId>(block).level;
    dos.machine.put(block, MediaId { level, serial: info.serial, label, file_system });
    Ok(())
}

/// Sets the serial number. The boot sector's label always follows the root directory's.
pub fn set_media_id(dos: &mut Dos<impl Machine>, drive: Letter, block: FarPtr) -> Result<()> {
    let serial = dos.machine.get::<MediaId>(block).serial;
    dos.volumes().on_disk(drive, |volume| volume.set_serial(serial))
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
