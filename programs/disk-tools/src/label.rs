//! LABEL: shows, sets or deletes a volume's label.

use crate::command::{self, Complaint, Result, complaint, require_local, say};
use dos::text::serial_number;
use dos::{Attributes, Dos, Drive, Error, Output, Regs, path, prompt};
use vfs::ShortName;
use zerocopy::{Immutable, IntoBytes};

const HELP: &str = "\
Creates, changes, or deletes the volume label of a disk.

LABEL [drive:][label]";

const CLOSE: u8 = 0x10;
const DELETE: u8 = 0x13;
const CREATE: u8 = 0x16;

/// Only the FCB calls can delete a label.
#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct ExtendedFcb {
    mark: u8,
    reserved: [u8; 5],
    attributes: u8,
    drive: u8,
    name: [u8; 11],
    rest: [u8; 25],
}

pub fn run(dos: &impl Dos) -> u8 {
    command::run(dos, HELP, 1, |arguments| {
        arguments.check(0, usize::MAX).map_err(Complaint)?;
        // A label may hold blanks, so it is all the rest of the line.
        let mut tail = dos.command_tail();
        tail.retain(|&byte| byte != b'"');
        let drive = path::drive(tail.trim_ascii()).unwrap_or_else(|| dos.current_drive());
        require_local(dos, drive, "label")?;
        match parse(dos, path::without_drive(tail.trim_ascii()))? {
            Some(label) => set(dos, drive, Some(label))?,
            None => converse(dos, drive)?,
        }
        Ok(0)
    })
}

fn converse(dos: &impl Dos, drive: Drive) -> Result<()> {
    let (old, volume) = (dos.label(drive)?, ("Volume in drive ", [drive.letter()]));
    match &old {
        Some(label) => say(dos, (volume, " is ", label)),
        None => say(dos, (volume, " has no label")),
    }
    say_serial_number(dos, drive);
    let new = ask(dos)?;
    if new.is_some()
        || old.is_some() && prompt::confirm(dos, &"\nDelete current volume label (Y/N)? ")?
    {
        set(dos, drive, new)?;
    }
    Ok(())
}

/// Volumes from before DOS 4 have none.
pub(crate) fn say_serial_number(dos: &impl Dos, drive: Drive) {
    if let Ok(serial) = dos.serial_number(drive) {
        say(dos, ("Volume Serial Number is ", serial_number(serial)));
    }
}

/// Nothing if the text is blank.
pub(crate) fn parse(dos: &impl Dos, text: &[u8]) -> Result<Option<ShortName>> {
    let (text, code_page) = (text.trim_ascii(), dos.characters());
    match fat::format::parse_label(&code_page.decode_all(text), code_page) {
        None if text.len() > size_of::<ShortName>() => {
            Err(complaint("A volume label has at most 11 characters"))
        }
        None if !text.is_empty() => Err(complaint("Invalid characters in volume label")),
        label => Ok(label),
    }
}

/// Asks until the answer is a label, or blank.
pub(crate) fn ask(dos: &impl Dos) -> Result<Option<ShortName>> {
    loop {
        Output::stdout(dos).put("Volume label (11 characters, ENTER for none)? ");
        match parse(dos, &prompt::line(dos)?.unwrap_or_default()) {
            Err(Complaint(text)) => say(dos, text),
            label => return label,
        }
    }
}

pub(crate) fn set(dos: &impl Dos, drive: Drive, label: Option<ShortName>) -> Result<()> {
    if dos.label(drive)?.is_some() && !call(dos, &[DELETE], drive, ShortName([b'?'; 11]))? {
        return Err(Error::ACCESS_DENIED.into());
    }
    match label {
        Some(label) if !call(dos, &[CREATE, CLOSE], drive, label)? => {
            Err(Error::CANNOT_MAKE.into())
        }
        _ => Ok(()),
    }
}

/// Calls the functions in turn on one FCB for a label, and says whether they all worked.
fn call(dos: &impl Dos, functions: &[u8], drive: Drive, name: ShortName) -> Result<bool> {
    let (attributes, drive, name) = (Attributes::LABEL.bits(), drive.number(), name.0);
    let fcb = ExtendedFcb { mark: 0xFF, reserved: [0; 5], attributes, drive, name, rest: [0; 25] };
    let at = dos.transfer_buffer(size_of_val(&fcb))?;
    dos.write_memory(at, fcb.as_bytes());
    Ok(functions.iter().all(|&function| {
        let mut regs = Regs::with_ax(u16::from(function) << 8);
        regs.set_ds_dx(at);
        dos.interrupt(0x21, &mut regs);
        regs.al() == 0
    }))
}
