//! The boot sector and FSInfo: their layouts, and the checks that make a [`Layout`] of them.

use crate::dirent::SLOT_SIZE;
use crate::{Cluster, Regions, transfer};
use abi::tables::{Bpb, Fat32Bpb};
use static_assertions::assert_eq_size;
use vfs::{Area, BlockDevice, Error, FatType, Geometry, Invalid, Layout, Lba, SECTOR_SIZE};
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout, Unaligned};

pub type Sector = [u8; SECTOR_SIZE];

pub const BOOT_SIGNATURE: [u8; 2] = [0x55, 0xAA];
pub const MAX_FAT12_CLUSTERS: u32 = 4084;
pub const MAX_FAT16_CLUSTERS: u32 = 65_524;
pub const MAX_FAT32_CLUSTERS: u32 = 0x0FFF_FFF5;
const MAX_FAT_COUNT: u8 = 4;
const MAX_FLOPPY: Geometry = Geometry { cylinders: 86, heads: 2, sectors_per_track: 48 };

/// What DOS 4 added after the BPB. On older disks these bytes are boot code.
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct Identity {
    pub drive: u8,
    pub flags: u8,
    pub signature: u8,
    pub serial: U32,
    pub label: [u8; 11],
    pub type_name: [u8; 8],
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct BootSector16 {
    pub jump: [u8; 3],
    pub oem_name: [u8; 8],
    pub bpb: Bpb,
    pub identity: Identity,
    pub code: [u8; 448],
    pub signature: [u8; 2],
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct BootSector32 {
    pub jump: [u8; 3],
    pub oem_name: [u8; 8],
    pub bpb: Bpb,
    pub fat32: Fat32Bpb,
    pub identity: Identity,
    pub code: [u8; 420],
    pub signature: [u8; 2],
}

/// FAT32's note of its free space.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct FsInfo {
    pub lead_signature: U32,
    pub reserved: [u8; 480],
    pub signature: U32,
    pub free_clusters: U32,
    pub next_free: U32,
    pub more_reserved: [u8; 12],
    pub trail_signature: U32,
}

assert_eq_size!(BootSector16, BootSector32, FsInfo, Sector);

impl Identity {
    pub const WITH_SERIAL: u8 = 0x28;
    pub const WITH_LABEL: u8 = 0x29;
    pub const NO_LABEL: [u8; 11] = *b"NO NAME    ";

    /// The place of these fields in a boot sector, whether or not it has them.
    pub fn within(sector: &mut Sector, fat_type: FatType) -> &mut Identity {
        if fat_type == FatType::Fat32 {
            let boot: &mut BootSector32 = zerocopy::transmute_mut!(sector);
            &mut boot.identity
        } else {
            let boot: &mut BootSector16 = zerocopy::transmute_mut!(sector);
            &mut boot.identity
        }
    }

    pub fn has_serial(&self) -> bool {
        self.signature == Self::WITH_SERIAL || self.has_label()
    }

    pub fn has_label(&self) -> bool {
        self.signature == Self::WITH_LABEL
    }
}

impl FsInfo {
    /// In either field: nobody has counted.
    pub const UNKNOWN: u32 = u32::MAX;
    const LEAD_SIGNATURE: u32 = u32::from_le_bytes(*b"RRaA");
    const SIGNATURE: u32 = u32::from_le_bytes(*b"rrAa");

    pub fn new(free_clusters: u32, next_free: u32) -> Self {
        Self {
            lead_signature: Self::LEAD_SIGNATURE.into(),
            signature: Self::SIGNATURE.into(),
            free_clusters: free_clusters.into(),
            next_free: next_free.into(),
            trail_signature: 0xAA55_0000.into(),
            ..Self::new_zeroed()
        }
    }

    pub fn is_valid(&self) -> bool {
        self.lead_signature == Self::LEAD_SIGNATURE && self.signature == Self::SIGNATURE
    }
}

/// Reads a device's boot sector and checks it. Tells a floppy drive the shape of its disk.
pub fn read_layout(device: &mut dyn BlockDevice) -> vfs::Result<Layout> {
    read_boot_sector(device).map(|(_, layout)| layout)
}

/// As [`read_layout`], with the sector itself.
pub fn read_boot_sector(device: &mut dyn BlockDevice) -> vfs::Result<(Sector, Layout)> {
    let sector = read_sector(device, Lba(0))?;
    let layout = match parse(&sector) {
        Ok(layout) => layout,
        Err(invalid) => read_dos1_layout(device)?.ok_or(Error::Invalid(invalid))?,
    };
    let mut capacity = device.sectors();
    if let Some(geometry) = set_floppy_geometry(device, &layout) {
        // Formats such as DMF put more on a disk than its drive is rated for.
        capacity = capacity.max(geometry.sectors());
    }
    if device_sectors(&layout) > capacity {
        return Err(Error::Invalid(Invalid::LargerThanDevice));
    }
    Ok((sector, layout))
}

fn read_sector(device: &mut dyn BlockDevice, lba: Lba) -> vfs::Result<Sector> {
    let mut sector = [0; SECTOR_SIZE];
    transfer::read(device, Area::Boot, lba, &mut sector)?;
    Ok(sector)
}

fn device_sectors(layout: &Layout) -> u64 {
    u64::from(layout.total_sectors) * u64::from(layout.bytes_per_sector / SECTOR_SIZE as u16)
}

/// If the device is a floppy drive, gives it the shape of this volume, and returns that.
pub(crate) fn set_floppy_geometry(
    device: &mut dyn BlockDevice,
    layout: &Layout,
) -> Option<Geometry> {
    let geometry = floppy_geometry(layout).filter(|_| device.is_removable())?;
    device.set_geometry(geometry);
    Some(geometry)
}

fn floppy_geometry(layout: &Layout) -> Option<Geometry> {
    let Layout { heads, sectors_per_track, .. } = *layout;
    let per_cylinder = u32::from(heads) * u32::from(sectors_per_track);
    let cylinders = layout.total_sectors.div_ceil(per_cylinder.max(1));
    let plausible = usize::from(layout.bytes_per_sector) == SECTOR_SIZE
        && (1..=MAX_FLOPPY.heads).contains(&heads)
        && (1..=MAX_FLOPPY.sectors_per_track).contains(&sectors_per_track)
        && cylinders <= MAX_FLOPPY.cylinders;
    plausible.then_some(Geometry { cylinders, heads, sectors_per_track })
}

/// A disk without a BPB is known by the media byte that starts its FAT.
fn read_dos1_layout(device: &mut dyn BlockDevice) -> vfs::Result<Option<Layout>> {
    if device.sectors() < 2 {
        return Ok(None);
    }
    let [media, 0xFF, 0xFF, ..] = read_sector(device, Lba(1))? else { return Ok(None) };
    let (heads, sectors_per_track) = match media {
        0xFE => (1, 8),
        0xFF => (2, 8),
        0xFC => (1, 9),
        0xFD => (2, 9),
        _ => return Ok(None),
    };
    let bpb = Bpb {
        bytes_per_sector: SECTOR_SIZE as u16,
        sectors_per_cluster: heads as u8,
        reserved_sectors: 1,
        fat_count: 2,
        root_entries: if heads == 1 { 64 } else { 112 },
        small_sectors: 40 * heads * sectors_per_track,
        media,
        sectors_per_fat: if sectors_per_track == 8 { 1 } else { 2 },
        sectors_per_track,
        heads,
        ..Bpb::default()
    };
    Ok(layout_of(&bpb, None).ok())
}

/// Checks a boot sector's BPB, all but its size against the device's.
pub fn parse(sector: &Sector) -> Result<Layout, Invalid> {
    let boot: &BootSector32 = zerocopy::transmute_ref!(sector);
    let has_fat32_fields = boot.bpb.is_fat32() && boot.bpb.root_entries == 0;
    layout_of(&boot.bpb, has_fat32_fields.then_some(&boot.fat32))
}

fn require(condition: bool, otherwise: Invalid) -> Result<(), Invalid> {
    if condition { Ok(()) } else { Err(otherwise) }
}

fn layout_of(bpb: &Bpb, fat32: Option<&Fat32Bpb>) -> Result<Layout, Invalid> {
    let bytes_per_sector = bpb.bytes_per_sector;
    require(matches!(bytes_per_sector, 512 | 1024 | 2048 | 4096), Invalid::SectorSize)?;
    require(bpb.sectors_per_cluster.is_power_of_two(), Invalid::ClusterSize)?;
    require(bpb.reserved_sectors != 0, Invalid::ReservedSectors)?;
    require((1..=MAX_FAT_COUNT).contains(&bpb.fat_count), Invalid::FatCount)?;
    require(fat32.is_some() || bpb.root_entries != 0, Invalid::RootDirectory)?;

    let extension = fat32.copied().unwrap_or_default();
    let sectors_per_fat = bpb.fat_sectors(&extension);
    let total_sectors = bpb.total_sectors();
    require(sectors_per_fat != 0, Invalid::FatSize)?;
    require(extension.version == 0, Invalid::Version)?;

    let root_bytes = u64::from(bpb.root_entries) * SLOT_SIZE as u64;
    let first_data_sector = u64::from(bpb.reserved_sectors)
        + u64::from(bpb.fat_count) * u64::from(sectors_per_fat)
        + root_bytes.div_ceil(bytes_per_sector.into());
    let first_data_sector = u32::try_from(first_data_sector).map_err(|_| Invalid::Regions)?;
    let data_sectors = total_sectors.saturating_sub(first_data_sector);
    let clusters = data_sectors / u32::from(bpb.sectors_per_cluster);
    require((1..=MAX_FAT32_CLUSTERS).contains(&clusters), Invalid::Regions)?;

    check_table(Layout {
        // `mkfs.fat -F 32` makes volumes with too few clusters, which have no other reading.
        fat_type: if fat32.is_some() { FatType::Fat32 } else { fat_type_for(clusters) },
        bytes_per_sector,
        sectors_per_cluster: bpb.sectors_per_cluster,
        reserved_sectors: bpb.reserved_sectors,
        fat_count: bpb.fat_count,
        sectors_per_fat,
        root_entries: bpb.root_entries,
        total_sectors,
        media: bpb.media,
        sectors_per_track: bpb.sectors_per_track,
        heads: bpb.heads,
        hidden_sectors: bpb.hidden_sectors,
        first_data_sector,
        clusters,
        fat32_flags: extension.fat_flags,
        root_cluster: extension.root_cluster,
        fs_info_sector: extension.fs_info_sector,
        backup_boot_sector: extension.backup_boot_sector,
    })
}

/// The FAT must have an entry for every cluster, and FAT32's root must be one of them.
fn check_table(layout: Layout) -> Result<Layout, Invalid> {
    let regions = Regions::new(&layout);
    let fat_bytes = regions.fat_sectors * SECTOR_SIZE as u64;
    require(regions.fat_bytes_used() as u64 <= fat_bytes, Invalid::FatSize)?;
    let has_root = layout.fat_type != FatType::Fat32 || regions.holds(Cluster(layout.root_cluster));
    require(has_root, Invalid::RootDirectory)?;
    Ok(layout)
}

pub fn fat_type_for(clusters: u32) -> FatType {
    if clusters <= MAX_FAT12_CLUSTERS {
        FatType::Fat12
    } else if clusters <= MAX_FAT16_CLUSTERS {
        FatType::Fat16
    } else {
        FatType::Fat32
    }
}
