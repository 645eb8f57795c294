//! ATTRIB: shows and changes attributes.

use dos::command::{Command, Complaint, Manual, Outcome};
use dos::walk::{self, EVERYTHING, Walk};
use dos::{Attributes, Dos, Entry, Error, Spelling, path};

const MANUAL: Manual = Manual {
    help: "Displays or changes file attributes.

ATTRIB [+R | -R] [+A | -A] [+S | -S] [+H | -H] [[drive:][path]filename] [/S]

  +   Sets an attribute.
  -   Clears an attribute.
  R   Read-only.
  A   Archive: changed since it was backed up.
  S   System.
  H   Hidden.
  /S  Also works on the files in all subdirectories.

Wildcards stand for files only. To change a directory, give its name.
",
    prefix: "",
    failure: 1,
};

const LETTERS: [(u8, Attributes); 4] = [
    (b'A', Attributes::ARCHIVE),
    (b'S', Attributes::SYSTEM),
    (b'H', Attributes::HIDDEN),
    (b'R', Attributes::READ_ONLY),
];

#[derive(Clone, Copy, Default, PartialEq)]
struct Change {
    set: Attributes,
    clear: Attributes,
}

impl Change {
    /// With a word such as `+R` or `-S-H` taken in, if it is one.
    fn with(mut self, word: &[u8]) -> Option<Self> {
        for pair in word.chunks(2) {
            let &[sign @ (b'+' | b'-'), letter] = pair else { return None };
            let known = LETTERS.iter().find(|known| known.0 == letter.to_ascii_uppercase())?;
            *(if sign == b'+' { &mut self.set } else { &mut self.clear }) |= known.1;
        }
        (!word.is_empty()).then_some(self)
    }
}

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let descends = command.arguments.flag("S");
        let mut change = Change::default();
        command.arguments.words.retain(|word| change.with(word).map(|it| change = it).is_none());
        if change.set.intersects(change.clear) {
            return Err(Complaint::new("An attribute cannot be both set and cleared"));
        }
        let given = command.words(0, 1)?.pop().unwrap_or_default();
        match visit(command, &given, descends, change) {
            Ok(true) => Ok(0),
            Ok(false) if given.is_empty() => Err(Complaint::about(Error::FILE_NOT_FOUND, b"*.*")),
            Ok(false) => Err(Complaint::about(Error::FILE_NOT_FOUND, &given)),
            Err(error) => Err(Complaint::about(error, &given)),
        }
    })
}

/// Says whether anything was found.
fn visit<D: Dos>(
    command: &mut Command<'_, D>,
    given: &[u8],
    descends: bool,
    change: Change,
) -> dos::Result<bool> {
    let (dos, (top, pattern)) = (command.dos, path::split(given));
    let pattern = &path::pattern(if pattern.is_empty() { b"*.*" } else { pattern });
    let mut include = EVERYTHING;
    include.set(Attributes::DIRECTORY, !path::has_wildcards(pattern));
    let full_top = dos.true_name(path::trim_separator(top), Spelling::Long);
    let full_top = full_top.map_err(missing_is_a_path)?;
    let mut has_found = false;
    let walk = Walk::new(dos, top, EVERYTHING).without_links();
    let walk = walk.reading(|dir| walk::list(dos, &dir.path, pattern, include));
    for (dir, found) in walk.take(if descends { usize::MAX } else { 1 }) {
        let entries = match found {
            Err(error) if dir.depth > 0 && error != Error::INTERRUPTED => {
                command.complain(&Complaint::about(error, &dir.under(&full_top)));
                continue;
            }
            found => found?,
        };
        for entry in entries {
            let shown = path::join(&dir.under(&full_top), &entry.name);
            if change == Change::default() {
                command.out.line(("  ", columns(entry.attributes), "     ", shown));
            } else {
                command.report(apply(dos, change, &dir.path, &entry, &shown));
            }
            has_found = true;
        }
    }
    Ok(has_found)
}

fn missing_is_a_path(error: Error) -> Error {
    if error == Error::FILE_NOT_FOUND { Error::PATH_NOT_FOUND } else { error }
}

/// `A  SHR`.
fn columns(attributes: Attributes) -> [u8; 6] {
    let [archive, system, hidden, read_only] = LETTERS
        .map(|(letter, attribute)| if attributes.contains(attribute) { letter } else { b' ' });
    [archive, b' ', b' ', system, hidden, read_only]
}

/// A hidden or system file changes only if the command speaks of that attribute.
fn apply(dos: &impl Dos, change: Change, dir: &[u8], entry: &Entry, shown: &[u8]) -> Outcome<()> {
    let unmentioned = entry.attributes - change.set - change.clear;
    for (attribute, kind) in [(Attributes::HIDDEN, "hidden"), (Attributes::SYSTEM, "system")] {
        if unmentioned.contains(attribute) {
            return Err(Complaint::new(("Not resetting ", kind, " file ", shown)));
        }
    }
    let path = path::join(dir, &entry.short_name);
    let attributes = (unmentioned | change.set) - Attributes::DIRECTORY;
    dos.set_attributes(&path, attributes).map_err(|error| Complaint::about(error, shown))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::Fake;

    fn dos() -> Fake {
        Fake::new().with_file("A.TXT", "").with_file("My Files\\Long name.txt", "")
    }

    #[test]
    fn changes_show_in_their_columns() {
        let dos = dos();
        assert_run!(&dos, "+r+H -a a.txt", 0, "");
        assert_run!(&dos, "", 0, "      HR     C:\\A.TXT\n");
        assert_run!(&dos, "l*.* /s", 0, "  A          C:\\My Files\\Long name.txt\n");
    }

    #[test]
    fn a_hidden_file_changes_only_together_with_that_attribute() {
        let dos = dos().with_attributes("A.TXT", Attributes::HIDDEN | Attributes::SYSTEM);
        assert_run!(&dos, "+r *.txt /s", 1, "Not resetting hidden file C:\\A.TXT\n");
        assert_run!(&dos, "-h a.txt", 1, "Not resetting system file C:\\A.TXT\n");
        assert_run!(&dos, "-h -s a.txt", 0, "");
        let listing = "             C:\\A.TXT\n  A    R     C:\\My Files\\Long name.txt\n";
        assert_run!(&dos, "/s", 0, listing);
    }

    #[test]
    fn a_directory_changes_when_it_is_named() {
        let dos = dos();
        assert_run!(&dos, "+h \"my files\"", 0, "");
        assert_run!(&dos, "myfile~1", 0, "      H      C:\\My Files\n");
    }

    #[test]
    fn a_directory_that_cannot_be_read_is_named_and_passed() {
        let dos = Fake::new().with_unreadable_dir("A").with_file("B\\F", "");
        assert_run!(&dos, "/s", 1, "Access denied - C:\\A\n  A          C:\\B\\F\n");
    }

    #[test]
    fn mistakes_are_named() {
        assert_run!(&dos(), "+r x", 1, "File not found - x\n");
        assert_run!(&dos(), "x\\y", 1, "Path not found - x\\y\n");
        assert_run!(&dos(), "+q a.txt", 1, "Too many parameters - a.txt\n");
        assert_run!(&dos(), "+r -r", 1, "An attribute cannot be both set and cleared\n");
    }
}
