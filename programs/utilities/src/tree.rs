//! TREE: draws the directories below one.

use alloc::vec::Vec;
use dos::command::{Command, Complaint, Manual, Outcome};
use dos::text::serial_number;
use dos::walk::{self, Directory, Walk};
use dos::{Attributes, Dos, Entry, Error, Output, Spelling, path};

const MANUAL: Manual = Manual {
    help: "Draws the directory structure of a drive or path.

TREE [drive:][path] [/F] [/A]

  /F  Also shows the files in each directory.
  /A  Draws with ASCII characters instead of lines.
",
    prefix: "",
    failure: 1,
};

/// What is drawn for one level.
type Piece = [u8; 4];

struct Pieces {
    branch: Piece,
    last_branch: Piece,
    trunk: Piece,
}

const LINES: Pieces =
    Pieces { branch: *b"\xC3\xC4\xC4\xC4", last_branch: *b"\xC0\xC4\xC4\xC4", trunk: *b"\xB3   " };
const ASCII: Pieces = Pieces { branch: *b"+---", last_branch: *b"\\---", trunk: *b"|   " };
const BLANK: Piece = *b"    ";

struct Drawing {
    pieces: Pieces,
    /// What stands to the left of all that is in the latest directory.
    margin: Vec<u8>,
}

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let shows_files = command.arguments.flag("F");
        let pieces = if command.arguments.flag("A") { ASCII } else { LINES };
        let top = command.words(0, 1)?.pop().unwrap_or_default();
        show_heading(command, &top)?;
        let (mut drawing, mut count) = (Drawing { pieces, margin: Vec::new() }, 0);
        let files = |dir: &Directory| match shows_files {
            true => walk::list(dos, &dir.path, b"*.*", Attributes::DIRECTORY),
            false => Ok(Vec::new()),
        };
        let mut drawn = None;
        for (dir, found) in Walk::new(dos, &top, Attributes::empty()).reading(files) {
            if drawn.as_ref() != Some(&dir.path) {
                drawing.directory(&mut command.out, &dir);
                count += 1;
            }
            match found {
                Err(error) if dir.depth > 0 && error != Error::INTERRUPTED => {
                    command.complain(&Complaint::about(error, &dir.under(&top)));
                }
                found => drawing.files(&mut command.out, &found?),
            }
            drawn = Some(dir.path);
        }
        if count == 1 {
            command.out.put("No sub-directories exist\n\n");
        }
        Ok(0)
    })
}

fn show_heading<D: Dos>(command: &mut Command<'_, D>, top: &[u8]) -> Outcome<()> {
    let dos = command.dos;
    let drive = path::drive(top).unwrap_or_else(|| dos.current_drive());
    dos.is_removable(drive)?;
    let label = dos.label(drive)?;
    if !dos.is_dir(top) {
        return Err(Complaint::new(("Invalid path - ", top)));
    }
    command.out.line(("Directory PATH listing", label.map(|label| (" for Volume ", label))));
    if let Ok(serial) = dos.serial_number(drive) {
        command.out.line(("Volume Serial Number is ", serial_number(serial)));
    }
    if path::without_drive(top).is_empty() {
        command.out.line((drive, "."));
    } else {
        command.out.line(dos.true_name(path::trim_separator(top), Spelling::Long)?);
    }
    Ok(())
}

impl Drawing {
    fn directory<D: Dos>(&mut self, out: &mut Output<'_, D>, dir: &Directory) {
        let Some(level) = dir.depth.checked_sub(1) else { return };
        let Pieces { branch, last_branch, trunk } = self.pieces;
        let (branch, below) = if dir.is_last { (last_branch, BLANK) } else { (branch, trunk) };
        self.margin.truncate(level * size_of::<Piece>());
        out.line((&self.margin, branch, path::file_name(&dir.relative)));
        self.margin.extend_from_slice(&below);
    }

    fn files<D: Dos>(&self, out: &mut Output<'_, D>, entries: &[Entry]) {
        let piece = if entries.iter().any(Entry::is_dir) { self.pieces.trunk } else { BLANK };
        let margin = [&self.margin[..], &piece].concat();
        for file in entries.iter().filter(|entry| !entry.is_dir()) {
            out.line((&margin, &file.name));
        }
        if !entries.iter().all(Entry::is_dir) {
            out.line(margin.trim_ascii_end());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::Fake;

    const HEADING: &str = "Directory PATH listing for Volume MY DISK\n\
        Volume Serial Number is 1234-ABCD\n";

    fn dos() -> Fake {
        let dos = Fake::new().with_label('C', "MY DISK").with_file("TOP.TXT", "");
        dos.with_file("A\\Long name\\F", "").with_dir("B\\C")
    }

    #[test]
    fn trunks_end_at_each_last_directory() {
        let drawing = "C:.\n├───A\n│   └───Long name\n└───B\n    └───C\n";
        assert_run!(&dos(), "", 0, [HEADING, drawing].concat());
    }

    #[test]
    fn files_come_before_subdirectories() {
        let drawing = "C:\\\n|   TOP.TXT\n|\n+---A\n|   \\---Long name\n|           F\n|\n\
            \\---B\n    \\---C\n";
        assert_run!(&dos(), "\\ /f /a", 0, [HEADING, drawing].concat());
    }

    #[test]
    fn a_directory_that_cannot_be_read_is_named_and_passed() {
        let dos = Fake::new().with_label('C', "MY DISK").with_unreadable_dir("A").with_dir("B");
        for tail in ["/a", "/a /f"] {
            assert_run!(
                &dos,
                tail,
                1,
                [HEADING, "C:.\n+---A\nAccess denied - A\n\\---B\n"].concat()
            );
        }
    }

    #[test]
    fn a_leaf_and_a_wrong_path_say_so() {
        assert_run!(
            &dos(),
            "b\\c\\",
            0,
            [HEADING, "C:\\B\\C\nNo sub-directories exist\n\n"].concat()
        );
        assert_run!(&dos(), "top.txt", 1, "Invalid path - top.txt\n");
        assert_run!(&dos(), "q:", 1, "Invalid drive specification\n");
    }
}
