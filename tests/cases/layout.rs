//! The kinds of disk that a case runs on.

use crate::harness::Disk;

const CYLINDER_BYTES: u64 = 16 * 63 * 512;

pub struct Layout {
    pub name: &'static str,
    pub drive: &'static str,
    pub blank_disk: fn() -> Disk,
}

/// In the order of preference.
pub static LAYOUTS: [Layout; 4] = [
    Layout { name: "fat16", drive: "C:", blank_disk: || hard_disk(200, "6", "16", "4") },
    Layout { name: "fat32", drive: "C:", blank_disk: || hard_disk(1000, "b", "32", "8") },
    Layout { name: "fat12", drive: "C:", blank_disk: || hard_disk(20, "1", "12", "8") },
    Layout { name: "floppy", drive: "B:", blank_disk: || Disk::floppy(1440) },
];

fn hard_disk(cylinders: u64, partition_type: &str, bits: &str, cluster_sectors: &str) -> Disk {
    let disk = Disk::blank(cylinders * CYLINDER_BYTES).sfdisk(&format!("63,,{partition_type}"));
    disk.partition(1).mkfs(&["-F", bits, "-s", cluster_sectors, "-g", "16/63", "-M", "0xF8"])
}
