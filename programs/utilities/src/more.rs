//! MORE: shows text one screen at a time.

use crate::lines::Lines;
use crate::named::expand;
use crate::pager::Pager;
use dos::Dos;
use dos::command::{Command, Manual, Outcome};

const MANUAL: Manual = Manual {
    help: "Displays output one screen at a time.

MORE [[drive:][path]filename ...]
MORE < [drive:][path]filename
command | MORE

Any key shows the next screen. Q or Esc ends.
",
    prefix: "",
    failure: 1,
};

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let patterns = command.words(0, usize::MAX)?;
        let mut pager = Pager::new(dos);
        if patterns.is_empty() {
            show(command, &mut pager, Lines::stdin(dos)?)?;
        }
        for pattern in &patterns {
            for file in command.report(expand(dos, pattern)).unwrap_or_default() {
                if let Some(lines) = command.report(Lines::open(dos, &file)) {
                    show(command, &mut pager, lines)?;
                }
            }
        }
        Ok(0)
    })
}

fn show<D: Dos>(
    command: &mut Command<'_, D>,
    pager: &mut Pager<'_, D>,
    mut lines: Lines<'_, D>,
) -> Outcome<()> {
    while !pager.has_quit()
        && let Some(line) = lines.read()?
    {
        pager.show(&mut command.out, line)?;
        pager.show(&mut command.out, b"\r\n")?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::Fake;

    const PAUSE: &str = "-- More --\r          \r";

    #[test]
    fn a_pipe_pauses_after_each_screen_but_not_after_the_last() {
        let page = "x\n".repeat(24);
        let dos = Fake::new().with_stdin(page.repeat(2)).with_keys(" ");
        assert_run!(&dos, "", 0, [&page, PAUSE, &page].concat());
    }

    #[test]
    fn wrapped_lines_count_and_q_ends() {
        let dos = Fake::new().with_file("A", "\tx".repeat(1000)).with_keys("q");
        assert_run!(&dos, "a", 0, "\tx".repeat(239) + "\t" + PAUSE);
    }

    #[test]
    fn a_missing_file_does_not_stop_the_others() {
        let dos = Fake::new().with_file("A", "a");
        assert_run!(&dos, "b a", 1, "File not found - b\na\n");
    }
}
