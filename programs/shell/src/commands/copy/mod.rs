//! COPY: works out which sources go to which targets.

mod request;
mod transfer;

use super::directories::drive_of;
use crate::shell::{Failure, Outcome, Shell};
use alloc::vec::Vec;
use dos::copies::{Target, filled, in_safe_order, is_same_file};
use dos::text::right;
use dos::{Attributes, Dos, Entry, Error, File, Open, path, prompt};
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
            return self.join(found, others, is_many, &target);
        }
        if found.is_empty() {
            return Err(Failure::about(Error::FILE_NOT_FOUND, &first.path));
        }
        for file in in_safe_order(found, |file| &file.entry) {
            if *has_plus {
                // `COPY *.A+*.B *.C` joins the files that have the same name.
                let mut partners = Vec::new();
                for other in others {
                    let partner = self.target_after(&file, other)?;
                    partners.extend(
                        partner
                            .path()
                            .map(|path| Operand { path: path.to_vec(), mode: other.mode }),
                    );
                }
                self.join(alloc::vec![file], &partners, false, &target)?;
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
                operand: Operand { path, mode: source.mode },
                shown: path::join(directory, &entry.name),
                entry,
            }
        };
        Ok(entries.into_iter().map(found).collect())
    }

    fn target_after(&self, file: &Found, given: &Operand) -> Outcome<Target> {
        Target::after(self.shell.dos, &file.operand.path, &file.entry.name, &given.path, false)
            .map_err(|error| Failure::about(error, &shown_after(file, given).path))
    }

    fn copy_one(&mut self, file: Found, given: &Operand, from_pattern: bool) -> Outcome {
        if from_pattern {
            self.shell.print_line(&file.shown)?;
        }
        let (target, shown) = (self.target_after(&file, given)?, shown_after(&file, given));
        if file.entry.is_device() {
            if file.operand.mode == Some(Mode::Binary) {
                return Err(Failure::new("Cannot do binary reads from a device"));
            }
        } else if target.is_same_as(self.shell.dos, &file.operand.path) {
            return Err(Failure::new("File cannot be copied onto itself"));
        } else if file.entry.size == 0 && self.in_batch && !from_pattern && !self.asks {
            let removed = target.path().map_or(Ok(()), |path| self.leave_no_copy(path));
            return removed.map_err(|error| Failure::about(error, &shown.path));
        }
        let job = Job { sources: alloc::vec![file.operand], target: shown, is_join: false };
        self.run(job, target, true)
    }

    /// MS-DOS deletes the copy of an empty file. `COPY A B` and `IF EXIST B` is therefore how batch
    /// files ask whether A holds anything.
    fn leave_no_copy(&self, target: &[u8]) -> dos::Result<()> {
        match self.shell.dos.remove(target) {
            Err(error) if error != Error::FILE_NOT_FOUND && !self.is_device(target) => Err(error),
            _ => Ok(()),
        }
    }

    /// As in MS-DOS, a source that is missing is passed over. A pattern never means the target.
    fn join(
        &mut self,
        mut files: Vec<Found>,
        others: &[Operand],
        from_pattern: bool,
        given: &Operand,
    ) -> Outcome {
        let dos = self.shell.dos;
        if from_pattern {
            files.retain(|file| !is_same_file(dos, &file.operand.path, &given.path));
        }
        for other in others {
            let mut found = self.find(other)?;
            if let Some(first) = files.first().filter(|_| path::has_wildcards(&other.path)) {
                let target = self.target_after(first, given)?;
                found.retain(|file| !target.is_same_as(dos, &file.operand.path));
            }
            files.append(&mut found);
        }
        let missing = || Failure::about(Error::FILE_NOT_FOUND, &self.request.sources[0].path);
        let first = files.first().ok_or_else(missing)?;
        let (target, shown) = (self.target_after(first, given)?, shown_after(first, given));
        files.iter().try_for_each(|file| self.shell.print_line(&file.shown))?;
        let appends = target.is_same_as(dos, &first.operand.path);
        if appends && files.len() == 1 {
            return self.touch(&first.operand.path);
        }
        let sources = files.into_iter().map(|file| file.operand).collect();
        self.run(Job { sources, target: shown, is_join: true }, target, !appends)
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

    fn run(&mut self, job: Job, target: Target, replaces: bool) -> Outcome {
        let dos = self.shell.dos;
        let is_file = |path| dos.exists(path) && !self.is_device(path);
        if self.asks && replaces && target.path().is_some_and(is_file) {
            let question = ("Overwrite ", &job.target.path, " (Yes/No/All)?");
            match prompt::choose(dos, &question, b"YNA")? {
                Some(b'Y') => {}
                Some(b'A') => self.asks = false,
                _ => return Ok(()),
            }
        }
        job.run(dos, target)?;
        self.count += 1;
        Ok(())
    }

    fn is_device(&self, path: &[u8]) -> bool {
        File::open(self.shell.dos, path, Open::Read).is_ok_and(|file| file.is_device())
    }
}

/// A file's target as the user is shown it.
fn shown_after(file: &Found, given: &Operand) -> Operand {
    Operand { path: filled(&given.path, &file.entry.name), mode: given.mode }
}
