//! 71h: the calls for long file names. Most are the classic ones, with paths read another way.

pub mod find;
pub mod times;

use super::Call;
use super::drives::drive_of_path;
use super::long::find::delete_matching;
use super::names::{self, get_attributes, set_attributes};
use super::paths::{letter_at, literal_path_at, single_path_at};
use crate::dos::Dos;
use crate::drives::{Names, fill_field};
use crate::error::{Code, Result, ResultExt, require};
use crate::files::Handle;
use crate::guest::{LONGEST_PATH, MemoryExt};
use crate::machine::Machine;
use abi::tables::HandleInformation;
use alloc::vec::Vec;
use vfs::{CodePage, Date, Entry, FatType, MAX_LONG_NAME, ShortName, Time, Timestamp};

/// The 8.3 name that a long one starts from, before any `~1`.
fn basis(name: &[u8], code_page: CodePage) -> ShortName {
    let name = &name[name.iter().take_while(|&&byte| byte == b'.').count()..];
    let dot = name.iter().rposition(|&byte| byte == b'.').unwrap_or(name.len());
    let mut short = [b' '; 11];
    let (base, extension) = short.split_at_mut(8);
    for (field, text) in [(base, &name[..dot]), (extension, &name[dot..])] {
        let kept = text.iter().filter(|byte| !matches!(byte, b' ' | b'.'));
        let legal: Vec<u8> =
            kept.map(|&byte| if ShortName::allows(byte) { byte } else { b'_' }).collect();
        fill_field(field, &legal, code_page);
    }
    ShortName(short)
}

/// 7141h: with SI = 1 the name may have wildcards.
pub fn delete(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    if call.si() == 0 { names::delete(dos, call) } else { delete_matching(dos, call) }
}

/// 7143h.
pub fn attributes(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.bl() {
        0 => return get_attributes(dos, call),
        1 => return set_attributes(dos, call),
        action => require(action <= 8, Code::InvalidFunction)?,
    }
    let path = single_path_at(dos, call.ds_dx(), call)?;
    let (drive, action) = (path.drive, call.bl());
    let given = Timestamp { date: Date(call.di()), time: Time(call.cx()) };
    let Entry { metadata, size, .. } = dos.files.edit_times(path, |metadata| match action {
        3 => metadata.modified = given,
        5 => metadata.accessed = given.date,
        7 => metadata.created = given,
        _ => {}
    })?;
    match action {
        2 => {
            let space = dos.volumes().space(drive)?;
            let cluster = space.bytes_per_sector * space.sectors_per_cluster;
            call.set_dx_ax(size.checked_next_multiple_of(cluster).unwrap_or(u32::MAX));
        }
        4 | 8 => {
            let stamp = if action == 4 { metadata.modified } else { metadata.created };
            call.set_cx(stamp.time.0);
            call.set_di(stamp.date.0);
            if action == 8 {
                call.set_si(0);
            }
        }
        6 => call.set_di(metadata.accessed.0),
        _ => {}
    }
    Ok(())
}

/// 7160h: the absolute path as it is written, in its short form, or in its long one.
pub fn true_name(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    const KEEP_SUBST_DRIVE: u8 = 0x80;
    let path = literal_path_at(dos, call.ds_si(), call)?;
    let mut path = match call.cl() {
        3.. => return Err(Code::InvalidFunction.into()),
        form if form == 0 || path.bare_device.is_some() => path,
        form => dos.drives().respelled(path, if form == 1 { Names::Short } else { Names::Long })?,
    };
    if call.ch() & KEEP_SUBST_DRIVE != 0 {
        path = path.through(letter_at(dos, call.ds_si())?);
    }
    let text = path.true_text(dos.locale.code_page());
    require(text.len() <= LONGEST_PATH, Code::PathNotFound)?;
    dos.machine.put_string(call.es_di(), &text);
    Ok(())
}

/// 71A0h.
pub fn volume_information(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    /// Case is kept, names are in Unicode, and the long calls work.
    const ABILITIES: u16 = 0x4006;
    let drive = drive_of_path(dos, call)?;
    let name = match dos.volumes().layout(drive)? {
        Some(layout) if layout.fat_type == FatType::Fat32 => "FAT32",
        Some(_) => "FAT",
        None => "HOST",
    };
    if let Some(room) = usize::from(call.cx()).checked_sub(1) {
        dos.machine.put_string(call.es_di(), &name.as_bytes()[..name.len().min(room)]);
    }
    call.set_bx(ABILITIES);
    call.set_cx(MAX_LONG_NAME as u16);
    call.set_dx(LONGEST_PATH as u16 + 1);
    Ok(())
}

/// 71A6h.
pub fn information_by_handle(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (opened, file) = dos
        .files
        .file_of(Handle(call.bx()))
        .replacing(Code::InvalidFunction, Code::InvalidHandle)?;
    let mut metadata = dos.volumes().metadata(file)?;
    let size = dos.volumes().size(file)?;
    let volume_serial = dos.volumes().info(file.drive())?.serial;
    let entry = opened.entry.get(&dos.machine);
    (metadata.modified.date, metadata.modified.time) = (Date(entry.date), Time(entry.time));
    let information = HandleInformation {
        attributes: metadata.attributes.bits().into(),
        times: times::all_three(&metadata, false),
        volume_serial,
        size_high: 0,
        size,
        links: 1,
        identifier: file.identifier(),
    };
    dos.machine.put(call.ds_dx(), information);
    Ok(())
}

/// 71A8h: DH says whether the answer is for an FCB or has a dot.
pub fn short_form(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let name = basis(&dos.machine.path_text(call.ds_si())?, dos.locale.code_page());
    match call.dh() {
        0 => dos.machine.put(call.es_di(), name.0),
        _ => dos.machine.put_string(call.es_di(), &name.to_vec()),
    }
    Ok(())
}
