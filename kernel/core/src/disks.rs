//! The machine's disks, and the volumes on them.
//!
//! [`mount_volumes`] reaches every drive through the BIOS, so that CONFIG.SYS can be read.
//! [`choose_drivers`] then moves the drives to native drivers, under the same volumes.

use crate::pools::pools;
use crate::shared_drive::{DRIVES, SharedDrive};
use alloc::boxed::Box;
use alloc::vec::Vec;
use arch::Board;
use arch::boot::Origin;
use drivers::bios::{FIRST_HARD_DISK, Scratch};
use drivers::{BiosDrive, Preference};
use fat::partition::{self, Partition, Scheme};
use int21::{DriveKind, Letter, NewDrive};
use memory::Linear;
use vfs::BlockDevice;

/// Conventional memory that is free until DOS lays out its arena.
const EARLY_SCRATCH: Linear = Linear(0x1_0000);
const EARLY_SCRATCH_SIZE: usize = 0x1_0000;
/// What programs lose when a drive stays on the BIOS: half a track of a 1.44M floppy.
const LASTING_SCRATCH_SIZE: usize = Scratch::bytes_for(9);

const FLOPPY_CACHE: usize = 256 * 1024;

const FIRST_HARD_DISK_LETTER: u8 = 2;
const LETTERS: u8 = 26;

struct Volume {
    /// 0 is A:.
    letter: u8,
    device: Box<dyn BlockDevice>,
    bios_drive: u8,
    first_sector: u64,
    is_boot: bool,
}

/// Each volume with its letter, and the letter of the one that was booted, or else C:. Their
/// caches share half of the heap.
pub fn mount_volumes(origin: Origin, heap_size: usize) -> (Vec<(Letter, NewDrive)>, Letter) {
    let volumes = find_volumes(origin);
    let boot_drive =
        Letter(volumes.iter().find(|volume| volume.is_boot).map_or(2, |volume| volume.letter));
    let floppies = volumes.iter().filter(|volume| volume.device.is_removable()).count();
    let floppy_cache = FLOPPY_CACHE.min(heap_size / 2 / volumes.len().max(1));
    let disk_cache = (heap_size / 2 - floppies * floppy_cache) / (volumes.len() - floppies).max(1);
    let drives = volumes.into_iter().map(|volume| {
        let cache = if volume.device.is_removable() { floppy_cache } else { disk_cache };
        let files = Box::new(fat::Volume::new(volume.device, cache));
        let kind = DriveKind::Bios { number: volume.bios_drive, first_sector: volume.first_sector };
        (Letter(volume.letter), NewDrive { kind, files })
    });
    (drives.collect(), boot_drive)
}

/// A: and B: where those drives exist, then the partitions in MS-DOS's order. No floppy is touched.
/// A kernel that was not booted from a disk gets its drives from the host instead.
fn find_volumes(origin: Origin) -> Vec<Volume> {
    let Origin::Disk { bios_drive: boot_drive, first_sector: boot_sector } = origin else {
        return Vec::new();
    };
    let drives = BiosDrive::all(&Board, Scratch::within(EARLY_SCRATCH, EARLY_SCRATCH_SIZE));
    let (floppies, hard_disks): (Vec<_>, Vec<_>) = drives
        .iter()
        .map(|drive| SharedDrive(drive.number()))
        .partition(|it| it.0 < FIRST_HARD_DISK);
    DRIVES.replace(drives);

    let volume = |letter, SharedDrive(bios_drive), first_sector, device| {
        let is_boot = bios_drive == boot_drive
            && (bios_drive < FIRST_HARD_DISK || first_sector == u64::from(boot_sector));
        Volume { letter, device, bios_drive, first_sector, is_boot }
    };
    let mut volumes = Vec::new();
    for drive in floppies {
        volumes.push(volume(drive.0, drive, 0, Box::new(drive)));
    }
    let scheme = |mut disk: SharedDrive| Scheme::read(&mut disk).unwrap_or(Scheme::Blank);
    let schemes: Vec<_> = hard_disks.iter().copied().map(scheme).collect();
    let letters = FIRST_HARD_DISK_LETTER..LETTERS;
    for (letter, (index, extent)) in letters.zip(partition::letter_order(&schemes)) {
        let disk = hard_disks[index];
        volumes.push(volume(letter, disk, extent.start.0, Box::new(Partition::new(disk, extent))));
    }
    volumes
}

/// Gives each drive its driver for good. It may take low memory.
pub fn choose_drivers(origin: Origin, force_bios: bool) {
    let Origin::Disk { bios_drive: boot_drive, .. } = origin else { return };
    let preference = if force_bios { Preference::Bios } else { Preference::Native };
    let mut drives = DRIVES.borrow_mut();
    BiosDrive::choose_drivers(&mut drives, preference, Some(boot_drive));
    if drives.iter().any(BiosDrive::uses_bios) {
        let start = Linear::of(pools().take_low(LASTING_SCRATCH_SIZE as u16).at(0));
        let scratch = Scratch::within(start, LASTING_SCRATCH_SIZE);
        drives.iter_mut().for_each(|drive| drive.set_scratch(scratch));
    }
}

/// "BIOS", "floppy", "ATA DMA", "ATA PIO" or "virtio".
pub fn driver_name(bios_drive: u8) -> &'static str {
    SharedDrive(bios_drive).with(|drive| drive.driver_name()).unwrap_or("BIOS")
}
