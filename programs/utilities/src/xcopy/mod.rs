//! XCOPY: copies files and directory trees.

mod options;
mod plan;
#[cfg(test)]
mod tests;

use crate::command::{Command, Complaint, Manual, Named};
use alloc::vec::Vec;
use dos::copies::{in_safe_order, is_same_file, name_for_copy};
use dos::text::right;
use dos::walk::{self, Directory, Walk};
use dos::{Attributes, Dos, Entry, Error, path, prompt};
use options::Options;
use plan::Plan;

const MANUAL: Manual = Manual { help: options::HELP, prefix: "", failure: Ending::Refused as u8 };

/// The exit codes.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Copied = 0,
    NoFiles = 1,
    CtrlC = 2,
    /// A wrong command, or too little room.
    Refused = 4,
    WriteError = 5,
}

struct Job<'a, 'b, D: Dos> {
    command: &'a mut Command<'b, D>,
    options: Options,
    plan: Plan,
    /// Where the latest directory and its parents are copied to, by depth.
    target_dirs: Vec<Vec<u8>>,
    found: usize,
    copied: usize,
    ending: Ending,
}

/// Ends the whole job. Its cause has been reported.
struct Stop;

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let options = Options::parse(dos, &mut command.arguments)?;
        if !(1..=2).contains(&command.arguments.words.len()) {
            return Err(Complaint::new("Invalid number of parameters"));
        }
        let words = command.words(1, 2)?;
        if options.waits {
            command.out.line("Press any key to begin copying file(s)");
            command.out.flush().and(prompt::key(dos))?;
        }
        let plan = Plan::new(dos, &words[0], words.get(1).map_or(&[], |it| it), &options)?;
        dos.catch_ctrl_c();
        let did_verify = dos.verify();
        dos.set_verify(did_verify || options.verifies);
        let target_dirs = alloc::vec![plan.target.dir.clone()];
        let job = Job {
            command,
            options,
            plan,
            target_dirs,
            found: 0,
            copied: 0,
            ending: Ending::Copied,
        };
        let ending = job.run();
        dos.set_verify(did_verify);
        Ok(ending as u8)
    })
}

impl<D: Dos> Job<'_, '_, D> {
    fn run(mut self) -> Ending {
        let (dos, top) = (self.command.dos, self.plan.source.dir.clone());
        let depth = if self.options.descends { usize::MAX } else { 1 };
        let _ = Walk::new(dos, &top, self.options.include)
            .take(depth)
            .try_for_each(|dir| self.check(dir, &top)?.map_or(Ok(()), |dir| self.copy_dir(&dir)));
        let is_expected = self.found > 0 || self.options.makes_empty_dirs;
        if !is_expected && self.ending == Ending::Copied {
            self.command.out.complain((Error::FILE_NOT_FOUND, " - ", &self.plan.source.names));
            self.ending = Ending::NoFiles;
        }
        let verb = (!self.options.only_lists).then_some(" copied");
        self.command.out.line((right(9, self.copied), " File(s)", verb));
        self.ending
    }

    /// Reports a failure. With /C the job then goes on.
    fn check<T>(&mut self, outcome: dos::Result<T>, name: &[u8]) -> Result<Option<T>, Stop> {
        outcome.map(Some).or_else(|error| self.fail(error, name).and(Ok(None)))
    }

    #[inline(never)]
    fn fail(&mut self, error: Error, name: &[u8]) -> Result<(), Stop> {
        if error == Error::INTERRUPTED {
            self.ending = Ending::CtrlC;
            return Err(Stop);
        }
        let is_fault = (Error::WRITE_PROTECTED.0..=Error::GENERAL_FAILURE.0).contains(&error.0);
        let is_fault = is_fault || error == Error::CRITICAL_FAILURE;
        self.give_up(
            if is_fault { Ending::WriteError } else { Ending::Refused },
            Complaint::about(error, name),
        )
    }

    fn give_up(&mut self, ending: Ending, complaint: Complaint) -> Result<(), Stop> {
        self.command.out.complain(complaint.0);
        self.ending = ending;
        if self.options.goes_on { Ok(()) } else { Err(Stop) }
    }

    fn target_of(&mut self, dir: &Directory) -> Vec<u8> {
        if let Some(parent) = dir.depth.checked_sub(1) {
            let name = name_for_copy(self.command.dos, &dir.path, path::file_name(&dir.relative));
            self.target_dirs.truncate(dir.depth);
            self.target_dirs.push(path::join(&self.target_dirs[parent], name));
        }
        self.target_dirs[dir.depth].clone()
    }

    fn copy_dir(&mut self, dir: &Directory) -> Result<(), Stop> {
        let (dos, target_dir) = (self.command.dos, self.target_of(dir));
        let shown_dir = dir.under(&self.plan.source.dir);
        let files = walk::list(dos, &dir.path, &self.plan.source.names, self.options.include);
        let Some(files) = self.check(files, &shown_dir)? else { return Ok(()) };
        let wants_dir =
            self.options.makes_empty_dirs || self.options.makes_only_dirs && !files.is_empty();
        if wants_dir && !self.options.only_lists {
            self.check(make_dirs(dos, &target_dir), &target_dir)?;
        }
        self.found += files.len();
        if self.options.makes_only_dirs {
            return Ok(());
        }
        for file in &in_safe_order(files, |file| file) {
            let shown = path::join(&shown_dir, &file.name);
            let source = Named { path: path::join(&dir.path, &file.short_name), shown };
            let name = name_for_copy(dos, &source.path, &file.name);
            let name = path::fill_wildcards(&self.plan.target.names, name);
            self.copy_file(file, &source, &path::join(&target_dir, &name))?;
        }
        Ok(())
    }

    fn copy_file(&mut self, file: &Entry, source: &Named, target: &[u8]) -> Result<(), Stop> {
        let dos = self.command.dos;
        let old = dos.attributes(target).ok();
        if !self.options.chooses(dos, file, old.and(Some(target))) {
            return Ok(());
        }
        if old.is_some() && is_same_file(dos, &source.path, target) {
            return self
                .give_up(Ending::Refused, Complaint::new("File cannot be copied onto itself"));
        }
        let outcome = self.is_wanted(source, target, old.is_some()).and_then(|is_wanted| {
            if is_wanted && !self.options.only_lists {
                self.transfer(file, &source.path, target, old)?;
            }
            self.copied += usize::from(is_wanted);
            Ok(())
        });
        self.check(outcome, target).map(drop)
    }

    /// Asks what there is to ask, and shows the name of a file that will be copied.
    fn is_wanted(&mut self, source: &Named, target: &[u8], exists: bool) -> dos::Result<bool> {
        let (dos, options) = (self.command.dos, &mut self.options);
        if options.asks_each
            && prompt::choose_key(dos, &(&source.shown, " (Y/N)?"), b"YN")? != Some(b'Y')
            || exists && !options.only_lists && !options.overwrite.allows(dos, target)?
        {
            return Ok(false);
        }
        if !options.is_quiet && !options.asks_each {
            if self.copied == 0 && !options.only_lists {
                self.command.out.line("Reading source file(s)...");
            }
            self.command.out.line((&source.shown, options.shows_both.then_some((" -> ", target))));
        }
        self.command.out.flush().and(Ok(true))
    }

    fn transfer(
        &self,
        file: &Entry,
        source: &[u8],
        target: &[u8],
        old: Option<Attributes>,
    ) -> dos::Result<()> {
        let (dos, options) = (self.command.dos, &self.options);
        let locked = old.filter(|it| it.contains(Attributes::READ_ONLY));
        let unlocked = locked.filter(|_| options.replaces_read_only);
        unlocked.map_or(Ok(()), |it| dos.set_attributes(target, it - Attributes::READ_ONLY))?;
        let copied = match dos::copy_file(dos, source, target) {
            Err(Error::PATH_NOT_FOUND) => make_dirs(dos, path::parent(target))
                .and_then(|()| dos::copy_file(dos, source, target)),
            outcome => outcome,
        };
        if let (Err(_), Some(attributes)) = (copied, unlocked) {
            dos.set_attributes(target, attributes)?;
        }
        copied?;
        let mut kept = file.attributes | Attributes::ARCHIVE;
        kept.remove(if options.keeps_read_only {
            Attributes::empty()
        } else {
            Attributes::READ_ONLY
        });
        if kept != Attributes::ARCHIVE {
            dos.set_attributes(target, kept)?;
        }
        if options.clears_archive {
            dos.set_attributes(source, file.attributes - Attributes::ARCHIVE)?;
        }
        Ok(())
    }
}

/// Makes a directory and those that lead to it, as far as they are missing.
fn make_dirs(dos: &impl Dos, dir: &[u8]) -> dos::Result<()> {
    let ancestors =
        core::iter::successors(Some(path::trim_separator(dir)), |dir| Some(path::parent(dir)));
    let is_missing = |dir: &&[u8]| !path::file_name(dir).is_empty() && !dos.is_dir(dir);
    let missing: Vec<_> = ancestors.take_while(is_missing).collect();
    missing.iter().rev().try_for_each(|dir| dos.make_dir(dir))
}
