//! Reading and writing a drive's sectors: INT 25h, INT 26h, 7305h, and tracks by generic IOCTL.

use crate::calls::Call;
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

impl<M: Machine> Dos<M> {
    /// Uses a drive's device, in step with what its file system holds in memory.
    fn on_device(
        &mut self,
        drive: Letter,
        writing: bool,
        act: impl FnOnce(&mut dyn BlockDevice) -> core::result::Result<(), DeviceError>,
    ) -> Result<()> {
        self.empty_write_window();
        self.drop_read_window();
        // Whatever is in the drive, and whether or not it is formatted, its shape is now known.
        let _ = self.refresh(drive);
        self.on_device_unseen(drive, writing, act)
    }

    /// The same without a look at the boot sector, which takes a floppy's heads back to the start.
    fn on_device_unseen(
        &mut self,
        drive: Letter,
        writing: bool,
        act: impl FnOnce(&mut dyn BlockDevice) -> core::result::Result<(), DeviceError>,
    ) -> Result<()> {
        self.on_disk(drive, |volume| {
            volume.write_back()?;
            let outcome = act(volume.device());
            if writing {
                volume.invalidate();
            }
            outcome.map_err(|error| Error::Device(Fault { error, area: Area::Data, writing }))
        })
    }

    fn transfer_sectors(
        &mut self,
        drive: Letter,
        writing: bool,
        transfer: SectorTransfer,
    ) -> Result<()> {
        let size = self
            .layout_if_disk(drive)
            .ok()
            .flatten()
            .map_or(SECTOR_SIZE, |layout| layout.bytes_per_sector.into());
        let (start, length) = (
            Lba(u64::from(transfer.first) * (size / SECTOR_SIZE) as u64),
            usize::from(transfer.count) * size,
        );
        require(length <= LARGEST_TRANSFER, Code::GeneralFailure)?;
        self.machine.clone().lend(transfer.buffer, length, |buffer| {
            self.on_device(drive, writing, |device| match start.0 + (length / SECTOR_SIZE) as u64 {
                end if end > device.sectors() => Err(DeviceError::SectorNotFound),
                _ if length == 0 => Ok(()),
                _ if writing => device.write(start, buffer),
                _ => device.read(start, buffer),
            })
        })
    }

    /// INT 25h and INT 26h, which leave the flags on the stack.
    pub(crate) fn absolute_transfer(&mut self, writing: bool, regs: &mut Regs) {
        regs.push(&mut self.machine, regs.flags.0);
        let outcome = self.try_absolute_transfer(writing, regs).map_err(Stop::code);
        regs.set_carry(outcome.is_err());
        if let Err(code) = outcome {
            let code = if code.for_driver() <= 0x0F { code } else { Code::UnknownUnit };
            regs.set_ax(u16::from_le_bytes([code.for_driver(), bios_status(code)]));
        }
    }

    fn try_absolute_transfer(&mut self, writing: bool, regs: &Regs) -> Result<()> {
        let drive = Letter(regs.al() & 0x7F);
        if regs.cx() == 0xFFFF {
            return self.transfer_sectors(drive, writing, self.machine.get(regs.ds_bx()));
        }
        // Programs try the old form first, and take this error to mean that the disk is large.
        let sectors = self.on_disk(drive, |volume| Ok(volume.device().sectors()))?;
        require(sectors <= 0x1_0000, Code::UnknownMedia)?;
        let transfer =
            SectorTransfer { first: regs.dx().into(), count: regs.cx(), buffer: regs.ds_bx() };
        self.transfer_sectors(drive, writing, transfer)
    }

    /// 7305h.
    pub(crate) fn extended_transfer(&mut self, call: &mut Call) -> Result<()> {
        require(call.cx() == 0xFFFF, Code::InvalidParameter)?;
        let drive = self.physical_numbered(call.dl())?;
        let outcome =
            self.transfer_sectors(drive, call.si() & 1 != 0, self.machine.get(call.ds_bx()));
        outcome.map_err(|stop| stop.code().into())
    }

    /// Generic IOCTL 41h and 61h.
    pub(crate) fn transfer_track(
        &mut self,
        drive: Letter,
        writing: bool,
        at: FarPtr,
    ) -> Result<()> {
        let TrackTransfer { head, cylinder, first_sector, sectors, buffer, .. } =
            self.machine.get(at);
        let first = self.track_start(drive, cylinder, head)?.saturating_add(first_sector.into());
        self.transfer_sectors(drive, writing, SectorTransfer { first, count: sectors, buffer })
    }

    /// A hard disk's tracks count from the start of the disk, not of the partition.
    fn track_start(&mut self, drive: Letter, cylinder: u16, head: u16) -> Result<u32> {
        let (geometry, hidden) =
            (self.geometry(drive)?, self.mounted(drive)?.drive.bios.map_or(0, |(_, first)| first));
        let track = u64::from(cylinder) * u64::from(geometry.heads) + u64::from(head);
        let start = (track * u64::from(geometry.sectors_per_track)).checked_sub(hidden);
        start.and_then(|start| start.try_into().ok()).ok_or(Code::SectorNotFound.into())
    }

    /// Generic IOCTL 42h. With bit 0 it only asks whether the drive can.
    pub(crate) fn format_track(&mut self, drive: Letter, at: FarPtr) -> Result<()> {
        let TrackTransfer { functions, head, cylinder, .. } = self.machine.get(at);
        self.machine.put(at, 0u8);
        if functions & 1 != 0 {
            return Ok(());
        }
        if cylinder > 0 {
            self.empty_write_window();
            self.drop_read_window();
            return self.on_device_unseen(drive, true, |disk| disk.format_track(cylinder, head));
        }
        let geometry = self.geometry(drive)?;
        self.on_device(drive, true, |device| {
            // Looking at the old disk has just put its own shape back.
            device.set_geometry(geometry);
            device.format_track(cylinder, head)
        })
    }

    /// Generic IOCTL 62h.
    pub(crate) fn verify_track(&mut self, drive: Letter, at: FarPtr) -> Result<()> {
        let TrackTransfer { head, cylinder, .. } = self.machine.get(at);
        let start = Lba(self.track_start(drive, cylinder, head)?.into());
        let mut track = alloc::vec![0; usize::from(self.geometry(drive)?.sectors_per_track.clamp(1, 63)) * SECTOR_SIZE];
        self.on_device(drive, false, |device| device.read(start, &mut track))
    }
}
