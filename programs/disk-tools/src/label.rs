//! LABEL: shows, sets or deletes a volume's label.

use crate::target::require_local;
use dos::command::{Command, Complaint, Manual, Outcome};
use dos::text::serial_number;
use dos::{Attributes, Dos, Drive, Error, Output, Regs, path, prompt};
use vfs::ShortName;
use zerocopy::{Immutable, IntoBytes};

const MANUAL: Manual = Manual {
    help: "\
Creates, changes, or deletes the volume label of a disk.

LABEL [drive:][label]
",
    prefix: "",
    failure: 1,
};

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
    MANUAL.run(dos, |command| {
        command.words(0, usize::MAX)?;
        // A label may hold blanks, so it is all the rest of the line.
        let mut tail = dos.command_tail();
        tail.retain(|&byte| byte != b'"');
        let drive = path::drive(tail.trim_ascii()).unwrap_or_else(|| dos.current_drive());
        require_local(dos, drive, "label")?;
        match parse(dos, path::without_drive(tail.trim_ascii()))? {
            Some(label) => set(dos, drive, Some(label))?,
            None => converse(command, drive)?,
        }
        Ok(0)
    })
}

fn converse(command: &Command<'_, impl Dos>, drive: Drive) -> Outcome<()> {
    let (old, volume) = (command.dos.label(drive)?, ("Volume in drive ", [drive.letter()]));
    match &old {
        Some(label) => command.say((volume, " is ", label)),
        None => command.say((volume, " has no label")),
    }
    say_serial_number(command, drive);
    let new = ask(command)?;
    if new.is_some()
        || old.is_some() && prompt::confirm(command.dos, &"\nDelete current volume label (Y/N)? ")?
    {
        set(command.dos, drive, new)?;
    }
    Ok(())
}

/// Volumes from before DOS 4 have none.
pub(crate) fn say_serial_number(command: &Command<'_, impl Dos>, drive: Drive) {
    if let Ok(serial) = command.dos.serial_number(drive) {
        command.say(("Volume Serial Number is ", serial_number(serial)));
    }
}

/// Nothing if the text is blank.
pub(crate) fn parse(dos: &impl Dos, text: &[u8]) -> Outcome<Option<ShortName>> {
    let (text, code_page) = (text.trim_ascii(), dos.characters());
    match fat::format::parse_label(&code_page.decode_all(text), code_page) {
        None if text.len() > size_of::<ShortName>() => {
            Err(Complaint::new("A volume label has at most 11 characters"))
        }
        None if !text.is_empty() => Err(Complaint::new("Invalid characters in volume label")),
        label => Ok(label),
    }
}

/// Asks until the answer is a label, or blank.
pub(crate) fn ask(command: &Command<'_, impl Dos>) -> Outcome<Option<ShortName>> {
    loop {
        Output::stdout(command.dos).put("Volume label (11 characters, ENTER for none)? ");
        match parse(command.dos, &prompt::line(command.dos)?.unwrap_or_default()) {
            Err(Complaint(text)) => command.say(text),
            label => return label,
        }
    }
}

pub(crate) fn set(dos: &impl Dos, drive: Drive, label: Option<ShortName>) -> Outcome<()> {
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
fn call(dos: &impl Dos, functions: &[u8], drive: Drive, name: ShortName) -> Outcome<bool> {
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
