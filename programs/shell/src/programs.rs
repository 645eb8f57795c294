//! Finds programs and batch files along the PATH, and runs them.

use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::words::unquote;
use alloc::vec::Vec;
use dos::text::Text;
use dos::{Attributes, Dos, Ending, Error, FarPtr, MAX_TAIL, Memory, Spelling, path};

/// In the order in which they are tried.
const EXTENSIONS: [&[u8]; 3] = [b"COM", b"EXE", b"BAT"];
/// What `COMMAND /C` exits with, as Unix shells do.
const NOT_FOUND: u8 = 127;
const CANNOT_RUN: u8 = 126;
pub const PSP_HANDLE_TABLE: u16 = 0x34;
const CLOSED: u8 = 0xFF;

pub struct Program<'t> {
    path: Vec<u8>,
    /// As it was typed.
    name: &'t [u8],
    tail: &'t [u8],
}

/// The name without its extension, if that is a program's or a batch file's.
pub fn runnable_stem(name: &[u8]) -> Option<&[u8]> {
    let (stem, extension) = path::split_extension(name);
    EXTENSIONS.contains(&&extension?.to_ascii_uppercase()[..]).then_some(stem)
}

/// The files that a command may mean. Without long names, DOS read only eight characters of it.
fn file_names(name: &[u8]) -> Vec<Vec<u8>> {
    let name = name.strip_suffix(b".").unwrap_or(name);
    let stem = runnable_stem(name).unwrap_or(name);
    let cut =
        stem.get(..8).filter(|_| stem.len() > 8 && !stem.iter().any(|byte| b". ".contains(byte)));
    let mut names = Vec::new();
    for start in [stem].into_iter().chain(cut) {
        match &name[stem.len()..] {
            [] => names.extend(EXTENSIONS.map(|extension| (start, ".", extension).to_bytes())),
            extension => names.push((start, extension).to_bytes()),
        }
    }
    names
}

impl<D: Dos> Shell<'_, D> {
    /// The current directory, as an empty path, and then those of the PATH.
    pub fn search_path(&self) -> Vec<Vec<u8>> {
        let path = self.dos.variable(b"PATH").unwrap_or_default();
        let listed = path.split(|&byte| byte == b';').map(|dir| unquote(dir.trim_ascii()));
        [Vec::new()].into_iter().chain(listed.filter(|dir| !dir.is_empty())).collect()
    }

    pub fn find_program<'t>(&mut self, word: &'t [u8], tail: &'t [u8]) -> Outcome<Program<'t>> {
        let has_directory = !path::split(&unquote(word)).0.is_empty();
        let directories = if has_directory { alloc::vec![Vec::new()] } else { self.search_path() };
        let directories: Vec<&[u8]> = directories.iter().map(Vec::as_slice).collect();
        match self.search(word, tail, &directories) {
            Ok(Some(program)) => Ok(program),
            Ok(None) => Err(self.not_run(NOT_FOUND, Failure::new("Bad command or file name"))),
            Err(failure) => Err(self.not_run(NOT_FOUND, failure)),
        }
    }

    pub fn search<'t>(
        &self,
        word: &'t [u8],
        tail: &'t [u8],
        directories: &[&[u8]],
    ) -> Outcome<Option<Program<'t>>> {
        let given = unquote(word);
        let (given_directory, name) = path::split(&given);
        if name.is_empty() || path::has_wildcards(&given) || given.starts_with(b"/") {
            return Ok(None);
        }
        let names = file_names(name);
        for directory in directories {
            match self.first_file(&[directory, given_directory].concat(), &names) {
                Ok(Some(path)) => return Ok(Some(Program { path, name: word, tail })),
                Err(Error::INVALID_DRIVE) if given_directory.is_empty() => {
                    self.complain(&"Invalid drive in search path");
                }
                Err(error @ (Error::INVALID_DRIVE | Error::INTERRUPTED)) => {
                    return Err(error.into());
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn first_file(&self, directory: &[u8], names: &[Vec<u8>]) -> dos::Result<Option<Vec<u8>>> {
        for name in names {
            let path = path::join(directory, name);
            match self.dos.attributes(&path) {
                Ok(found) if !found.contains(Attributes::DIRECTORY) => {
                    return self.dos.true_name(&path, Spelling::Short).map(Some);
                }
                Ok(_) | Err(Error::FILE_NOT_FOUND) => {}
                Err(error) => {
                    path::drive(directory).map(|drive| self.dos.is_removable(drive)).transpose()?;
                    return Err(error);
                }
            }
        }
        Ok(None)
    }

    /// Only a program sets ERRORLEVEL, but whoever started `COMMAND /C` must learn that none ran.
    fn not_run(&mut self, code: u8, failure: Failure) -> Failure {
        if self.single_line && self.batch().is_none() {
            self.errorlevel = code;
        }
        failure
    }

    pub fn run_program(&mut self, Program { path, name, tail }: Program) -> Outcome {
        if path.to_ascii_uppercase().ends_with(b".BAT") {
            return self.start_batch(path, name, tail);
        }
        self.forget_batch_text();
        self.signals.given_up.set(false);
        dos::batch::announce(self.dos, self.batch().is_some());
        let failure = match self.exec(&path, tail) {
            Ok(exit) => {
                self.errorlevel = exit.code;
                let was_stopped = matches!(exit.ending, Ending::CtrlC | Ending::Aborted);
                return if was_stopped { Err(Failure::Interrupted) } else { Ok(()) };
            }
            Err(_) if tail.len() > MAX_TAIL => {
                Failure::new(("Line too long: a program takes ", MAX_TAIL, " characters at most"))
            }
            Err(Error::NO_MEMORY) => Failure::new("Program too big to fit in memory"),
            Err(Error::INVALID_FORMAT) => Failure::new("Error in EXE file"),
            Err(Error::INTERRUPTED) => Failure::Interrupted,
            Err(error) => Failure::new(("Cannot execute ", &path, ": ", error)),
        };
        Err(self.not_run(CANNOT_RUN, failure))
    }

    /// The parked handles leave the PSP's table meanwhile, so that the program does not inherit them.
    fn exec(&self, path: &[u8], tail: &[u8]) -> dos::Result<dos::Exit> {
        let mut memory = self.dos.memory();
        let table: FarPtr = memory.get(self.dos.psp().at(PSP_HANDLE_TABLE));
        let slots = || self.parked.iter().map(|handle| table.plus(handle.0.into()));
        let hide = |slot| memory.update(slot, |file: &mut u8| core::mem::replace(file, CLOSED));
        let files: Vec<u8> = slots().map(hide).collect();
        let exit = self.dos.exec(path, tail, None);
        slots().zip(files).for_each(|(slot, file)| memory.put(slot, file));
        exit
    }
}
