//! 44h: asking about, and controlling, the device behind a handle or a drive.

use super::Call;
use super::disk_parameters::{get_device_parameters, set_device_parameters};
use super::drives::{get_media_id, set_media_id};
use super::sectors::{format_track, transfer_track, verify_track};
use super::standard_io::input;
use crate::devices::{Port, has_attribute, send};
use crate::dos::Dos;
use crate::drives::Letter;
use crate::error::{Code, Locus, Result, Stop, require};
use crate::files::{Handle, Target};
use crate::machine::{Input, Machine};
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

/// 44h. It never raises INT 24h.
pub fn ioctl(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let outcome = match call.al() {
        0x00 => handle_information(dos, call),
        0x0A => {
            dos.files.opened(Handle(call.bx())).map(|opened| call.set_dx(dos.files.info(opened).0))
        }
        0x01 => set_device_information(dos, call),
        0x02..=0x05 => control_data(dos, call),
        0x06 | 0x07 => readiness(dos, call),
        0x08 => is_fixed(dos, call),
        0x09 => drive_attributes(dos, call),
        // Retries after a sharing violation: no other machine could let go meanwhile.
        0x0B => require(call.dx() != 0, Code::InvalidFunction),
        0x0C | 0x10 => pass_generic(dos, call, true),
        0x0D | 0x11 => generic_for_drive(dos, call),
        // No drive has a second letter.
        0x0E | 0x0F => dos.drives().physical_numbered(call.bl()).map(|_| call.set_al(0)),
        _ => Err(Code::InvalidFunction.into()),
    };
    outcome.map_err(
        |stop| {
            if let Stop::Critical(critical) = stop { critical.code.into() } else { stop }
        },
    )
}

fn handle_information(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let opened = dos.files.opened(Handle(call.bx()))?;
    let info = dos.files.info(opened);
    let answer = if info.contains(FileInfo::DEVICE) {
        let header = Place::<DeviceHeader>::new(opened.entry.device().get(&dos.machine));
        header.attributes().get(&dos.machine) & 0xFF00 | info.0 & 0xFF
    } else {
        info.0 & 0xFF
    };
    call.set_ax(answer);
    call.set_dx(answer);
    Ok(())
}

fn set_device_information(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let opened = dos.files.opened(Handle(call.bx()))?;
    require(call.dh() == 0, Code::InvalidData)?;
    require(dos.files.info(opened).contains(FileInfo::DEVICE), Code::InvalidFunction)?;
    let info = FileInfo(dos.files.info(opened).0 & 0xFF00 | call.dx()) | FileInfo::DEVICE;
    opened.entry.info().set(&mut dos.machine, info);
    Ok(())
}

/// The installed driver and unit behind handle BX or drive BL, if it has this ability.
fn able_driver(
    dos: &mut Dos<impl Machine>,
    call: &Call,
    by_handle: bool,
    ability: u16,
) -> Result<(Place<DeviceHeader>, u8)> {
    let driver = if by_handle {
        let Target::Port(Port::Installed(header)) = dos.files.opened(Handle(call.bx()))?.target
        else {
            return Err(Code::InvalidFunction.into());
        };
        Some((header, 0))
    } else {
        let drive = dos.drives().physical_numbered(call.bl())?;
        dos.volumes().kind(drive)?.driver().map(|(header, unit)| (Place::new(header), unit))
    };
    driver
        .filter(|&(header, _)| has_attribute(&dos.machine, header, ability))
        .ok_or(Code::InvalidFunction.into())
}

fn control_data(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (header, unit) = able_driver(dos, call, call.al() <= 3, DeviceHeader::IOCTL)?;
    let command =
        if matches!(call.al(), 2 | 4) { Request::IOCTL_READ } else { Request::IOCTL_WRITE };
    let request = Request { unit, buffer: call.ds_dx(), count: call.cx(), ..Request::new(command) };
    call.set_ax(send(&mut dos.machine, header, request)?.count);
    Ok(())
}

fn readiness(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let opened = dos.files.opened(Handle(call.bx()))?;
    let is_ready = match (call.al(), opened.target) {
        (0x06, Target::Port(Port::Nul)) => true,
        (0x06, target) => match (input(dos, opened, false)?, target) {
            // A program takes "not ready" from a file for its end.
            (Input::Nothing, Target::Port(port))
                if dos.devices.with_port(port, |device| device.is_data()) =>
            {
                return Err(Stop::Wait);
            }
            (input, _) => matches!(input, Input::Byte(_)),
        },
        (_, Target::Port(port)) => dos.devices.with_port(port, |device| device.can_write()),
        (_, Target::File(_)) => true,
    };
    call.polled = !is_ready;
    call.set_al(if is_ready { 0xFF } else { 0 });
    Ok(())
}

fn is_fixed(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let drive = dos.drives().physical_numbered(call.bl())?;
    let is_fixed = if dos.volumes().kind(drive)?.driver().is_some() {
        let (header, unit) = able_driver(dos, call, false, DeviceHeader::OPEN_CLOSE)?;
        let answer =
            send(&mut dos.machine, header, Request { unit, ..Request::new(Request::IS_REMOVABLE) });
        // MS-DOS looks only at this bit, so a driver that refuses the question is no error.
        answer.is_ok_and(|answer| answer.status & Request::BUSY != 0)
    } else {
        !dos.volumes().kind(drive)?.has_sectors()
            || !dos.volumes().on_disk(drive, |volume| Ok(volume.device().is_removable()))?
    };
    call.set_ax(is_fixed.into());
    Ok(())
}

fn drive_attributes(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    const REMOTE: u16 = 0x1000;
    const SUBSTITUTED: u16 = 0x8000;
    let (letter, drive) =
        (dos.drives().numbered(call.bl()), dos.drives().physical_numbered(call.bl())?);
    let (flags, header) = (
        dos.drives().cds(letter)?.flags().get(&dos.machine),
        Place::<DeviceHeader>::new(dos.drives().driver_of(drive)),
    );
    let attributes =
        if flags & Cds::NETWORK == 0 { header.attributes().get(&dos.machine) } else { REMOTE };
    call.set_dx(attributes | if flags & Cds::SUBSTITUTED == 0 { 0 } else { SUBSTITUTED });
    Ok(())
}

/// Passes a generic request, or the question whether it is known, to an installed driver.
fn pass_generic(dos: &mut Dos<impl Machine>, call: &mut Call, by_handle: bool) -> Result<()> {
    const QUERY: u8 = 25;
    const TAKES_QUERIES: u16 = 0x0080;
    let is_query = call.al() >= 0x10;
    let ability = if is_query { TAKES_QUERIES } else { DeviceHeader::GENERIC_IOCTL };
    let (header, unit) = able_driver(dos, call, by_handle, ability)?;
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
    request.as_mut_bytes()[start..][..size_of::<GenericRequest>()].copy_from_slice(tail.as_bytes());
    send(&mut dos.machine, header, request)?;
    call.set_ax(0);
    Ok(())
}

fn generic_for_drive(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let drive = dos.drives().physical_numbered(call.bl())?;
    if able_driver(dos, call, false, DeviceHeader::GENERIC_IOCTL).is_ok() {
        return pass_generic(dos, call, false);
    }
    let is_known = matches!(call.cl(), 0x40..=0x42 | 0x46 | 0x47 | 0x4A | 0x4B | 0x60..=0x62 | 0x66 | 0x67 | 0x6A | 0x6B);
    require(is_known && matches!(call.ch(), DISK | FAT32_DISK), Code::InvalidFunction)?;
    if call.al() == 0x0D {
        generic_for_disk(dos, call, drive)?;
    }
    call.set_ax(0);
    Ok(())
}

fn generic_for_disk(dos: &mut Dos<impl Machine>, call: &Call, drive: Letter) -> Result<()> {
    let block = call.ds_dx();
    match call.cl() {
        0x40 => set_device_parameters(dos, drive, block),
        0x60 => get_device_parameters(dos, drive, block, call.ch() == FAT32_DISK),
        0x41 | 0x61 => transfer_track(dos, drive, call.cl() == 0x41, block),
        0x42 => format_track(dos, drive, block),
        0x62 => verify_track(dos, drive, block),
        0x46 => dos.drives().refresh(drive).and_then(|()| set_media_id(dos, drive, block)),
        0x66 => dos.drives().refresh(drive).and_then(|()| get_media_id(dos, drive, block)),
        // Sectors can always be reached, so there is no access to grant and no lock to take.
        0x67 => {
            dos.volumes().on_disk(drive, |_| Ok(())).map(|()| dos.machine.put(block.plus(1), 1u8))
        }
        _ => dos.volumes().on_disk(drive, |_| Ok(())),
    }
}
