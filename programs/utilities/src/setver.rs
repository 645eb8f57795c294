//! SETVER: makes DOS tell a program another version number.

use abi::extension::{LIST_VERSIONS, SET_VERSION};
use alloc::vec::Vec;
use dos::command::{Command, Manual, Outcome};
use dos::text::{Text, left, parse_number};
use dos::{Dos, Error, Regs, Version, path};

const MANUAL: Manual = Manual {
    help: "Sets the version number that DOS reports to a program.

SETVER                            Shows the table.
SETVER filename n.nn              Adds a program, such as OLD.EXE 5.00.
SETVER filename /DELETE [/QUIET]  Takes it out again. /D will do.

A change works at once and lasts until a restart. To keep it, put the command
in AUTOEXEC.BAT.
",
    prefix: "",
    failure: 1,
};

/// A short name and its zero.
const NAME_SIZE: usize = 13;
const OLDEST: Version = Version { major: 2, minor: 11 };
const NONE: Version = Version { major: 0, minor: 0 };

/// MS-DOS's exit code and message for each.
struct Refusal(u8, &'static str);

const BAD_NAME: Refusal = Refusal(2, "Invalid filename.");
const BAD_VERSION: Refusal = Refusal(4, "Invalid version number, format must be 2.11 - 9.99.");
const NOT_LISTED: Refusal = Refusal(5, "Specified entry was not found in the version table.");
const TOO_MANY: Refusal = Refusal(8, "Too many command line parameters.");
const TOO_FEW: Refusal = Refusal(9, "Missing parameter.");
const NO_TABLE: Refusal = Refusal(12, "This DOS has no version table.");
const FULL: Refusal = Refusal(13, "There is no more space in the version table for new entries.");

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let deletes = command.arguments.flag("D") | command.arguments.flag("DELETE");
        let is_quiet = command.arguments.flag("QUIET");
        let mut words = command.words(0, usize::MAX)?;
        // MS-DOS takes the place of its table as a first parameter.
        if words.first().is_some_and(|first| dos.is_dir(first)) {
            words.remove(0);
        }
        let outcome = match (&words[..], deletes) {
            ([], false) => return list(command),
            ([name], true) => delete(dos, name),
            ([name, version], false) => parse_version(version).and_then(|it| set(dos, name, it)),
            ([] | [_], _) => Err(TOO_FEW),
            _ => Err(TOO_MANY),
        };
        command
            .out
            .put((outcome.is_ok() && !is_quiet).then_some("Version table successfully updated\n"));
        Ok(outcome.map_or_else(|refusal| refuse(command, refusal), |()| 0))
    })
}

fn refuse<D: Dos>(command: &mut Command<'_, D>, Refusal(code, message): Refusal) -> u8 {
    command.out.complain(("ERROR: ", message));
    code
}

fn list<D: Dos>(command: &mut Command<'_, D>) -> Outcome<u8> {
    match table(command.dos) {
        Err(refusal) => return Ok(refuse(command, refusal)),
        Ok(rows) if rows.is_empty() => command.out.line("No entries found in version table"),
        Ok(rows) => {
            rows.iter().for_each(|(name, version)| command.out.line((left(16, name), version)))
        }
    }
    Ok(0)
}

/// `5`, `3.3` and `3.30` are all good.
fn parse_version(text: &[u8]) -> Result<Version, Refusal> {
    let (major, minor) = path::split_extension(text);
    let minor = minor.unwrap_or(b"0");
    let scale = if minor.len() == 1 { 10 } else { 1 };
    match (parse_number(major), parse_number(minor)) {
        (Some(major @ ..10), Some(number)) if minor.len() <= 2 => {
            let version = Version { major: major as u8, minor: number as u8 * scale };
            if version >= OLDEST { Ok(version) } else { Err(BAD_VERSION) }
        }
        _ => Err(BAD_VERSION),
    }
}

fn table(dos: &impl Dos) -> Result<Vec<(Vec<u8>, Version)>, Refusal> {
    let mut rows = Vec::new();
    loop {
        let buffer = dos.transfer_buffer(NAME_SIZE).or(Err(NO_TABLE))?;
        let mut regs = Regs { ecx: rows.len() as u32, ..Regs::with_ax(LIST_VERSIONS) };
        regs.set_es_di(buffer);
        match dos.int21(&mut regs) {
            Err(Error::NO_MORE_FILES) => return Ok(rows),
            outcome => outcome.or(Err(NO_TABLE))?,
        }
        rows.push((
            dos.read_string(buffer, NAME_SIZE),
            Version { major: regs.bl(), minor: regs.bh() },
        ));
    }
}

fn delete(dos: &impl Dos, name: &[u8]) -> Result<(), Refusal> {
    let is_listed = table(dos)?.iter().any(|row| row.0.eq_ignore_ascii_case(name));
    if is_listed { set(dos, name, NONE) } else { Err(NOT_LISTED) }
}

fn set(dos: &impl Dos, name: &[u8], version: Version) -> Result<(), Refusal> {
    let (base, extension) = path::split_extension(name);
    let is_plain = |part: &[u8]| !part.iter().any(|byte| b" .:\\*?".contains(byte));
    let fits = |part: &[u8], most| (1..=most).contains(&part.len()) && is_plain(part);
    if !fits(base, 8) || !fits(extension.unwrap_or_default(), 3) {
        return Err(BAD_NAME);
    }
    table(dos)?;
    let buffer = dos.transfer_buffer(NAME_SIZE).or(Err(NO_TABLE))?;
    dos.write_memory(buffer, &(name.to_ascii_uppercase(), [0]).to_bytes());
    let mut regs = Regs::with_ax(SET_VERSION);
    regs.set_bx(u16::from_le_bytes([version.major, version.minor]));
    regs.set_ds_dx(buffer);
    dos.int21(&mut regs).or(Err(FULL))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_run, outcome};
    use dos::Machine;
    use dos::fake::Fake;
    use std::cell::RefCell;
    use std::collections::BTreeMap;

    fn dos() -> Fake {
        let rows = RefCell::new(BTreeMap::new());
        Fake::new().with_interrupt(0x21, move |dos, regs| {
            let mut rows = rows.borrow_mut();
            regs.set_carry(false);
            if regs.ax() == SET_VERSION {
                rows.insert(dos.read_string(regs.ds_dx(), NAME_SIZE), regs.bx());
                rows.retain(|_, version| *version != 0);
            } else if let Some((name, &version)) = rows.iter().nth(regs.cx().into()) {
                dos.write_memory(regs.es_di(), &(name, [0]).to_bytes());
                regs.set_bx(version);
            } else {
                regs.set_ax(Error::NO_MORE_FILES.0);
                regs.set_carry(true);
            }
        })
    }

    #[test]
    fn entries_are_added_listed_and_deleted() {
        let dos = dos();
        assert_run!(&dos, "old.exe 3.3", 0, "Version table successfully updated\n");
        assert_run!(&dos, "c:\\", 0, "OLD.EXE         3.30\n");
        assert_run!(&dos, "old.exe /d /quiet", 0, "");
        assert_run!(&dos, "", 0, "No entries found in version table\n");
    }

    #[test]
    fn each_mistake_has_its_errorlevel() {
        let tails = ["/x", "*.exe 5", "a.exe 2.10", "a.exe 5.001", "a.exe /d", "a b c", "a.exe"];
        assert_eq!(tails.map(|tail| outcome(run, &dos(), tail).0), [1, 2, 4, 4, 5, 8, 9]);
        assert_run!(&Fake::new(), "", 12, "ERROR: This DOS has no version table.\n");
    }
}
