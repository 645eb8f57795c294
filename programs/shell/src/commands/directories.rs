//! CD, MD, RD, TRUENAME and VOL.

use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::names;
use alloc::vec::Vec;
use dos::text::{Text, serial_number};
use dos::{Dos, Drive, Error, Spelling, path};

/// The only parameter of a command that has no switches. It is empty if it may be left out.
pub fn only_name(tail: &[u8], is_required: bool) -> Outcome<Vec<u8>> {
    let mut arguments = names::arguments(tail);
    arguments.check(is_required.into(), 1)?;
    Ok(arguments.words.pop().unwrap_or_default())
}

pub fn drive_of(dos: &impl Dos, name: &[u8]) -> Outcome<Drive> {
    let drive = path::drive(name).unwrap_or_else(|| dos.current_drive());
    dos.is_removable(drive)?;
    Ok(drive)
}

/// With only one parameter to take, CD needs no quotes around a name with spaces.
pub fn change<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let whole = tail.trim_ascii();
    let name = only_name(tail, false).or_else(|failure| {
        if shell.dos.is_dir(whole) { Ok(whole.to_vec()) } else { Err(failure) }
    })?;
    let drive = drive_of(shell.dos, &name)?;
    if path::without_drive(&name).is_empty() {
        return shell.print_line(&shell.dos.current_dir(drive)?);
    }
    let name = with_grandparents(path::trim_separator(&name));
    let changed = match shell.dos.change_dir(&name) {
        Err(Error::PATH_NOT_FOUND) if !tail.contains(&b'"') => {
            shell.dos.change_dir(&names::cut_short(&name))
        }
        changed => changed,
    };
    changed.map_err(|error| Failure::reworded(error, "Invalid directory"))
}

/// `...` is `..\..`, and so on.
fn with_grandparents(name: &[u8]) -> Vec<u8> {
    let mut result = Vec::new();
    for part in name.split_inclusive(|&byte| byte == b'\\') {
        let dots = part.strip_suffix(b"\\").unwrap_or(part);
        let extra =
            if dots.iter().all(|&byte| byte == b'.') { dots.len().saturating_sub(2) } else { 0 };
        (b"..\\".repeat(extra), &part[extra..]).append_to(&mut result);
    }
    result
}

pub fn make<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let name = only_name(tail, true)?;
    drive_of(shell.dos, &name)?;
    shell.dos.make_dir(path::trim_separator(&name)).map_err(|error| {
        let exists = shell.signals.quietly(|| shell.dos.is_dir(&name));
        Failure::reworded(
            error,
            if exists { "Directory already exists" } else { "Unable to create directory" },
        )
    })
}

pub fn remove<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let name = only_name(tail, true)?;
    drive_of(shell.dos, &name)?;
    shell.dos.remove_dir(path::trim_separator(&name)).map_err(|error| match error {
        Error::CURRENT_DIRECTORY => Failure::about(error, &name),
        _ => Failure::reworded(error, "Invalid path, not directory,\nor directory not empty"),
    })
}

pub fn true_name<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let mut name = only_name(tail, false)?;
    drive_of(shell.dos, &name)?;
    if path::without_drive(&name).is_empty() {
        name.push(b'.');
    }
    let spelled = |spelling| shell.dos.true_name(&name, spelling);
    let full = spelled(Spelling::Short).or_else(|_| spelled(Spelling::AsGiven))?;
    shell.print_line(&full.to_ascii_uppercase())
}

pub fn volume<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let name = only_name(tail, false)?;
    if !path::without_drive(&name).is_empty() {
        return Err(Error::INVALID_DRIVE.into());
    }
    shell.print(&volume_heading(shell.dos, drive_of(shell.dos, &name)?)?)
}

pub fn volume_heading(dos: &impl Dos, drive: Drive) -> Outcome<Vec<u8>> {
    let label =
        dos.label(drive)?.map_or(b"has no label".to_vec(), |label| ("is ", label).to_bytes());
    let serial = dos.serial_number(drive).ok();
    let serial = serial.map(|serial| (" Volume Serial Number is ", serial_number(serial), "\n"));
    Ok(("\n Volume in drive ", [drive.letter()], " ", label, "\n", serial).to_bytes())
}
