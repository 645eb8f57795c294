//! How a disk is laid out: drive parameter blocks, and the BPB of generic IOCTL.

use super::Call;
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result, Stop, require};
use crate::machine::Machine;
use abi::tables::{Bpb, DeviceParameters, Dpb, ExtendedDpb, Fat32Bpb};
use abi::{FarPtr, Place};
use vfs::Geometry;

/// Sectors a cluster, root entries, the media byte, and sectors a FAT.
type Format = (u8, u16, u8, u16);

/// The standard floppy disks: sectors a track, cylinders, the kind of drive, and the format.
const FLOPPIES: [(u16, u32, u8, Format); 5] = [
    (9, 40, 0, (2, 112, 0xFD, 2)),
    (15, 80, 1, (1, 224, 0xF9, 7)),
    (9, 80, 2, (2, 112, 0xF9, 3)),
    (18, 80, 7, (1, 224, 0xF0, 9)),
    (36, 80, 9, (2, 240, 0xF0, 9)),
];
const FIXED_DISK: u8 = 5;
const OTHER_DISK: u8 = 7;

/// The BPB that a drive's disks have unless they say otherwise, and the kind of drive.
fn default_bpb(geometry: Geometry, sectors: u32, is_removable: bool) -> (Bpb, u8) {
    let is_floppy = |&&(track, cylinders, ..): &&(u16, u32, _, _)| {
        is_removable && u32::from(track) * cylinders * 2 == sectors
    };
    let floppy = FLOPPIES.iter().find(is_floppy);
    // The smallest clusters with which a FAT16 of 256 sectors covers the disk.
    let cluster = sectors.div_ceil(0xFFF0).next_power_of_two().clamp(4, 64);
    let fixed = (cluster as u8, 512, 0xF8, (sectors / cluster + 2).div_ceil(256).min(256) as u16);
    let (sectors_per_cluster, root_entries, media, sectors_per_fat) =
        floppy.map_or(fixed, |floppy| floppy.3);
    let bpb = Bpb {
        bytes_per_sector: 512,
        sectors_per_cluster,
        reserved_sectors: 1,
        fat_count: 2,
        root_entries,
        media,
        sectors_per_fat,
        sectors_per_track: floppy.map_or(geometry.sectors_per_track, |floppy| floppy.0),
        heads: floppy.map_or(geometry.heads, |_| 2),
        ..Bpb::default()
    };
    (
        bpb.with_total_sectors(sectors),
        floppy.map_or(if is_removable { OTHER_DISK } else { FIXED_DISK }, |floppy| floppy.2),
    )
}

fn geometry_of(bpb: &Bpb) -> Geometry {
    let cylinder = u32::from(bpb.sectors_per_track) * u32::from(bpb.heads);
    Geometry {
        cylinders: bpb.total_sectors().div_ceil(cylinder.max(1)),
        heads: bpb.heads,
        sectors_per_track: bpb.sectors_per_track,
    }
}

/// What follows from a BPB, put into a parameter block. Any values give some answer.
fn translate(bpb: &Bpb, rest: &Fat32Bpb, old: Dpb) -> ExtendedDpb {
    let is_fat32 = bpb.is_fat32();
    let sectors_per_fat = bpb.fat_sectors(rest);
    let root_start = sectors_per_fat
        .wrapping_mul(bpb.fat_count.into())
        .wrapping_add(bpb.reserved_sectors.into());
    let root_sectors =
        (u32::from(bpb.root_entries) * 32).div_ceil(u32::from(bpb.bytes_per_sector).max(1));
    let first_data_sector = root_start.wrapping_add(root_sectors);
    let cluster_shift = bpb.sectors_per_cluster.max(1).ilog2();
    let last_cluster =
        (bpb.total_sectors().saturating_sub(first_data_sector) >> cluster_shift).saturating_add(1);
    let short = |number: u32| number.min(0xFFFF) as u16;
    let base = Dpb {
        bytes_per_sector: bpb.bytes_per_sector,
        last_sector_in_cluster: bpb.sectors_per_cluster.wrapping_sub(1),
        cluster_shift: cluster_shift as u8,
        reserved_sectors: bpb.reserved_sectors,
        fat_count: bpb.fat_count,
        root_entries: bpb.root_entries,
        first_data_sector: short(first_data_sector),
        last_cluster: short(last_cluster),
        sectors_per_fat: bpb.sectors_per_fat,
        first_root_sector: short(root_start),
        media: bpb.media,
        next_free: 0,
        free_clusters: 0xFFFF,
        ..old
    };
    let or_none = |sector: u16| if is_fat32 { sector } else { 0xFFFF };
    ExtendedDpb {
        base,
        free_clusters_high: 0xFFFF,
        fat_flags: rest.fat_flags,
        fs_info_sector: or_none(rest.fs_info_sector),
        backup_boot_sector: or_none(rest.backup_boot_sector),
        first_data_sector,
        last_cluster,
        sectors_per_fat,
        root_cluster: rest.root_cluster,
        next_free: 0,
    }
}

/// Brings a drive's parameter block up to date with its disk.
fn parameter_block(dos: &mut Dos<impl Machine>, number: u8) -> Result<(Place<Dpb>, ExtendedDpb)> {
    let drive = dos.drives().ready(number)?;
    let (bpb, rest) = dos.volumes().layout(drive)?.ok_or(Code::InvalidDrive)?.parameters();
    let place = dos.volumes().dpb(drive)?;
    let free = dos.volumes().space(drive)?.free_clusters;
    let mut block = translate(&bpb, &rest, Dpb { unread: 0, ..place.get(&dos.machine) });
    (block.base.free_clusters, block.free_clusters_high) = (free as u16, (free >> 16) as u16);
    place.set(&mut dos.machine, block.base);
    Ok((place, block))
}

/// 1Fh and 32h, which cannot describe FAT32.
pub fn drive_parameters(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (place, block) = parameter_block(dos, if call.ah() == 0x1F { 0 } else { call.dl() })?;
    require(block.base.sectors_per_fat != 0, Code::InvalidDrive)?;
    call.set_ds_bx(place.pointer());
    Ok(())
}

/// 7302h.
pub fn extended_drive_parameters(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    const SIZE: u16 = size_of::<ExtendedDpb>() as u16;
    require(call.cx() >= SIZE + 2, Code::BadRequest)?;
    let (_, block) = parameter_block(dos, call.dl())?;
    dos.machine.put(call.es_di(), SIZE);
    dos.machine.put(call.es_di().plus(2), block);
    Ok(())
}

/// 53h.
pub fn translate_bpb(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (bpb, dpb) =
        (Place::<Bpb>::new(call.ds_si()), Place::<Dpb>::new(FarPtr::new(call.es, call.bp())));
    let block =
        translate(&bpb.get(&dos.machine), &dos.machine.get(bpb.end()), dpb.get(&dos.machine));
    // The signatures of MS-DOS 7's caller that has room for the longer block.
    if (call.cx(), call.dx()) == (0x4558, 0x4152) {
        dos.machine.put(dpb.pointer(), block);
    } else {
        dpb.set(&mut dos.machine, block.base);
    }
    Ok(())
}

/// The tracks of a drive: its device's own, or those that large disks pretend to have.
pub fn geometry(dos: &mut Dos<impl Machine>, drive: Letter) -> Result<Geometry> {
    const PRETENDED: Geometry = Geometry { cylinders: 1024, heads: 255, sectors_per_track: 63 };
    dos.volumes().on_disk(drive, |volume| Ok(volume.device().geometry().unwrap_or(PRETENDED)))
}

/// Generic IOCTL 60h: the BPB of the disk in the drive, or the drive's usual one.
pub fn get_device_parameters(
    dos: &mut Dos<impl Machine>,
    drive: Letter,
    at: FarPtr,
    with_fat32: bool,
) -> Result<()> {
    let (place, geometry) = (Place::<DeviceParameters>::new(at), geometry(dos, drive)?);
    let functions = place.functions().get(&dos.machine);
    let (sectors, is_removable) = dos
        .volumes()
        .on_disk(drive, |volume| Ok((volume.device().sectors(), volume.device().is_removable())))?;
    let hidden_sectors = dos.volumes().kind(drive)?.hidden_sectors() as u32;
    let (usual, kind) = default_bpb(geometry, sectors.min(u32::MAX.into()) as u32, is_removable);
    let (mut bpb, mut rest) = (Bpb { hidden_sectors, ..usual }, Fat32Bpb::default());
    if functions & 1 != 0 || !is_removable {
        match dos
            .drives()
            .refresh(drive)
            .and_then(|()| dos.volumes().on_disk(drive, |volume| volume.layout()))
        {
            Ok(layout) => (bpb, rest) = layout.parameters(),
            // A partition that is not formatted yet.
            Err(Stop::Critical(critical))
                if critical.code == Code::UnknownMedia && !is_removable => {}
            Err(stop) => return Err(stop),
        }
    }
    if functions & 1 == 0 {
        // FORMAT and SYS need the partition's place and size, whatever its boot sector says.
        let sectors = usual.total_sectors() / u32::from(bpb.bytes_per_sector / 512);
        let placed = Bpb { hidden_sectors, ..bpb };
        bpb = placed.with_total_sectors(sectors);
    }
    let cylinders = geometry_of(&usual).cylinders.min(0xFFFF) as u16;
    // Bit 0: the disk cannot be removed. Bit 1: the drive notices when it is.
    let attributes = if is_removable { 2 } else { 1 };
    place.set(
        &mut dos.machine,
        DeviceParameters { functions, kind, attributes, cylinders, media_kind: 0, bpb },
    );
    if with_fat32 {
        dos.machine.put(place.end(), rest);
    }
    Ok(())
}

/// Generic IOCTL 40h: of all that it says, only the shape of a floppy disk matters.
pub fn set_device_parameters(dos: &mut Dos<impl Machine>, drive: Letter, at: FarPtr) -> Result<()> {
    const ONLY_TRACK_LAYOUT: u8 = 2;
    let DeviceParameters { functions, bpb, .. } = dos.machine.get(at);
    let geometry = geometry_of(&bpb);
    dos.volumes().on_disk(drive, |volume| {
        if functions & ONLY_TRACK_LAYOUT == 0 && geometry.sectors() > 0 {
            volume.device().set_geometry(geometry);
        }
        Ok(())
    })
}
