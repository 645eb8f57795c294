//! Drives and their parameters.

use crate::FarPtr;
use crate::place::table;

table! {
    /// A drive letter's current directory.
    Cds: 0x58 {
        path: [u8; 67],
        flags: u16,
        dpb: FarPtr,
        cluster: u16,
        user_data: [u8; 4],
        /// The index in `path` of the backslash that stands for the root.
        root_offset: u16,
        reserved: [u8; 7],
    }
}

impl Cds {
    pub const IN_USE: u16 = 0x4000;
    pub const NETWORK: u16 = 0x8000;
    pub const SUBSTITUTED: u16 = 0x1000;
}

table! {
    /// The drive parameter block.
    Dpb: 0x21 {
        drive: u8,
        unit: u8,
        bytes_per_sector: u16,
        last_sector_in_cluster: u8,
        cluster_shift: u8,
        reserved_sectors: u16,
        fat_count: u8,
        root_entries: u16,
        first_data_sector: u16,
        last_cluster: u16,
        sectors_per_fat: u16,
        first_root_sector: u16,
        driver: FarPtr,
        media: u8,
        /// FFh until the disk has been read.
        unread: u8,
        next: FarPtr,
        next_free: u16,
        free_clusters: u16,
    }
}

table! {
    /// The drive parameter block as 7302h gives it.
    ExtendedDpb: 0x3D {
        base: Dpb,
        free_clusters_high: u16,
        fat_flags: u16,
        fs_info_sector: u16,
        backup_boot_sector: u16,
        first_data_sector: u32,
        last_cluster: u32,
        sectors_per_fat: u32,
        root_cluster: u32,
        next_free: u32,
    }
}

table! {
    /// The BIOS parameter block of DOS 3.31, as in a boot sector from its eleventh byte.
    Bpb: 25 {
        bytes_per_sector: u16,
        sectors_per_cluster: u8,
        reserved_sectors: u16,
        fat_count: u8,
        root_entries: u16,
        small_sectors: u16,
        media: u8,
        sectors_per_fat: u16,
        sectors_per_track: u16,
        heads: u16,
        hidden_sectors: u32,
        large_sectors: u32,
    }
}

impl Bpb {
    pub fn total_sectors(&self) -> u32 {
        if self.small_sectors == 0 { self.large_sectors } else { self.small_sectors.into() }
    }

    /// With the size in whichever field takes it.
    pub fn with_total_sectors(self, sectors: u32) -> Self {
        match u16::try_from(sectors) {
            Ok(small_sectors) => Self { small_sectors, large_sectors: 0, ..self },
            Err(_) => Self { small_sectors: 0, large_sectors: sectors, ..self },
        }
    }

    /// Whether a [`Fat32Bpb`] follows, with the size of the FAT.
    pub fn is_fat32(&self) -> bool {
        self.sectors_per_fat == 0
    }

    /// The size of one FAT, in whichever field has it.
    pub fn fat_sectors(&self, fat32: &Fat32Bpb) -> u32 {
        if self.is_fat32() { fat32.sectors_per_fat } else { self.sectors_per_fat.into() }
    }
}

table! {
    /// What follows the BPB on FAT32.
    Fat32Bpb: 28 {
        sectors_per_fat: u32,
        fat_flags: u16,
        version: u16,
        root_cluster: u32,
        fs_info_sector: u16,
        backup_boot_sector: u16,
        reserved: [u8; 12],
    }
}

table! {
    /// The block of generic IOCTL 40h and 60h. In category 48h a [`Fat32Bpb`] follows.
    DeviceParameters: 32 {
        functions: u8,
        kind: u8,
        attributes: u16,
        cylinders: u16,
        media_kind: u8,
        bpb: Bpb,
    }
}

table! {
    /// The block of generic IOCTL 41h and 61h. 42h and 62h have its first three fields.
    TrackTransfer: 13 {
        functions: u8,
        head: u16,
        cylinder: u16,
        first_sector: u16,
        sectors: u16,
        buffer: FarPtr,
    }
}

table! {
    /// The block of 69h.
    MediaId: 25 {
        level: u16,
        serial: u32,
        label: [u8; 11],
        file_system: [u8; 8],
    }
}

table! {
    /// The block of INT 25h, INT 26h and 7305h.
    SectorTransfer: 10 {
        first: u32,
        count: u16,
        buffer: FarPtr,
    }
}

table! {
    /// What 7303h fills in.
    FreeSpace: 44 {
        size: u16,
        version: u16,
        sectors_per_cluster: u32,
        bytes_per_sector: u32,
        free_clusters: u32,
        total_clusters: u32,
        free_sectors: u32,
        total_sectors: u32,
        free_units: u32,
        total_units: u32,
        reserved: [u8; 8],
    }
}
