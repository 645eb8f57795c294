//! 71h: the calls for long file names. Most are the classic ones, with paths read another way.

mod find;
mod times;

pub use find::LongSearch;

use crate::calls::Call;
use crate::dos::Dos;
use crate::error::{Code, Result, ResultExt, require};
use crate::machine::Machine;
use crate::open_files::Handle;
use crate::path::{LONGEST_PATH, Names, fill_field};
use abi::tables::HandleInformation;
use alloc::vec::Vec;
use vfs::{CodePage, Date, FatType, MAX_LONG_NAME, ShortName, Time};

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

impl<M: Machine> Dos<M> {
    /// 7141h: with SI = 1 the name may have wildcards.
    pub(crate) fn long_delete(&mut self, call: &mut Call) -> Result<()> {
        if call.si() == 0 { self.delete(call) } else { self.delete_matching(call) }
    }

    /// 7143h.
    pub(crate) fn long_attributes(&mut self, call: &mut Call) -> Result<()> {
        match call.bl() {
            0 => return self.get_attributes(call),
            1 => return self.set_attributes(call),
            action => require(action <= 8, Code::InvalidFunction)?,
        }
        let (drive, entry) = self.entry_at(call)?;
        let (mut metadata, date, time) = (entry.metadata, Date(call.di()), Time(call.cx()));
        match call.bl() {
            2 => {
                let space = self.on(drive, |files| files.space())?;
                let cluster = space.bytes_per_sector * space.sectors_per_cluster;
                call.set_dx_ax(entry.size.checked_next_multiple_of(cluster).unwrap_or(u32::MAX));
            }
            3 => (metadata.modified.date, metadata.modified.time) = (date, time),
            5 => metadata.accessed = date,
            7 => (metadata.created.date, metadata.created.time) = (date, time),
            6 => call.set_di(metadata.accessed.0),
            action => {
                let stamp = if action == 4 { metadata.modified } else { metadata.created };
                call.set_cx(stamp.time.0);
                call.set_di(stamp.date.0);
                if action == 8 {
                    call.set_si(0);
                }
            }
        }
        if metadata == entry.metadata {
            Ok(())
        } else {
            self.on(drive, |files| files.set_metadata(&entry, metadata))
        }
    }

    /// 7160h: the absolute path as it is written, in its short form, or in its long one.
    pub(crate) fn long_true_name(&mut self, call: &mut Call) -> Result<()> {
        const KEEP_SUBST_DRIVE: u8 = 0x80;
        let path = self.literal_path_at(call.ds_si(), call)?;
        let mut path = match call.cl() {
            3.. => return Err(Code::InvalidFunction.into()),
            form if form == 0 || path.bare_device.is_some() => path,
            form => self.respelled(path, if form == 1 { Names::Short } else { Names::Long })?,
        };
        if call.ch() & KEEP_SUBST_DRIVE != 0 {
            path = path.through(self.split_drive(&self.path_text(call.ds_si())?).0);
        }
        let text = self.true_text(&path);
        require(text.len() <= LONGEST_PATH, Code::PathNotFound)?;
        self.put_string(call.es_di(), &text);
        Ok(())
    }

    /// 71A0h.
    pub(crate) fn volume_information(&mut self, call: &mut Call) -> Result<()> {
        /// Case is kept, names are in Unicode, and the long calls work.
        const ABILITIES: u16 = 0x4006;
        let drive = self.drive_of_path(call)?;
        let name = match self.layout_if_disk(drive)? {
            Some(layout) if layout.fat_type == FatType::Fat32 => "FAT32",
            Some(_) => "FAT",
            None => "HOST",
        };
        if let Some(room) = usize::from(call.cx()).checked_sub(1) {
            self.put_string(call.es_di(), &name.as_bytes()[..name.len().min(room)]);
        }
        call.set_bx(ABILITIES);
        call.set_cx(MAX_LONG_NAME as u16);
        call.set_dx(LONGEST_PATH as u16 + 1);
        Ok(())
    }

    /// 71A6h.
    pub(crate) fn information_by_handle(&mut self, call: &mut Call) -> Result<()> {
        let (opened, file) = self
            .file_of(Handle(call.bx()))
            .replacing(Code::InvalidFunction, Code::InvalidHandle)?;
        let (mut metadata, size, volume_serial) = self.on(file.drive, |files| {
            Ok((files.file_metadata(file.id)?, files.size(file.id)?, files.info()?.serial))
        })?;
        let entry = opened.entry.get(&self.machine);
        (metadata.modified.date, metadata.modified.time) = (Date(entry.date), Time(entry.time));
        let information = HandleInformation {
            attributes: metadata.attributes.bits().into(),
            times: times::all_three(&metadata, false),
            volume_serial,
            size_high: 0,
            size,
            links: 1,
            identifier: [file.drive.0.into(), file.id.0],
        };
        self.machine.put(call.ds_dx(), information);
        Ok(())
    }

    /// 71A8h: DH says whether the answer is for an FCB or has a dot.
    pub(crate) fn short_form(&mut self, call: &mut Call) -> Result<()> {
        let name = basis(&self.path_text(call.ds_si())?, self.locale.code_page);
        match call.dh() {
            0 => self.machine.put(call.es_di(), name.0),
            _ => self.put_string(call.es_di(), &name.to_vec()),
        }
        Ok(())
    }
}
