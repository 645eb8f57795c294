//! XCOPY's switches, and which files they choose.

use crate::overwrite::Overwrite;
use dos::arguments::Arguments;
use dos::command::{Complaint, Outcome};
use dos::{Attributes, Date, Dos, Entry, File, Open};

pub const HELP: &str = "Copies files and directory trees.

XCOPY source [destination] [/A | /M] [/D[:date]] [/P] [/S [/E]] [/V] [/W] ...

  /A       Copies only files with the archive attribute.
  /M       The same, and clears that attribute.
  /D:date  Copies only files changed on or after the date. Without a date,
           only those that are newer than their copies.
  /U       Copies only files that the destination has already.
  /H       Copies hidden and system files too.
  /S       Copies subdirectories, except empty ones.
  /E       Copies subdirectories, even empty ones.
  /T       Makes the directories, but copies no files.
  /I       Takes a destination that does not exist for a directory.
  /K       Keeps the read-only attribute.      /R   Overwrites read-only files.
  /P       Asks about each file.               /W   Waits for a key first.
  /Y       Overwrites without asking.          /-Y  Asks, even in a batch file.
  /Q       Shows no names.                     /F   Shows both names.
  /L       Only lists what it would copy.      /C   Goes on after an error.
  /V       Verifies each write.

/Y may be preset in the variable COPYCMD.
";

#[derive(Clone, Copy)]
pub enum Age {
    Any,
    Since(Date),
    NewerThanCopy,
}

pub struct Options {
    pub age: Age,
    pub overwrite: Overwrite,
    /// Hidden and system, if those count.
    pub include: Attributes,
    pub needs_archive: bool,
    pub clears_archive: bool,
    pub needs_copy: bool,
    pub descends: bool,
    pub makes_empty_dirs: bool,
    pub makes_only_dirs: bool,
    pub assumes_dir: bool,
    pub keeps_read_only: bool,
    pub replaces_read_only: bool,
    pub asks_each: bool,
    pub waits: bool,
    pub is_quiet: bool,
    pub shows_both: bool,
    pub only_lists: bool,
    pub goes_on: bool,
    pub verifies: bool,
}

impl Options {
    pub fn parse(dos: &impl Dos, arguments: &mut Arguments) -> Outcome<Self> {
        let overwrite = Overwrite::parse(dos, arguments);
        mend_date(arguments);
        let age = match arguments.value("D") {
            None => Age::Any,
            Some(date) if date.is_empty() => Age::NewerThanCopy,
            Some(date) => {
                Age::Since(dos.country().parse_date(&date).ok_or(Complaint::new("Invalid date"))?)
            }
        };
        let mut flag = |name| arguments.flag(name);
        let (clears_archive, makes_empty_dirs, makes_only_dirs) = (flag("M"), flag("E"), flag("T"));
        let hidden = Attributes::HIDDEN | Attributes::SYSTEM;
        Ok(Self {
            age,
            overwrite,
            include: if flag("H") { hidden } else { Attributes::empty() },
            needs_archive: flag("A") || clears_archive,
            clears_archive,
            needs_copy: flag("U"),
            descends: flag("S") || makes_empty_dirs || makes_only_dirs,
            makes_empty_dirs,
            makes_only_dirs,
            assumes_dir: flag("I"),
            keeps_read_only: flag("K"),
            replaces_read_only: flag("R"),
            asks_each: flag("P"),
            waits: flag("W"),
            is_quiet: flag("Q"),
            shows_both: flag("F"),
            only_lists: flag("L"),
            goes_on: flag("C"),
            verifies: flag("V"),
        })
    }

    /// Whether a file is to be copied, given the path of the copy that there is already.
    pub fn chooses(&self, dos: &impl Dos, file: &Entry, copy: Option<&[u8]>) -> bool {
        let modified = |path| dos.modified(File::open(dos, path, Open::Read).ok()?.handle()).ok();
        let is_recent = match self.age {
            Age::Any => true,
            Age::Since(date) => file.modified.date >= date,
            Age::NewerThanCopy => Some(file.modified) > copy.and_then(modified),
        };
        is_recent
            && (!self.needs_archive || file.attributes.contains(Attributes::ARCHIVE))
            && (!self.needs_copy || copy.is_some())
    }
}

/// `/D:8/24/95` has been split at its slashes. This joins it again.
fn mend_date(arguments: &mut Arguments) {
    let is_number = |switch: &[u8]| dos::text::parse_number(switch).is_some();
    arguments.switches.dedup_by(|next, before| {
        let continues =
            before.first().is_some_and(|first| b"dD".contains(first)) && is_number(next);
        if continues {
            before.push(b'/');
            before.append(next);
        }
        continues
    });
}
