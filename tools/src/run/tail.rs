//! The command tail: the one line in which a DOS program gets its arguments.

use crate::failure::{Error, Result};
use crate::pc::text;
use hostlink::MAX_TAIL;
use std::ffi::OsString;

/// An argument that would fall apart or vanish gets the quotes that DOS programs expect. One that
/// has quotes already is left to its author.
pub fn of_arguments(arguments: &[OsString]) -> Result<Vec<u8>> {
    let spell = |argument: &OsString| {
        let argument = argument.to_string_lossy();
        let is_loose = argument.is_empty() || argument.contains([' ', '\t']);
        match is_loose && !argument.contains('"') {
            true => format!(" \"{argument}\""),
            false => format!(" {argument}"),
        }
    };
    fit(&arguments.iter().map(spell).collect::<String>())
}

/// The tail that makes the shell run one line.
pub fn of_line(line: &str) -> Result<Vec<u8>> {
    fit(&format!(" /C {line}"))
}

fn fit(tail: &str) -> Result<Vec<u8>> {
    let tail = text::encode(tail, "the command line")?;
    match tail.len() {
        ..=MAX_TAIL => Ok(tail),
        length => Err(Error::cannot_start(format_args!(
            "the command line is too long: it has {length} characters, and DOS takes {MAX_TAIL}"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_arguments_that_need_quotes_get_them() {
        let arguments = ["a,b", "c d", "", "/X\"e f\"", ">é"].map(OsString::from);
        assert_eq!(of_arguments(&arguments).unwrap(), b" a,b \"c d\" \"\" /X\"e f\" >\x82");
    }

    #[test]
    fn the_longest_tail_fits_and_one_more_character_does_not() {
        assert_eq!(of_arguments(&["é".repeat(125).into()]).unwrap().len(), MAX_TAIL);
        assert!(of_arguments(&["x".repeat(126).into()]).is_err());
    }
}
