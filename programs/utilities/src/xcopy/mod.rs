//! XCOPY: copies files and directory trees.

mod options;
mod plan;
mod targets;
#[cfg(test)]
mod tests;

use crate::named::Named;
use dos::command::{Command, Complaint, Manual};
use dos::copies::{Target, filled, in_safe_order};
use dos::text::right;
use dos::walk::{self, Directory, Walk};
use dos::{Attributes, Dos, Entry, Error, path, prompt};
use options::Options;
use plan::Plan;
use targets::Targets;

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
    targets: Targets,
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
        let targets = Targets::new(&plan.target.dir);
        let job =
            Job { command, options, plan, targets, found: 0, copied: 0, ending: Ending::Copied };
        let ending = job.run();
        dos.set_verify(did_verify);
        Ok(ending as u8)
    })
}

impl<D: Dos> Job<'_, '_, D> {
    fn run(mut self) -> Ending {
        let _ = self.copy_tree();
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

    fn copy_tree(&mut self) -> Result<(), Stop> {
        let (dos, top) = (self.command.dos, self.plan.source.dir.clone());
        let mut walk = Walk::new(dos, &top, self.options.include);
        while let Some(dir) = walk.next() {
            let Some(dir) = self.check(dir, &top)? else { continue };
            let is_read = !self.targets.hold(dos, &dir) && self.copy_dir(&dir)?;
            if !is_read || !self.options.descends {
                walk.prune();
            }
        }
        Ok(())
    }

    /// Says whether there is any use in going on below the directory.
    fn copy_dir(&mut self, dir: &Directory) -> Result<bool, Stop> {
        let dos = self.command.dos;
        let shown_dir = dir.under(&self.plan.source.dir);
        let shown_target = dir.under(&self.plan.target.dir);
        let pattern = path::pattern(&self.plan.source.names);
        let entered = self.targets.enter(dos, dir);
        let files =
            entered.and_then(|()| walk::list(dos, &dir.path, &pattern, self.options.include));
        let Some(files) = self.check(files, &shown_dir)? else { return Ok(false) };
        let wants_dir =
            self.options.makes_empty_dirs || self.options.makes_only_dirs && !files.is_empty();
        self.found += files.len();
        if wants_dir && !self.options.only_lists {
            let made = self.targets.make(dos).map(drop);
            if self.check(made, &shown_target)?.is_none() {
                return Ok(false);
            }
        }
        if self.options.makes_only_dirs {
            return Ok(true);
        }
        let shown_target = path::join(&shown_target, &self.plan.target.names);
        for file in &in_safe_order(files, |file| file) {
            let shown = path::join(&shown_dir, &file.name);
            let source = Named { path: path::join(&dir.path, &file.short_name), shown };
            self.copy_file(file, &source, &filled(&shown_target, &file.name))?;
        }
        Ok(true)
    }

    /// None while its directory does not exist.
    fn target_of(&self, file: &Entry, source: &[u8]) -> dos::Result<Option<Target>> {
        let given = self.targets.current().map(|dir| path::join(dir, &self.plan.target.names));
        given
            .map(|given| Target::after(self.command.dos, source, &file.name, &given, false))
            .transpose()
    }

    fn copy_file(&mut self, file: &Entry, source: &Named, shown: &[u8]) -> Result<(), Stop> {
        let dos = self.command.dos;
        let Some(target) = self.check(self.target_of(file, &source.path), shown)? else {
            return Ok(());
        };
        let old = target.as_ref().and_then(|target| target.attributes(dos));
        let existing = target.as_ref().filter(|_| old.is_some());
        if !self.options.chooses(dos, file, existing.and_then(Target::path)) {
            return Ok(());
        }
        if existing.is_some_and(|target| target.is_same_as(dos, &source.path)) {
            return self
                .give_up(Ending::Refused, Complaint::new("File cannot be copied onto itself"));
        }
        let outcome = self.is_wanted(source, shown, old.is_some()).and_then(|is_wanted| {
            if is_wanted && !self.options.only_lists {
                let target = match target {
                    Some(target) => Some(target),
                    None => self
                        .targets
                        .make(dos)
                        .map(drop)
                        .and_then(|()| self.target_of(file, &source.path))?,
                };
                self.transfer(file, &source.path, target.ok_or(Error::PATH_NOT_FOUND)?, old)?;
            }
            self.copied += usize::from(is_wanted);
            Ok(())
        });
        self.check(outcome, shown).map(drop)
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
        mut target: Target,
        old: Option<Attributes>,
    ) -> dos::Result<()> {
        let (dos, options) = (self.command.dos, &self.options);
        let locked = old.filter(|it| it.contains(Attributes::READ_ONLY));
        let unlocked = locked.filter(|_| options.replaces_read_only);
        if let (Some(attributes), Some(path)) = (unlocked, target.path()) {
            dos.set_attributes(path, attributes - Attributes::READ_ONLY)?;
        }
        let copied = target.copy_from(dos, source);
        let target = target.path().unwrap_or_default();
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
