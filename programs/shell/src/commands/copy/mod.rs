//! COPY: works out which sources go to which targets.

mod request;
mod transfer;

use super::directories::drive_of;
use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::names;
use alloc::vec::Vec;
use dos::copies::{in_safe_order, name_for_copy};
use dos::text::right;
use dos::{Attributes, Dos, Entry, Error, File, Open, Spelling, path, prompt};
use request::{Mode, Operand, Request};
use transfer::Job;

pub fn copy<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let dos = shell.dos;
    let mut request = Request::parse(&dos.variable(b"COPYCMD").unwrap_or_default(), tail)?;
    for operand in request.sources.iter_mut().chain(&mut request.target) {
        drive_of(dos, &operand.path)?;
        operand.path = shell.files_of(&operand.path);
        // Otherwise `COPY A BACKUP\` would make a file of a directory that is missing.
        if matches!(path::file_name(&operand.path), b"" | b".") && !operand.path.is_empty() {
            return Err(Failure::new("Invalid directory"));
        }
    }
    shell.forget_batch_text();
    let in_batch = shell.batch().is_some();
    let asks = request.asks.unwrap_or(!in_batch && !shell.single_line);
    let verified = dos.verify();
    dos.set_verify(verified || request.verify);
    let mut copier = Copier { shell, request: &request, asks, in_batch, count: 0 };
    let outcome = copier.copy_all();
    dos.set_verify(verified);
    shell.report(outcome)?;
    shell.print_line(&(right(9, copier.count), " file(s) copied"))
}

/// A file that a source's name or pattern has found.
struct Found {
    operand: Operand,
    entry: Entry,
    /// The name for its copy.
    name: Vec<u8>,
    /// Its path in long names.
    shown: Vec<u8>,
}

struct Copier<'s, 'a, D> {
    shell: &'s Shell<'a, D>,
    request: &'s Request,
    asks: bool,
    in_batch: bool,
    count: u32,
}

impl<D: Dos> Copier<'_, '_, D> {
    fn copy_all(&mut self) -> Outcome {
        let Request { sources, target, has_plus, mode, .. } = self.request;
        let target = target.clone().unwrap_or(Operand { path: b"*.*".to_vec(), mode: *mode });
        let (first, others) = (&sources[0], &sources[1..]);
        let found = self.find(first)?;
        let is_many = path::has_wildcards(&first.path);
        if *has_plus && !(is_many && path::has_wildcards(&target.path))
            || found.len() > 1 && !path::has_wildcards(&target.path)
        {
            return self.join(found, others, None, &target);
        }
        if found.is_empty() {
            return Err(Failure::about(Error::FILE_NOT_FOUND, &first.path));
        }
        for file in in_safe_order(found, |file| &file.entry) {
            if *has_plus {
                // `COPY *.A+*.B *.C` joins the files that have the same name.
                let name = file.name.clone();
                self.join(alloc::vec![file], others, Some(&name), &target)?;
            } else {
                self.copy_one(file, &target, is_many)?;
            }
        }
        Ok(())
    }

    fn find(&self, source: &Operand) -> Outcome<Vec<Found>> {
        let directory = path::split(&source.path).0;
        let entries = self.shell.find(&source.path, Attributes::empty());
        let entries = entries.map_err(|error| Failure::about(error, &source.path))?;
        let found = |entry: Entry| {
            let path = path::join(directory, &entry.short_name);
            Found {
                name: name_for_copy(self.shell.dos, &path, &entry.name).to_vec(),
                operand: Operand { path, mode: source.mode },
                shown: path::join(directory, &entry.name),
                entry,
            }
        };
        Ok(entries.into_iter().map(found).collect())
    }

    fn copy_one(&mut self, file: Found, target: &Operand, from_pattern: bool) -> Outcome {
        let target = named_after(target, &file.name);
        if from_pattern {
            self.shell.print_line(&file.shown)?;
        }
        if self.is_device(&file.operand.path) {
            if file.operand.mode == Some(Mode::Binary) {
                return Err(Failure::new("Cannot do binary reads from a device"));
            }
        } else if self.is_same(&file.operand.path, &target.path) {
            return Err(Failure::new("File cannot be copied onto itself"));
        } else if file.entry.size == 0 && self.in_batch && !from_pattern && !self.asks {
            return self.leave_no_copy(&target.path);
        }
        self.run(Job { sources: alloc::vec![file.operand], target, is_join: false }, true)
    }

    /// MS-DOS deletes the copy of an empty file. `COPY A B` and `IF EXIST B` is therefore how batch
    /// files ask whether A holds anything.
    fn leave_no_copy(&self, target: &[u8]) -> Outcome {
        match self.shell.dos.remove(target) {
            Ok(()) | Err(Error::FILE_NOT_FOUND) => Ok(()),
            Err(_) if self.is_device(target) => Ok(()),
            Err(error) => Err(Failure::about(error, target)),
        }
    }

    /// As in MS-DOS, a source that is missing is passed over. `name` fills the patterns of `others`.
    fn join(
        &mut self,
        mut files: Vec<Found>,
        others: &[Operand],
        name: Option<&[u8]>,
        target: &Operand,
    ) -> Outcome {
        let target_after =
            |files: &[Found]| files.first().map(|first| named_after(target, &first.name));
        let from_pattern = path::has_wildcards(&self.request.sources[0].path) && name.is_none();
        if from_pattern {
            files.retain(|file| !self.is_same(&file.operand.path, &target.path));
        }
        for other in others {
            let mut found =
                self.find(&name.map_or(other.clone(), |name| named_after(other, name)))?;
            // A pattern never means the target itself.
            if let Some(target) = target_after(&files).filter(|_| path::has_wildcards(&other.path))
            {
                found.retain(|file| !self.is_same(&file.operand.path, &target.path));
            }
            files.append(&mut found);
        }
        let missing = || Failure::about(Error::FILE_NOT_FOUND, &self.request.sources[0].path);
        let target = target_after(&files).ok_or_else(missing)?;
        files.iter().try_for_each(|file| self.shell.print_line(&file.shown))?;
        let appends = self.is_same(&files[0].operand.path, &target.path);
        if appends && files.len() == 1 {
            return self.touch(&target.path);
        }
        let sources = files.into_iter().map(|file| file.operand).collect();
        self.run(Job { sources, target, is_join: true }, !appends)
    }

    /// `COPY A+,,` only sets the date.
    fn touch(&mut self, path: &[u8]) -> Outcome {
        let dos = self.shell.dos;
        let file =
            File::open(dos, path, Open::Write).map_err(|error| Failure::about(error, path))?;
        dos.set_modified(file.handle(), dos.now())?;
        file.close()?;
        self.count += 1;
        Ok(())
    }

    fn run(&mut self, job: Job, replaces: bool) -> Outcome {
        let (dos, target) = (self.shell.dos, &job.target.path);
        if self.asks && replaces && dos.exists(target) && !self.is_device(target) {
            match prompt::choose(dos, &("Overwrite ", target, " (Yes/No/All)?"), b"YNA")? {
                Some(b'Y') => {}
                Some(b'A') => self.asks = false,
                _ => return Ok(()),
            }
        }
        job.run(dos)?;
        self.count += 1;
        Ok(())
    }

    fn is_device(&self, path: &[u8]) -> bool {
        File::open(self.shell.dos, path, Open::Read).is_ok_and(|file| file.is_device())
    }

    fn is_same(&self, one: &[u8], other: &[u8]) -> bool {
        let full = |path| self.shell.dos.true_name(path, Spelling::Short).ok();
        full(other).is_some_and(|other| Some(other) == full(one))
    }
}

fn named_after(operand: &Operand, name: &[u8]) -> Operand {
    let (directory, pattern) = path::split(&operand.path);
    Operand { path: path::join(directory, &names::renamed(name, pattern)), mode: operand.mode }
}
