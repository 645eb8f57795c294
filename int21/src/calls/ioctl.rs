//! 44h: asking about, and controlling, the device behind a handle or a drive.

use crate::calls::Call;
use crate::devices::{Port, send};
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Locus, Result, Stop, require};
use crate::machine::{Input, Machine};
use crate::open_files::{Handle, Target};
use abi::Place;
use abi::tables::{Cds, DeviceHeader, FileInfo, GenericRequest, Request};
use zerocopy::IntoBytes;

/// The categories of generic IOCTL for disks: the second knows FAT32.
const DISK: u8 = 0x08;
const FAT32_DISK: u8 = 0x48;

pub fn locus(code: Code, subfunction: u8) -> Option<Locus> {
    match (code, subfunction) {
        (Code::InvalidFunction, 0x02 | 0x03 | 0x0C) => Some(Locus::Serial),
        (Code::InvalidFunction, 0x04 | 0x05 | 0x0D) => Some(Locus::Disk),
        _ => None,
    }
}

impl<M: Machine> Dos<M> {
    /// 44h. It never raises INT 24h.
    pub(crate) fn ioctl(&mut self, call: &mut Call) -> Result<()> {
        let outcome = match call.al() {
            0x00 => self.handle_information(call),
            0x0A => self.opened(Handle(call.bx())).map(|opened| call.set_dx(self.info(opened).0)),
            0x01 => self.set_device_information(call),
            0x02..=0x05 => self.control_data(call),
            0x06 | 0x07 => self.readiness(call),
            0x08 => self.is_fixed(call),
            0x09 => self.drive_attributes(call),
            // Retries after a sharing violation: no other machine could let go meanwhile.
            0x0B => require(call.dx() != 0, Code::InvalidFunction),
            0x0C | 0x10 => self.pass_generic(call, true),
            0x0D | 0x11 => self.generic_for_drive(call),
            // No drive has a second letter.
            0x0E | 0x0F => self.physical_numbered(call.bl()).map(|_| call.set_al(0)),
            _ => Err(Code::InvalidFunction.into()),
        };
        outcome.map_err(|stop| {
            if let Stop::Critical(critical) = stop { critical.code.into() } else { stop }
        })
    }

    fn handle_information(&mut self, call: &mut Call) -> Result<()> {
        let opened = self.opened(Handle(call.bx()))?;
        let info = self.info(opened);
        let answer = if info.contains(FileInfo::DEVICE) {
            let header = Place::<DeviceHeader>::new(opened.entry.device().get(&self.machine));
            header.attributes().get(&self.machine) & 0xFF00 | info.0 & 0xFF
        } else {
            info.0 & 0xFF
        };
        call.set_ax(answer);
        call.set_dx(answer);
        Ok(())
    }

    fn set_device_information(&mut self, call: &mut Call) -> Result<()> {
        let opened = self.opened(Handle(call.bx()))?;
        require(call.dh() == 0, Code::InvalidData)?;
        require(self.info(opened).contains(FileInfo::DEVICE), Code::InvalidFunction)?;
        let info = FileInfo(self.info(opened).0 & 0xFF00 | call.dx()) | FileInfo::DEVICE;
        opened.entry.info().set(&mut self.machine, info);
        Ok(())
    }

    /// The installed driver and unit behind handle BX or drive BL, if it has this ability.
    fn able_driver(
        &mut self,
        call: &Call,
        by_handle: bool,
        ability: u16,
    ) -> Result<(Place<DeviceHeader>, u8)> {
        let driver = if by_handle {
            let Target::Port(Port::Installed(header)) = self.opened(Handle(call.bx()))?.target
            else {
                return Err(Code::InvalidFunction.into());
            };
            Some((header, 0))
        } else {
            let drive = self.physical_numbered(call.bl())?;
            self.mounted(drive)?.driver.map(|(header, unit)| (Place::new(header), unit))
        };
        driver
            .filter(|&(header, _)| self.has_attribute(header, ability))
            .ok_or(Code::InvalidFunction.into())
    }

    fn control_data(&mut self, call: &mut Call) -> Result<()> {
        let (header, unit) = self.able_driver(call, call.al() <= 3, DeviceHeader::IOCTL)?;
        let command =
            if matches!(call.al(), 2 | 4) { Request::IOCTL_READ } else { Request::IOCTL_WRITE };
        let request =
            Request { unit, buffer: call.ds_dx(), count: call.cx(), ..Request::new(command) };
        call.set_ax(send(&mut self.machine, header, request)?.count);
        Ok(())
    }

    fn readiness(&mut self, call: &mut Call) -> Result<()> {
        let opened = self.opened(Handle(call.bx()))?;
        let is_ready = match (call.al(), opened.target) {
            (0x06, Target::Port(Port::Nul)) => true,
            (0x06, target) => match (self.input(opened, false)?, target) {
                // A program takes "not ready" from a file for its end.
                (Input::Nothing, Target::Port(port))
                    if self.with_port(port, |device| device.is_data()) =>
                {
                    return Err(Stop::Wait);
                }
                (input, _) => matches!(input, Input::Byte(_)),
            },
            (_, Target::Port(port)) => self.with_port(port, |device| device.can_write()),
            (_, Target::File(_)) => true,
        };
        call.polled = !is_ready;
        call.set_al(if is_ready { 0xFF } else { 0 });
        Ok(())
    }

    fn is_fixed(&mut self, call: &mut Call) -> Result<()> {
        let drive = self.physical_numbered(call.bl())?;
        let is_fixed = if self.mounted(drive)?.driver.is_some() {
            let (header, unit) = self.able_driver(call, false, DeviceHeader::OPEN_CLOSE)?;
            let answer = send(
                &mut self.machine,
                header,
                Request { unit, ..Request::new(Request::IS_REMOVABLE) },
            );
            // MS-DOS looks only at this bit, so a driver that refuses the question is no error.
            answer.is_ok_and(|answer| answer.status & Request::BUSY != 0)
        } else {
            self.on(drive, |files| {
                Ok(files.raw().is_none_or(|volume| !volume.device().is_removable()))
            })?
        };
        call.set_ax(is_fixed.into());
        Ok(())
    }

    fn drive_attributes(&mut self, call: &mut Call) -> Result<()> {
        const REMOTE: u16 = 0x1000;
        const SUBSTITUTED: u16 = 0x8000;
        let (letter, drive) = (self.numbered(call.bl()), self.physical_numbered(call.bl())?);
        let (flags, header) = (
            self.cds(letter)?.flags().get(&self.machine),
            Place::<DeviceHeader>::new(self.driver_of(drive)),
        );
        let attributes =
            if flags & Cds::NETWORK == 0 { header.attributes().get(&self.machine) } else { REMOTE };
        call.set_dx(attributes | if flags & Cds::SUBSTITUTED == 0 { 0 } else { SUBSTITUTED });
        Ok(())
    }

    /// Passes a generic request, or the question whether it is known, to an installed driver.
    fn pass_generic(&mut self, call: &mut Call, by_handle: bool) -> Result<()> {
        const QUERY: u8 = 25;
        const TAKES_QUERIES: u16 = 0x0080;
        let is_query = call.al() >= 0x10;
        let ability = if is_query { TAKES_QUERIES } else { DeviceHeader::GENERIC_IOCTL };
        let (header, unit) = self.able_driver(call, by_handle, ability)?;
        let mut request =
            Request { unit, ..Request::new(if is_query { QUERY } else { Request::GENERIC_IOCTL }) };
        let tail = GenericRequest {
            category: call.ch(),
            function: call.cl(),
            si: call.si(),
            di: call.di(),
            block: call.ds_dx(),
        };
        let start = core::mem::offset_of!(Request, media);
        request.as_mut_bytes()[start..][..size_of::<GenericRequest>()]
            .copy_from_slice(tail.as_bytes());
        send(&mut self.machine, header, request)?;
        call.set_ax(0);
        Ok(())
    }

    fn generic_for_drive(&mut self, call: &mut Call) -> Result<()> {
        let drive = self.physical_numbered(call.bl())?;
        if self.able_driver(call, false, DeviceHeader::GENERIC_IOCTL).is_ok() {
            return self.pass_generic(call, false);
        }
        let is_known = matches!(call.cl(), 0x40..=0x42 | 0x46 | 0x47 | 0x4A | 0x4B | 0x60..=0x62 | 0x66 | 0x67 | 0x6A | 0x6B);
        require(is_known && matches!(call.ch(), DISK | FAT32_DISK), Code::InvalidFunction)?;
        if call.al() == 0x0D {
            self.generic_for_disk(call, drive)?;
        }
        call.set_ax(0);
        Ok(())
    }

    fn generic_for_disk(&mut self, call: &Call, drive: Letter) -> Result<()> {
        let block = call.ds_dx();
        match call.cl() {
            0x40 => self.set_device_parameters(drive, block),
            0x60 => self.get_device_parameters(drive, block, call.ch() == FAT32_DISK),
            0x41 | 0x61 => self.transfer_track(drive, call.cl() == 0x41, block),
            0x42 => self.format_track(drive, block),
            0x62 => self.verify_track(drive, block),
            0x46 => self.refresh(drive).and_then(|()| self.set_media_id(drive, block)),
            0x66 => self.refresh(drive).and_then(|()| self.get_media_id(drive, block)),
            // Sectors can always be reached, so there is no access to grant and no lock to take.
            0x67 => self.on_disk(drive, |_| Ok(())).map(|()| self.machine.put(block.plus(1), 1u8)),
            _ => self.on_disk(drive, |_| Ok(())),
        }
    }
}
