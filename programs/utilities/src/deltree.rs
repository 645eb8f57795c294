//! DELTREE: deletes files, and directories with all that is in them.

use crate::command::{Command, Complaint, Manual, Named, Outcome, force_remove};
use alloc::vec::Vec;
use dos::text::Text;
use dos::walk::{self, Directory, EVERYTHING, Walk};
use dos::{Dos, Entry, Error, Spelling, path, prompt};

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
        pattern = dos.true_name(&pattern, Spelling::Long)?;
    }
    let (dir, name) = path::split(&pattern);
    let entries =
        match walk::list(dos, dir, if name.is_empty() { b"*.*" } else { name }, EVERYTHING) {
            Err(Error::PATH_NOT_FOUND) => Vec::new(),
            entries => entries?,
        };
    Ok(entries.into_iter().map(|entry| (Named::in_dir(dir, &entry), entry)).collect())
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

/// Stops at the first thing that cannot be deleted.
fn delete(dos: &impl Dos, target: &Named, entry: &Entry) -> Outcome<()> {
    let about_target = |error| Complaint::about(error, &target.shown);
    if !entry.is_dir() {
        return force_remove(dos, &target.path, entry.attributes).map_err(about_target);
    }
    let dirs: dos::Result<Vec<_>> = Walk::new(dos, &target.path, EVERYTHING).collect();
    let dirs = dirs.map_err(about_target)?;
    dirs.iter().rev().try_for_each(|dir| delete_leaf(dos, dir, &dir.under(&target.shown)))
}

fn delete_leaf(dos: &impl Dos, dir: &Directory, shown: &[u8]) -> Outcome<()> {
    let about_dir = |error| Complaint::about(error, shown);
    for file in walk::list(dos, &dir.path, b"*.*", EVERYTHING).map_err(about_dir)? {
        force_remove(dos, &path::join(&dir.path, &file.short_name), file.attributes)
            .map_err(|error| Complaint::about(error, &path::join(shown, &file.name)))?;
    }
    match dos.remove_dir(&dir.path) {
        // Windows marks folders read-only to give them an icon, and some systems then keep them.
        Err(Error::ACCESS_DENIED) => dos
            .set_attributes(&dir.path, dos::Attributes::empty())
            .and_then(|()| dos.remove_dir(&dir.path)),
        outcome => outcome,
    }
    .map_err(about_dir)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::command::testing::assert_run;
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
