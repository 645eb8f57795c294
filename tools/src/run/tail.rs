//! The command tail: the one line in which a DOS program gets its arguments.

use crate::qemu::text;
use anyhow::{Result, anyhow};
use hostlink::MAX_TAIL;
use std::ffi::OsString;

pub fn of_arguments(arguments: &[OsString]) -> Result<Vec<u8>> {
    let arguments = arguments.iter().map(|argument| encode(&argument.to_string_lossy()));
    fit(hostlink::join_arguments(&arguments.collect::<Result<Vec<_>>>()?))
}

/// The tail that makes the shell run one line.
pub fn of_line(line: &str) -> Result<Vec<u8>> {
    fit(encode(&format!(" /C {line}"))?)
}

fn encode(words: &str) -> Result<Vec<u8>> {
    text::encode(words, "the command line")
}

fn fit(tail: Vec<u8>) -> Result<Vec<u8>> {
    match tail.len() {
        ..=MAX_TAIL => Ok(tail),
        length => Err(anyhow!(
            "the command line is too long: it has {length} characters, and DOS takes {MAX_TAIL}"
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_arguments_that_need_quotes_get_them() {
        let arguments = ["a,b", "c d", "", "/X\"e f\"", ">é"].map(OsString::from);
        let tail = hostlink::program_tail(&of_arguments(&arguments).unwrap());
        assert_eq!(tail, b" a,b \"c d\" \"\" /X\"e f\" >\x82");
    }

    #[test]
    fn the_longest_tail_fits_and_one_more_character_does_not() {
        assert_eq!(of_arguments(&["é".repeat(125).into()]).unwrap().len(), MAX_TAIL);
        assert!(of_arguments(&["x".repeat(126).into()]).is_err());
    }
}
