//! Reading and writing a drive's sectors: INT 25h, INT 26h, 7305h, and tracks by generic IOCTL.

use super::Call;
use super::disk_parameters::geometry;
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Result, Stop, require};
use crate::machine::Machine;
use abi::tables::{SectorTransfer, TrackTransfer};
use abi::{FarPtr, Regs};
use vfs::{Area, BlockDevice, DeviceError, Error, Fault, Lba, SECTOR_SIZE};

/// Twice what MS-DOS can move, whose transfers stay in one segment.
const LARGEST_TRANSFER: usize = 128 * 1024;

/// AH after INT 25h and 26h fail: the nearest BIOS status.
fn bios_status(code: Code) -> u8 {
    match code {
        Code::WriteProtected => 0x03,
        Code::SectorNotFound => 0x04,
        Code::DataError => 0x10,
        Code::SeekError => 0x40,
        Code::NotReady => 0x80,
        _ => 0x02,
    }
}

/// Uses a drive's device, in step with what its file system holds in memory.
fn on_device(
    dos: &mut Dos<impl Machine>,
    drive: Letter,
    writing: bool,
    act: impl FnOnce(&mut dyn BlockDevice) -> core::result::Result<(), DeviceError>,
) -> Result<()> {
    // Whatever is in the drive, and whether or not it is formatted, its shape is now known.
    let _ = dos.drives().refresh(drive);
    on_device_unseen(dos, drive, writing, act)
}

/// The same without a look at the boot sector, which takes a floppy's heads back to the start.
fn on_device_unseen(
    dos: &mut Dos<impl Machine>,
    drive: Letter,
    writing: bool,
    act: impl FnOnce(&mut dyn BlockDevice) -> core::result::Result<(), DeviceError>,
) -> Result<()> {
    dos.volumes().on_disk(drive, |volume| {
        volume.write_back()?;
        let outcome = act(volume.device());
        if writing {
            volume.invalidate();
        }
        outcome.map_err(|error| Error::Device(Fault { error, area: Area::Data, writing }))
    })
}

fn transfer_sectors(
    dos: &mut Dos<impl Machine>,
    drive: Letter,
    writing: bool,
    transfer: SectorTransfer,
) -> Result<()> {
    let size = dos
        .volumes()
        .layout(drive)
        .ok()
        .flatten()
        .map_or(SECTOR_SIZE, |layout| layout.bytes_per_sector.into());
    let (start, length) = (
        Lba(u64::from(transfer.first) * (size / SECTOR_SIZE) as u64),
        usize::from(transfer.count) * size,
    );
    require(length <= LARGEST_TRANSFER, Code::GeneralFailure)?;
    dos.machine.clone().lend(transfer.buffer, length, |buffer| {
        on_device(dos, drive, writing, |device| match start.0 + (length / SECTOR_SIZE) as u64 {
            end if end > device.sectors() => Err(DeviceError::SectorNotFound),
            _ if length == 0 => Ok(()),
            _ if writing => device.write(start, buffer),
            _ => device.read(start, buffer),
        })
    })
}

/// INT 25h and INT 26h, which leave the flags on the stack.
pub fn absolute_transfer(dos: &mut Dos<impl Machine>, writing: bool, regs: &mut Regs) {
    regs.push(&mut dos.machine, regs.flags.0);
    let outcome = try_absolute_transfer(dos, writing, regs).map_err(Stop::code);
    regs.set_carry(outcome.is_err());
    if let Err(code) = outcome {
        let code = if code.for_driver() <= 0x0F { code } else { Code::UnknownUnit };
        regs.set_ax(u16::from_le_bytes([code.for_driver(), bios_status(code)]));
    }
}

fn try_absolute_transfer(dos: &mut Dos<impl Machine>, writing: bool, regs: &Regs) -> Result<()> {
    let drive = Letter(regs.al() & 0x7F);
    if regs.cx() == 0xFFFF {
        return transfer_sectors(dos, drive, writing, dos.machine.get(regs.ds_bx()));
    }
    // Programs try the old form first, and take this error to mean that the disk is large.
    let sectors = dos.volumes().on_disk(drive, |volume| Ok(volume.device().sectors()))?;
    require(sectors <= 0x1_0000, Code::UnknownMedia)?;
    let transfer =
        SectorTransfer { first: regs.dx().into(), count: regs.cx(), buffer: regs.ds_bx() };
    transfer_sectors(dos, drive, writing, transfer)
}

/// 7305h.
pub fn extended_transfer(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    require(call.cx() == 0xFFFF, Code::InvalidParameter)?;
    let drive = dos.drives().physical_numbered(call.dl())?;
    let outcome = transfer_sectors(dos, drive, call.si() & 1 != 0, dos.machine.get(call.ds_bx()));
    outcome.map_err(|stop| stop.code().into())
}

/// Generic IOCTL 41h and 61h.
pub fn transfer_track(
    dos: &mut Dos<impl Machine>,
    drive: Letter,
    writing: bool,
    at: FarPtr,
) -> Result<()> {
    let TrackTransfer { head, cylinder, first_sector, sectors, buffer, .. } = dos.machine.get(at);
    let first = track_start(dos, drive, cylinder, head)?.saturating_add(first_sector.into());
    transfer_sectors(dos, drive, writing, SectorTransfer { first, count: sectors, buffer })
}

/// A hard disk's tracks count from the start of the disk, not of the partition.
fn track_start(
    dos: &mut Dos<impl Machine>,
    drive: Letter,
    cylinder: u16,
    head: u16,
) -> Result<u32> {
    let geometry = geometry(dos, drive)?;
    let hidden = dos.volumes().kind(drive)?.hidden_sectors();
    let track = u64::from(cylinder) * u64::from(geometry.heads) + u64::from(head);
    let start = (track * u64::from(geometry.sectors_per_track)).checked_sub(hidden);
    start.and_then(|start| start.try_into().ok()).ok_or(Code::SectorNotFound.into())
}

/// Generic IOCTL 42h. With bit 0 it only asks whether the drive can.
pub fn format_track(dos: &mut Dos<impl Machine>, drive: Letter, at: FarPtr) -> Result<()> {
    let TrackTransfer { functions, head, cylinder, .. } = dos.machine.get(at);
    dos.machine.put(at, 0u8);
    if functions & 1 != 0 {
        return Ok(());
    }
    if cylinder > 0 {
        return on_device_unseen(dos, drive, true, |disk| disk.format_track(cylinder, head));
    }
    let geometry = geometry(dos, drive)?;
    on_device(dos, drive, true, |device| {
        // Looking at the old disk has just put its own shape back.
        device.set_geometry(geometry);
        device.format_track(cylinder, head)
    })
}

/// Generic IOCTL 62h.
pub fn verify_track(dos: &mut Dos<impl Machine>, drive: Letter, at: FarPtr) -> Result<()> {
    let TrackTransfer { head, cylinder, .. } = dos.machine.get(at);
    let start = Lba(track_start(dos, drive, cylinder, head)?.into());
    let mut track = alloc::vec![0; usize::from(geometry(dos, drive)?.sectors_per_track.clamp(1, 63)) * SECTOR_SIZE];
    on_device(dos, drive, false, |device| device.read(start, &mut track))
}
