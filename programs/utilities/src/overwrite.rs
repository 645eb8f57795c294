//! Whether MOVE and XCOPY may replace a file.
//!
//! They ask, unless /Y or COPYCMD says not to. Batch files from before MS-DOS 6.2 expect no
//! question, so there only /-Y makes them ask.

use dos::arguments::Arguments;
use dos::{Dos, Result, batch, prompt};

#[derive(Clone, Copy, PartialEq)]
pub enum Overwrite {
    Always,
    Ask,
}

impl Overwrite {
    pub fn parse(dos: &impl Dos, arguments: &mut Arguments) -> Self {
        let mut preset = Arguments::parse(&dos.variable(b"COPYCMD").unwrap_or_default());
        match Self::named_in(arguments).or(Self::named_in(&mut preset)) {
            Some(named) => named,
            None if batch::is_running(dos) => Self::Always,
            None => Self::Ask,
        }
    }

    fn named_in(arguments: &mut Arguments) -> Option<Self> {
        let (always, asks) = (arguments.flag("Y"), arguments.flag("-Y"));
        asks.then_some(Self::Ask).or(always.then_some(Self::Always))
    }

    pub fn allows(&mut self, dos: &impl Dos, shown: &[u8]) -> Result<bool> {
        if *self == Self::Always {
            return Ok(true);
        }
        let answer = prompt::choose(dos, &("Overwrite ", shown, " (Yes/No/All)?"), b"YNA")?;
        if answer == Some(b'A') {
            *self = Self::Always;
        }
        Ok(*self == Self::Always || answer == Some(b'Y'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use dos::fake::Fake;

    fn allows(dos: Fake, tail: &str) -> bool {
        Overwrite::parse(&dos, &mut Arguments::parse(tail.as_bytes())).allows(&dos, b"X").unwrap()
    }

    #[test]
    fn the_command_line_wins_over_copycmd() {
        let preset = || Fake::new().with_variable("COPYCMD", "/y").with_keys("n\r");
        assert!(allows(preset(), ""));
        assert!(!allows(preset(), "/-y"));
    }

    #[test]
    fn only_in_a_batch_file_is_nothing_asked() {
        assert!(!allows(Fake::new().with_stdin(""), ""));
        assert!(allows(Fake::new().in_batch(), ""));
        assert!(allows(Fake::new().in_batch().with_stdin(""), ""));
        assert!(allows(Fake::new().in_batch().with_stdin("N\r\n"), ""));
        assert!(!allows(Fake::new().in_batch().with_stdin(""), "/-Y"));
    }
}
