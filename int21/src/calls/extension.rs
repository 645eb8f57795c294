//! 73h: the FAT32 calls, and among them Ferrodos's own, which `abi::extension` describes.

use super::Call;
use super::copying;
use super::disk_parameters::extended_drive_parameters;
use super::drives::{extended_free_space, reset_disks};
use super::sectors::extended_transfer;
use crate::dos::Dos;
use crate::drives::DriveKind;
use crate::error::{Code, Result};
use crate::guest::{MemoryExt, zero_padded};
use crate::machine::Machine;
use abi::extension;
use vfs::ShortName;

/// 73h.
pub fn fat32_call(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.ax() {
        0x7302 => extended_drive_parameters(dos, call),
        0x7303 => extended_free_space(dos, call),
        // It tells DOS of a change to the disk, which DOS has noticed already.
        0x7304 => dos.drives().physical_numbered(call.dl()).map(drop),
        0x7305 => extended_transfer(dos, call),
        extension::CHECK_VOLUME => check_volume(dos, call),
        extension::DRIVER_NAME => driver_name(dos, call),
        extension::SHUT_DOWN => {
            reset_disks(dos, call).map(|()| dos.machine.shut_down(call.bl() == 1))
        }
        extension::SET_VERSION => set_version(dos, call),
        extension::LIST_VERSIONS => list_versions(dos, call),
        extension::SCRATCH_DRIVE if call.bl() == 0 => dos.drives().hide_scratch_drive(),
        extension::SCRATCH_DRIVE => {
            dos.drives().show_scratch_drive().map(|letter| call.set_dx((letter.0 + 1).into()))
        }
        extension::NAMESAKE..=extension::RENAME_OVER => copying::serve(dos, call),
        _ => Err(Code::InvalidFunction.into()),
    }
}

fn check_volume(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let drive = dos.drives().ready(call.dl())?;
    let repair = (call.bl() == 1).then(|| dos.files.timestamp());
    dos.files.commit_all()?;
    let report = dos.volumes().on_disk(drive, |volume| volume.check(repair))?;
    dos.machine.put(call.es_di(), report);
    Ok(())
}

fn driver_name(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let drive = dos.drives().physical_numbered(call.dl())?;
    let name = match dos.volumes().kind(drive)? {
        DriveKind::Bios { number, .. } => dos.machine.driver_name(number),
        DriveKind::Installed { .. } => "installed",
        DriveKind::HostDisk => "host disk",
        DriveKind::HostFolder => "host folder",
        DriveKind::Memory => "memory",
    };
    dos.machine.put_string(call.es_di(), name.as_bytes());
    Ok(())
}

fn set_version(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let text = dos.locale.code_page().decode_all(&dos.machine.path_text(call.ds_dx())?);
    let name = ShortName::exact(&text, dos.locale.code_page()).ok_or(Code::FileNotFound)?;
    dos.processes.versions().set(name, call.bx())
}

fn list_versions(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (name, version) =
        dos.processes.versions().row(call.cx().into()).ok_or(Code::NoMoreFiles)?;
    dos.machine.put(call.es_di(), zero_padded::<13>(name.bytes()));
    call.set_bx(version);
    Ok(())
}
