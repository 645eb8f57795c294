//! DEL, REN and TYPE.

use super::directories::{drive_of, only_name};
use crate::redirect::CTRL_Z;
use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::names;
use crate::syntax::words::split_where;
use alloc::vec::Vec;
use dos::copies::{Target, is_link};
use dos::{Attributes, Dos, Error, File, Handle, Open, Spelling, path, prompt};

const TYPE_BUFFER: usize = 16 * 1024;

pub fn delete<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let dos = shell.dos;
    let mut arguments = names::arguments(tail);
    let (asks_each, is_sure) = (arguments.flag("P"), arguments.flag("Y"));
    arguments.check(1, 1)?;
    if arguments.words[0].is_empty() {
        return Err(Error::FILE_NOT_FOUND.into());
    }
    drive_of(dos, &arguments.words[0])?;
    shell.forget_batch_text();
    let pattern = shell.files_of(&arguments.words[0]);
    let is_kept = |shown: &[u8]| -> dos::Result<bool> {
        let question =
            || dos::Result::Ok((dos.true_name(shown, Spelling::AsGiven)?, ",    Delete (Y/N)?"));
        Ok(asks_each && prompt::choose_key(dos, &question()?, b"YN")? != Some(b'Y'))
    };
    let given = &arguments.words[0];
    if pattern != *given && names_a_link(dos, given) {
        return Ok(if is_kept(given)? { Ok(()) } else { dos.purge(given) }?);
    }
    let (directory, name) = path::split(&pattern);
    let entries = shell.find(&pattern, Attributes::empty())?;
    let warning = "All files in directory will be deleted!\nAre you sure (Y/N)?";
    if fits_everything(name) && !asks_each && !is_sure && !prompt::confirm(dos, &warning)? {
        return Ok(());
    }
    if entries.is_empty() && !fits_everything(name) {
        return Err(Error::FILE_NOT_FOUND.into());
    }
    for entry in entries {
        let shown = path::join(directory, &entry.name);
        if is_kept(&shown)? {
            continue;
        }
        match dos.remove(&path::join(directory, &entry.short_name)) {
            Err(error @ Error::ACCESS_DENIED) => {
                shell.report(Err(Failure::about(error, &shown)))?
            }
            // A link of the host is gone from sight once what it leads to has been deleted.
            Err(Error::FILE_NOT_FOUND) => {}
            removed => removed?,
        }
    }
    Ok(())
}

/// `LINK` is the link itself, where `LINK\` and `LINK\.` are the directory that it leads to.
fn names_a_link(dos: &impl Dos, given: &[u8]) -> bool {
    !matches!(path::file_name(given), b"" | b"." | b"..") && is_link(dos, given)
}

fn fits_everything(pattern: &[u8]) -> bool {
    pattern.iter().all(|byte| b"*?.".contains(byte))
        && path::matches(&path::pattern(pattern), b"ANY_NAME.EXT")
}

pub fn rename<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    const REFUSAL: &str = "Duplicate file name or file not found";
    let arguments = names::arguments(tail);
    arguments.check(2, 2)?;
    let (old, new) = (path::trim_separator(&arguments.words[0]), &arguments.words[1]);
    if new.is_empty() || !path::split(new).0.is_empty() {
        return Err(Failure::about(Error::INVALID_PARAMETER, new));
    }
    drive_of(shell.dos, old)?;
    let include =
        if path::has_wildcards(old) { Attributes::empty() } else { Attributes::DIRECTORY };
    let entries = shell.find(old, include)?;
    if entries.is_empty() {
        return Err(Failure::new(REFUSAL));
    }
    shell.forget_batch_text();
    let within = |name: &[u8]| path::join(path::split(old).0, name);
    for entry in entries {
        let from = within(&entry.short_name);
        let target = Target::after(shell.dos, &from, &entry.name, &within(new), false);
        let renamed = target.and_then(|mut target| target.rename_from(shell.dos, &from));
        renamed.map_err(|error| Failure::reworded(error, REFUSAL))?;
    }
    Ok(())
}

pub fn type_file<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let name = only_name(tail, true)?;
    if path::has_wildcards(&name) {
        return Err(Failure::new("Invalid filename or file not found"));
    }
    drive_of(shell.dos, &name)?;
    let about = |error| Failure::about(error, &name);
    let file = File::open(shell.dos, &name, Open::Read).map_err(about)?;
    let is_read_by_user = !shell.single_line && shell.dos.is_device(Handle::STDOUT);
    // `TYPE A >> A` must not chase its own output.
    let mut left = if file.is_device() { usize::MAX } else { file.size()? as usize };
    let mut buffer = alloc::vec![0; TYPE_BUFFER.min(left)];
    loop {
        let count = file.read(&mut buffer[..TYPE_BUFFER.min(left)]).map_err(about)?;
        let (text, end) = split_where(&buffer[..count], |byte| byte == CTRL_Z);
        if is_read_by_user {
            shell.print(&with_returns(text))?
        } else {
            shell.print(&text)?
        }
        left -= count;
        if count == 0 || left == 0 || !end.is_empty() {
            return Ok(());
        }
    }
}

/// On a screen, lines that end in a bare line feed would form a staircase.
fn with_returns(text: &[u8]) -> Vec<u8> {
    let mut result = Vec::with_capacity(text.len());
    for &byte in text {
        if byte == b'\n' && result.last() != Some(&b'\r') {
            result.push(b'\r');
        }
        result.push(byte);
    }
    result
}
