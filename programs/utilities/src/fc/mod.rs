//! FC: compares two files, by lines or by bytes.

mod bytes;
mod text;

use crate::named::{Named, expand};
use dos::command::{Command, Complaint, Manual, Outcome};
use dos::{Dos, Error, File, Open, path};
use text::Rules;

const MANUAL: Manual = Manual {
    help: "Compares two files or sets of files, and shows how they differ.

FC [/A] [/C] [/L] [/LBn] [/N] [/T] [/W] [/nnnn] filename1 filename2
FC /B filename1 filename2

  /A     Shows only the first and last line of each difference.
  /B     Compares bytes: the default for EXE, COM, SYS, OBJ, LIB and BIN.
  /C     Ignores the case of letters.
  /L     Compares lines of text.
  /LBn   Gives up after n lines in a row that differ. The default is 100.
  /N     Shows line numbers.
  /T     Does not expand tabs to spaces.
  /W     Ignores blank lines, indentation and the length of white space.
  /nnnn  How many lines in a row must match after a difference. Default: 2.

ERRORLEVEL is 0 if the files are the same, 1 if not, and 2 after an error.
",
    prefix: "FC: ",
    failure: 2,
};

const BINARY_EXTENSIONS: [&[u8]; 6] = [b"EXE", b"COM", b"SYS", b"OBJ", b"LIB", b"BIN"];

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let (by_bytes, by_lines) = (command.arguments.flag("B"), command.arguments.flag("L"));
        let switch_count = command.arguments.switches.len();
        let rules = Rules::parse(dos, &mut command.arguments)?;
        let by_lines = by_lines || command.arguments.switches.len() < switch_count;
        if by_bytes && by_lines {
            return Err(Complaint::new("Incompatible switches"));
        }
        if command.arguments.words.len() < 2 {
            return Err(Complaint::new("Insufficient number of filespecs"));
        }
        let words = command.words(2, 2)?;
        let mut are_same = true;
        for first in expand(dos, &words[0])? {
            let pair = [&first, &partner(dos, &first, &words[1])];
            let rules = (by_lines || !by_bytes && !is_binary(&first)).then_some(&rules);
            let outcome = compare(command, pair, rules);
            are_same &= command.report(outcome) == Some(true);
        }
        Ok(u8::from(!are_same))
    })
}

fn is_binary(file: &Named) -> bool {
    let extension = path::split_extension(path::file_name(&file.shown)).1.unwrap_or_default();
    BINARY_EXTENSIONS.iter().any(|binary| binary.eq_ignore_ascii_case(extension))
}

/// The second parameter may be a directory or a pattern, which the first file's name completes.
fn partner(dos: &impl Dos, first: &Named, given: &[u8]) -> Named {
    let (dir, pattern) = if dos.is_dir(given) { (given, &b"*"[..]) } else { path::split(given) };
    Named::as_given(&path::join(dir, &path::fill_wildcards(pattern, path::file_name(&first.shown))))
}

/// Compares by lines if there are rules for that, and says whether the files are the same.
fn compare<D: Dos>(
    command: &mut Command<'_, D>,
    pair: [&Named; 2],
    rules: Option<&Rules>,
) -> Outcome<bool> {
    let files = [open(command.dos, pair[0])?, open(command.dos, pair[1])?];
    let names = pair.map(|file| &file.shown[..]);
    command.out.line(("Comparing files ", names[0], " and ", names[1]));
    let are_same = match rules {
        Some(rules) => text::compare(&mut command.out, files, names, rules)?,
        None => bytes::compare(&mut command.out, &files, names)?,
    };
    if are_same {
        command.out.put("FC: no differences encountered\n\n");
    }
    Ok(are_same)
}

fn open<'a, D: Dos>(dos: &'a D, file: &Named) -> Outcome<File<'a, D>> {
    File::open(dos, &file.path, Open::Read).map_err(|error| {
        let is_missing = matches!(error, Error::FILE_NOT_FOUND | Error::PATH_NOT_FOUND);
        let reason =
            (is_missing.then_some("No such file or directory"), (!is_missing).then_some(error));
        Complaint::new(("cannot open ", &file.shown, " - ", reason))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::Fake;

    const HEADING: &str = "Comparing files a and b\n";
    const SAME: &str = "Comparing files a and b\nFC: no differences encountered\n\n";

    /// Each character of the strings is a line.
    fn files(first: &str, second: &str) -> Fake {
        let lines = |text: &str| text.chars().flat_map(|line| [line, '\n']).collect::<String>();
        Fake::new().with_file("A", lines(first)).with_file("B", lines(second))
    }

    #[test]
    fn a_difference_is_shown_between_the_lines_that_match() {
        let first = "***** a\n2\n3\n4\n***** b\n2\nx\ny\n4\n*****\n\n";
        let second = "***** a\n6\n***** b\n6\n7\n*****\n\n";
        assert_run!(&files("123456", "12xy4567"), "a b", 1, [HEADING, first, second].concat());
    }

    #[test]
    fn one_matching_line_ends_a_difference_only_with_1() {
        let joined =
            "***** a\n    1:  a\n...\n    4:  2\n***** b\n    1:  x\n...\n    4:  2\n*****\n\n";
        assert_run!(&files("a1b2", "x1y2"), "/n /a a b", 1, [HEADING, joined].concat());
        let apart =
            "***** a\na\n1\n***** b\nx\n1\n*****\n\n***** a\n1\nb\n***** b\n1\ny\n*****\n\n";
        assert_run!(&files("a1b", "x1y"), "/1 a b", 1, [HEADING, apart].concat());
    }

    #[test]
    fn it_gives_up_past_the_line_buffer() {
        let failed =
            "Resync failed.  Files are too different\n***** a\na\nb\n***** b\nx\ny\n*****\n\n";
        assert_run!(&files("abc12", "xyz12"), "/lb2 a b", 1, [HEADING, failed].concat());
    }

    #[test]
    fn case_tabs_and_white_space_count_as_asked() {
        let dos = Fake::new().with_file("A", "a\tb\r\n").with_file("B", "a       b\n");
        assert_run!(&dos, "a b", 0, SAME);
        let differs = "***** a\na\tb\n***** b\na       b\n*****\n\n";
        assert_run!(&dos, "/t a b", 1, [HEADING, differs].concat());
        assert_run!(&dos.with_file("B", "\n  A b \n"), "/w /c a b", 0, SAME);
    }

    #[test]
    fn programs_are_compared_by_bytes() {
        let long = [vec![0; 70_000], vec![0x1A, 1]].concat();
        let dos = Fake::new().with_file("X.EXE", &long).with_file("D\\X.EXE", vec![0; 70_001]);
        let screen = "Comparing files X.EXE and d\\X.EXE\n00011170: 1A 00\n\
            FC: X.EXE longer than d\\X.EXE\n\n";
        assert_run!(&dos, "*.exe d", 1, screen);
    }

    #[test]
    fn errors_give_errorlevel_2() {
        assert_run!(&files("", ""), "a c", 2, "FC: cannot open c - No such file or directory\n");
        assert_run!(&files("", ""), "/b /n a b", 2, "FC: Incompatible switches\n");
        assert_run!(&files("", ""), "a", 2, "FC: Insufficient number of filespecs\n");
    }
}
