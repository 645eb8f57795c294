//! FIND: shows the lines that hold a string.

use crate::lines::Lines;
use crate::named::expand;
use alloc::vec::Vec;
use dos::arguments::{self, Argument};
use dos::command::{Command, Complaint, Manual, Outcome};
use dos::text::{self, Capitals};
use dos::{Dos, Output};

const MANUAL: Manual = Manual {
    help: "Searches for a text string in files.

FIND [/V] [/C] [/N] [/I] \"string\" [[drive:][path]filename ...]

  /V  Shows the lines that do NOT hold the string.
  /C  Shows only how many lines there are.
  /N  Shows each line's number.
  /I  Ignores the case of letters.

Without a file name, FIND searches what is typed or piped to it.
ERRORLEVEL is 0 if a line was found, 1 if none was, and 2 after an error.
",
    prefix: "FIND: ",
    failure: 2,
};

struct Search {
    wanted: Vec<u8>,
    /// Present if case is ignored.
    capitals: Option<Capitals>,
    inverts: bool,
    counts: bool,
    numbers: bool,
}

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let (search, patterns) = parse(command)?;
        let mut has_found = false;
        if patterns.is_empty() {
            has_found = search.show(&mut command.out, Lines::stdin(dos)?)?;
        }
        for pattern in &patterns {
            for file in command.report(expand(dos, pattern)).unwrap_or_default() {
                let Some(lines) = command.report(Lines::open(dos, &file)) else { continue };
                let end = if search.counts { ": " } else { "\n" };
                command.out.put(("\n---------- ", file.shown.to_ascii_uppercase(), end));
                has_found |= search.show(&mut command.out, lines)?;
            }
        }
        Ok(u8::from(!has_found))
    })
}

fn parse<D: Dos>(command: &mut Command<'_, D>) -> Outcome<(Search, Vec<Vec<u8>>)> {
    let [inverts, counts, numbers, ignores_case] =
        ["V", "C", "N", "I"].map(|name| command.arguments.flag(name));
    let mut words = command.words(1, usize::MAX)?;
    let all = arguments::split(&command.dos.command_tail());
    let first_word = all.iter().find(|argument| !matches!(argument, Argument::Switch(_)));
    let Some(Argument::Word { is_quoted: true, .. }) = first_word else {
        return Err(Complaint::new("Parameter format not correct"));
    };
    let capitals = ignores_case.then(|| Capitals::new(command.dos.characters()));
    let wanted = words.remove(0);
    let wanted = capitals.as_ref().map(|capitals| capitals.of_all(&wanted)).unwrap_or(wanted);
    Ok((Search { wanted, capitals, inverts, counts, numbers }, words))
}

impl Search {
    /// No line holds the empty string, so `FIND /V /C ""` counts lines.
    fn selects(&self, line: &[u8]) -> bool {
        let folded = self.capitals.as_ref().map(|capitals| capitals.of_all(line));
        let position = text::position(folded.as_deref().unwrap_or(line), &self.wanted);
        (position.is_some() && !self.wanted.is_empty()) != self.inverts
    }

    /// Says whether any line was selected.
    fn show<D: Dos>(&self, out: &mut Output<'_, D>, mut lines: Lines<'_, D>) -> Outcome<bool> {
        let (mut number, mut count) = (0u32, 0u32);
        let is_typed = lines.is_device();
        while let Some(line) = lines.read()? {
            number += 1;
            if self.selects(line) {
                count += 1;
                if !self.counts {
                    out.line((self.numbers.then_some(("[", number, "]")), line));
                    if is_typed { out.flush() } else { out.status() }?;
                }
            }
        }
        if self.counts {
            out.line(count);
        }
        Ok(count > 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::{Fake, encode};
    use dos::{Files, Handle, Open};

    fn dos() -> Fake {
        Fake::new()
            .with_file("A.TXT", encode("one\r\nTwo \"2\"\r\nmüde"))
            .with_file("B.TXT", "two\n")
    }

    #[test]
    fn each_file_gets_a_heading() {
        assert_run!(&dos(), "/n \"wo\" a.txt", 0, "\n---------- A.TXT\n[2]Two \"2\"\n");
        assert_run!(
            &dos(),
            "/C \"two\" *.txt",
            0,
            "\n---------- A.TXT: 0\n\n---------- B.TXT: 1\n"
        );
    }

    #[test]
    fn case_is_ignored_beyond_ascii_and_quotes_are_doubled() {
        assert_run!(&dos(), "\"MÜ\" a.txt/i", 0, "\n---------- A.TXT\nmüde\n");
        assert_run!(&dos(), "/c \"\"\"2\"\"\" a.txt", 0, "\n---------- A.TXT: 1\n");
    }

    #[test]
    fn no_line_holds_the_empty_string() {
        assert_run!(&Fake::new().with_stdin("a\n\nb\n"), "/v /c \"\"", 0, "3\n");
        assert_run!(&Fake::new().with_stdin("a\n"), "\"\"", 1, "");
    }

    #[test]
    fn errors_give_errorlevel_2() {
        assert_run!(&dos(), "one a.txt", 2, "FIND: Parameter format not correct\n");
        assert_run!(&dos(), "", 2, "FIND: Required parameter missing\n");
        assert_run!(&dos(), "/x \"a\"", 2, "FIND: Invalid switch - /x\n");
        assert_run!(&dos(), "\"a\" c.txt", 2, "FIND: File not found - c.txt\n");
    }

    #[test]
    fn output_that_fills_the_disk_is_an_error() {
        let dos = dos();
        let file = dos.open(b"A:OUT", Open::Create).unwrap();
        dos.redirect(Handle::STDOUT, file).and(dos.close(file)).unwrap();
        dos.set_free_bytes('A', 3);
        assert_run!(&dos, "\"o\" a.txt", 2, "FIND: Insufficient disk space\n");
    }
}
