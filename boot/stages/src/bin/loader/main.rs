//! The loader: it checks the machine, reads the kernel file, unpacks it above 1 MiB and starts it.

#![no_std]
#![no_main]

mod a20;
mod disk;
mod machine;
mod modes;

use boot_chain::kernel_file::FILE_ADDRESS;
use boot_chain::{BootSector, Disk, Failure, KERNEL_NAME, Parameters, SECTOR_SIZE};
use boot_chain::{Volume, kernel_file};
use boot_stages::{DriveNumber, give_up};
use core::ops::Range;
use core::slice;
use disk::BiosDisk;

/// The memory for the unpacked kernel, all of which a 4 MiB machine has.
const KERNEL: Range<usize> = abi::map::CORE as usize..0x30_0000;

boot_stages::entry!(
    "prepare",
    "sti",
    "jmp {main}",
    "give_up:",
    "print",
    "boot_again";
    main = sym main
);

/// The calling convention is the one that takes its second argument from DL.
extern "fastcall" fn main(_: u8, drive: DriveNumber) -> ! {
    if !machine::is_486() {
        give_up(c"Ferrodos needs a 486 or a later processor\r\n");
    }
    if !machine::has_4_mib() {
        give_up(c"Ferrodos needs 4 MiB of memory\r\n");
    }
    if !a20::enable() {
        give_up(c"Ferrodos cannot turn on the A20 line\r\n");
    }
    // SAFETY: the boot sector that started the loader is still there.
    let parameters = unsafe { &(*(BootSector::ADDRESS as *const BootSector)).parameters };
    give_up(match load(drive, parameters) {
        Ok(entry) => modes::start_kernel(entry, drive, parameters.bpb.hidden_sectors),
        Err(Failure::Unreadable) => c"Read error while loading FERRODOS.SYS\r\n",
        Err(Failure::NoMemory) => c"Too little memory below 640 KiB to load FERRODOS.SYS\r\n",
        Err(Failure::NoVolume) => c"The boot sector is damaged\r\n",
        Err(Failure::Missing) => c"FERRODOS.SYS is missing: run SYS on this disk\r\n",
        Err(Failure::Damaged) => c"FERRODOS.SYS is damaged: run SYS on this disk\r\n",
        Err(Failure::OtherVersion) => {
            c"FERRODOS.SYS is of another version: run SYS on this disk\r\n"
        }
    })
}

/// Puts the kernel in its place, and returns its entry.
fn load(drive: DriveNumber, parameters: &Parameters) -> Result<u32, Failure> {
    let room = machine::conventional_bytes().saturating_sub(FILE_ADDRESS);
    // SAFETY: the machine has this memory, and nothing else uses it.
    let (buffer, memory) = unsafe {
        (
            slice::from_raw_parts_mut(modes::far(FILE_ADDRESS), room),
            slice::from_raw_parts_mut(modes::far(KERNEL.start), KERNEL.len()),
        )
    };
    let size = disk::with(drive, parameters, |disk| read_kernel_file(disk, parameters, buffer))?;
    modes::with_all_memory(|| kernel_file::unpack(&buffer[..size], memory))
}

/// Returns the file's size. Only the BIOS touches the buffer, which real mode cannot reach.
fn read_kernel_file(
    disk: BiosDisk,
    bpb: &Parameters,
    mut buffer: &mut [u8],
) -> Result<usize, Failure> {
    let mut volume = Volume::new(disk, bpb)?;
    let mut file = volume.find(&KERNEL_NAME)?;
    let size = file.size as usize;
    if size > buffer.len() {
        return Err(if size > kernel_file::MAX_SIZE {
            Failure::Damaged
        } else {
            Failure::NoMemory
        });
    }
    while let Some(run) = volume.next_run(&mut file)? {
        let (part, rest) = buffer.split_at_mut(run.sectors as usize * SECTOR_SIZE);
        volume.disk.read(run.start, part)?;
        buffer = rest;
    }
    Ok(size)
}
