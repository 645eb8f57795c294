//! COMMAND's own command line.

use crate::syntax::words::{first_argument, skip_delimiters, unquote};
use alloc::vec::Vec;
use dos::environment::MAX_SIZE;
use dos::text::parse_number;

const SMALLEST_ENVIRONMENT: u32 = 160;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The directory of COMMAND.COM and the console device, in any order.
    pub places: Vec<Vec<u8>>,
    pub environment_size: usize,
    pub permanent: bool,
    /// No other shell runs. This is no switch: whoever starts the shell finds it out.
    pub is_first: bool,
    pub skip_autoexec: bool,
    pub always_fail: bool,
    pub help: bool,
    pub line: Option<Vec<u8>>,
    pub exit_after_line: bool,
    /// What was wrong. COMMAND starts all the same: it may be the only shell.
    pub complaints: Vec<Vec<u8>>,
}

impl Options {
    pub fn parse(mut tail: &[u8]) -> Self {
        let mut options = Self::default();
        loop {
            let (word, rest) = first_argument(tail);
            match &word.to_ascii_uppercase()[..] {
                [] => return options,
                [b'/', switch @ (b'C' | b'K'), ..] => {
                    options.exit_after_line = *switch == b'C';
                    options.line = Some(skip_delimiters(&skip_delimiters(tail)[2..]).to_vec());
                    return options;
                }
                [b'/', b'E', b':', size @ ..] | [b'/', b'E', size @ ..] => match parse_number(size)
                {
                    Some(size) if (SMALLEST_ENVIRONMENT..=MAX_SIZE as u32).contains(&size) => {
                        options.environment_size = size as usize;
                    }
                    _ => options.complain("Parameter value not in allowed range", word),
                },
                b"/P" => options.permanent = true,
                b"/D" => options.skip_autoexec = true,
                b"/F" => options.always_fail = true,
                b"/?" => options.help = true,
                // These tune the memory that MS-DOS's COMMAND takes.
                b"/MSG" | b"/LOW" | [b'/', b'L' | b'U', b':', ..] => {}
                [b'/', ..] => options.complain("Invalid switch", word),
                _ => options.places.push(unquote(word)),
            }
            tail = rest;
        }
    }

    fn complain(&mut self, problem: &str, word: &[u8]) {
        self.complaints.push([problem.as_bytes(), b" - ", word].concat());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everything_after_slash_c_is_the_line() {
        let options = Options::parse(b" C:\\DOS /e:512/f /cDIR /P ");
        assert_eq!(options.line.unwrap(), b"DIR /P ");
        assert_eq!((options.environment_size, options.places.len()), (512, 1));
        assert!(options.exit_after_line && options.always_fail && !options.permanent);
    }

    #[test]
    fn a_wrong_switch_does_not_hide_the_others() {
        let options = Options::parse(b"/E:99999 /X /P");
        assert_eq!(options.complaints[1], b"Invalid switch - /X");
        assert!(options.permanent && options.environment_size == 0);
    }
}
