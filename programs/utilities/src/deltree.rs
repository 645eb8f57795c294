//! DELTREE: deletes files, and directories with all that is in them.

use crate::named::Named;
use alloc::vec::Vec;
use dos::command::{Command, Complaint, Manual, Outcome};
use dos::copies::{is_link, purge, spelled_out};
use dos::text::Text;
use dos::walk::{self, Directory, EVERYTHING, Walk};
use dos::{Dos, Entry, Error, path, prompt};

const MANUAL: Manual = Manual {
    help: "Deletes a directory and all the subdirectories and files in it.

DELTREE [/Y] [drive:]path [[drive:]path ...]

  /Y  Does not ask first.

Hidden, system and read-only files are deleted too. Wildcards stand for both
files and directories. A path that ends with \\ is emptied, but stays.
",
    prefix: "",
    failure: 1,
};

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let asks = !command.arguments.flag("Y");
        for given in command.words(1, usize::MAX)? {
            let found = targets(dos, &given).map_err(|error| Complaint::about(error, &given));
            for (target, entry) in command.report(found).unwrap_or_default() {
                if !asks || is_confirmed(command, &target, &entry)? {
                    command.out.line(("Deleting ", &target.shown, "..."));
                    command.out.flush()?;
                    let outcome = delete(dos, &target, &entry);
                    command.report(outcome);
                }
            }
        }
        Ok(0)
    })
}

/// What is not there needs no deleting, and batch files count on that being no error.
fn targets(dos: &impl Dos, given: &[u8]) -> dos::Result<Vec<(Named, Entry)>> {
    // An empty variable in `DELTREE /Y "%DIR%"` or `C:%DIR%` must not mean the current directory.
    if path::without_drive(given).is_empty() {
        return Err(Error::INVALID_PARAMETER);
    }
    let mut pattern = given.to_vec();
    if let b"." | b".." = path::file_name(&pattern) {
        pattern = spelled_out(dos, &pattern)?;
    }
    let (dir, name) = path::split(&pattern);
    let name = path::pattern(if name.is_empty() { b"*.*" } else { name });
    let entries = match walk::list(dos, dir, &name, EVERYTHING) {
        Err(Error::PATH_NOT_FOUND) => Vec::new(),
        entries => entries?,
    };
    let named = entries.into_iter().map(|entry| (Named::in_dir(dir, &entry), entry));
    // Links go first, since one is out of sight once what it leads to is gone.
    let (mut links, mut rest): (Vec<_>, Vec<_>) = named.partition(|(it, _)| is_link(dos, &it.path));
    links.append(&mut rest);
    Ok(links)
}

fn is_confirmed<D: Dos>(
    command: &mut Command<'_, D>,
    target: &Named,
    entry: &Entry,
) -> Outcome<bool> {
    let (kind, rest) =
        if entry.is_dir() { ("directory", " and all its subdirectories") } else { ("file", "") };
    let question = ("Delete ", kind, " \"", &target.shown, "\"", rest, "? [yn] ").to_bytes();
    Ok(prompt::confirm(command.dos, &question)?)
}

/// Stops at the first thing that cannot be deleted. A link is deleted, and not what it leads to.
fn delete(dos: &impl Dos, target: &Named, entry: &Entry) -> Outcome<()> {
    let about_target = |error| Complaint::about(error, &target.shown);
    let is_tree = entry.is_dir()
        && match dos.identify(&target.path) {
            Err(Error::INVALID_FUNCTION) => true,
            Err(Error::FILE_NOT_FOUND) => return Ok(()),
            identity => identity.map_err(about_target)?.is_link == 0,
        };
    if is_tree {
        let walk = Walk::new(dos, &target.path, EVERYTHING).without_links();
        let dirs = walk.collect::<dos::Result<Vec<_>>>().map_err(about_target)?;
        dirs.iter().rev().try_for_each(|dir| empty(dos, dir, &dir.under(&target.shown)))?;
    }
    remove(dos, target, entry)
}

/// Its subdirectories are empty already.
fn empty(dos: &impl Dos, dir: &Directory, shown: &[u8]) -> Outcome<()> {
    let entries = walk::list(dos, &dir.path, b"*.*", EVERYTHING);
    for entry in entries.map_err(|error| Complaint::about(error, shown))? {
        let path = path::join(&dir.path, &entry.short_name);
        remove(dos, &Named { path, shown: path::join(shown, &entry.name) }, &entry)?;
    }
    Ok(())
}

fn remove(dos: &impl Dos, target: &Named, entry: &Entry) -> Outcome<()> {
    match purge(dos, &target.path, entry.attributes) {
        // A link is out of sight once what it leads to is gone. It goes with its directory.
        Ok(()) | Err(Error::FILE_NOT_FOUND) => Ok(()),
        Err(error) => Err(Complaint::about(error, &target.shown)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::Fake;
    use dos::{Attributes, Directories};

    fn dos() -> Fake {
        let dos = Fake::new().with_file("T\\Sub dir\\LOCKED", "").with_file("T\\A", "");
        dos.with_attributes("T\\Sub dir\\LOCKED", Attributes::READ_ONLY | Attributes::HIDDEN)
    }

    #[test]
    fn each_match_is_asked_about() {
        let dos = dos().with_keys("y\rn\r");
        let screen = "Delete directory \"t\\Sub dir\" and all its subdirectories? [yn] y\n\
            Deleting t\\Sub dir...\nDelete file \"t\\A\"? [yn] n\n";
        assert_run!(&dos, "t\\*.*", 0, screen);
        assert_eq!(dos.tree("\\"), ["T\\", "T\\A"]);
    }

    #[test]
    fn no_answer_deletes_nothing() {
        let dos = dos().with_stdin("");
        assert_run!(&dos, "t", 0, "Delete directory \"T\" and all its subdirectories? [yn] \n");
        assert_eq!(dos.tree("T").len(), 3);
    }

    #[test]
    fn what_is_missing_is_no_error_but_an_empty_name_is() {
        let dos = dos();
        assert_run!(&dos, "/y \"\" c:", 1, "Invalid parameter - \nInvalid parameter - c:\n");
        assert_run!(&dos, "/y gone gone\\too gone\\ t", 0, "Deleting T...\n");
        assert!(dos.tree("\\").is_empty());
    }

    /// Recorded from MS-DOS 6.22.
    #[test]
    fn a_pattern_without_a_dot_spares_names_with_an_extension() {
        let dos = Fake::new().with_file("D\\KEEP.TXT", "").with_file("D\\PLAIN", "");
        let dos = dos.with_file("D\\PL.C", "").with_dir("D\\SUB").with_dir("D\\SUB.X");
        assert_run!(&dos, "/y d\\p*", 0, "Deleting d\\PLAIN...\n");
        assert_run!(&dos, "/y d\\*", 0, "Deleting d\\SUB...\n");
        assert_eq!(dos.tree("D"), ["KEEP.TXT", "PL.C", "SUB.X\\"]);
    }

    #[test]
    fn a_final_backslash_keeps_the_directory_itself() {
        let dos = dos();
        assert_run!(&dos, "/y t\\", 0, "Deleting t\\Sub dir...\nDeleting t\\A...\n");
        assert_eq!(dos.tree("\\"), ["T\\"]);
    }

    #[test]
    fn the_current_directory_is_emptied_but_stays() {
        let dos = dos();
        dos.change_dir(b"T").unwrap();
        let screen = "Deleting C:\\T...\nAttempt to remove current directory - C:\\T\n";
        assert_run!(&dos, "/y .", 1, screen);
        assert_eq!(dos.tree("\\"), ["T\\"]);
    }
}
