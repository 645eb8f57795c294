//! The machine's disks, and the volumes on them.
//!
//! [`find_volumes`] reaches every drive through the BIOS, so that CONFIG.SYS can be read.
//! [`choose_drivers`] then moves the drives to native drivers, under the same volumes.

mod int13;
mod memory_disk;
mod pc;
mod shared;

pub use memory_disk::MemoryDisk;
pub use pc::Pc;

use crate::boot::Origin;
use crate::pools;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};
use drivers::bios::{FIRST_HARD_DISK, Scratch};
use drivers::{BiosDrive, Preference};
use fat::partition::{self, Partition, Scheme};
use memory::Linear;
use shared::{DRIVES, Shared};
use vfs::BlockDevice;

/// Conventional memory that is free until DOS lays out its arena.
const EARLY_SCRATCH: Linear = Linear(0x1_0000);
const EARLY_SCRATCH_SIZE: usize = 0x1_0000;
/// What programs lose when a drive stays on the BIOS: half a track of a 1.44M floppy.
const LASTING_SCRATCH_SIZE: usize = Scratch::bytes_for(9);

const FIRST_HARD_DISK_LETTER: u8 = 2;
const LETTERS: u8 = 26;

static BOOT_DRIVE: AtomicU8 = AtomicU8::new(0);

pub struct Volume {
    /// 0 is A:.
    pub letter: u8,
    pub device: Box<dyn BlockDevice>,
    pub bios_drive: u8,
    pub first_sector: u64,
    pub is_boot: bool,
}

/// A: and B: where those drives exist, then the partitions in MS-DOS's order. No floppy is touched.
/// A kernel that was not booted from a disk gets its drives from the host instead.
pub fn find_volumes(origin: Origin) -> Vec<Volume> {
    let Origin::Disk { bios_drive: boot_drive, first_sector: boot_sector } = origin else {
        return Vec::new();
    };
    BOOT_DRIVE.store(boot_drive, Relaxed);
    let drives = BiosDrive::all(&Pc, Scratch::within(EARLY_SCRATCH, EARLY_SCRATCH_SIZE));
    let (floppies, hard_disks): (Vec<_>, Vec<_>) =
        drives.iter().map(|drive| Shared(drive.number())).partition(|it| it.0 < FIRST_HARD_DISK);
    *DRIVES.lock() = drives;

    let volume = |letter, Shared(bios_drive), first_sector, device| {
        let is_boot = bios_drive == boot_drive
            && (bios_drive < FIRST_HARD_DISK || first_sector == u64::from(boot_sector));
        Volume { letter, device, bios_drive, first_sector, is_boot }
    };
    let mut volumes = Vec::new();
    for drive in floppies {
        volumes.push(volume(drive.0, drive, 0, Box::new(drive)));
    }
    let scheme = |mut disk: Shared| Scheme::read(&mut disk).unwrap_or(Scheme::Blank);
    let schemes: Vec<_> = hard_disks.iter().copied().map(scheme).collect();
    let letters = FIRST_HARD_DISK_LETTER..LETTERS;
    for (letter, (index, extent)) in letters.zip(partition::letter_order(&schemes)) {
        let disk = hard_disks[index];
        volumes.push(volume(letter, disk, extent.start.0, Box::new(Partition::new(disk, extent))));
    }
    volumes
}

/// Gives each drive its driver for good, and hooks INT 13h. It may take low memory.
pub fn choose_drivers(force_bios: bool) {
    let preference = if force_bios { Preference::Bios } else { Preference::Native };
    let mut drives = DRIVES.lock();
    if drives.is_empty() {
        return;
    }
    BiosDrive::choose_drivers(&mut drives, preference, Some(BOOT_DRIVE.load(Relaxed)));
    if drives.iter().any(BiosDrive::uses_bios) {
        let start = Linear::of(pools::take_low(LASTING_SCRATCH_SIZE as u16).at(0));
        let scratch = Scratch::within(start, LASTING_SCRATCH_SIZE);
        drives.iter_mut().for_each(|drive| drive.set_scratch(scratch));
    }
    int13::install();
}

/// "BIOS", "floppy", "ATA DMA", "ATA PIO" or "virtio".
pub fn driver_name(bios_drive: u8) -> &'static str {
    Shared(bios_drive).with(|drive| drive.driver_name()).unwrap_or("BIOS")
}
