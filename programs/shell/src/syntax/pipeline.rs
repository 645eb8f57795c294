//! Takes the pipes and redirections out of a line, wherever they stand.

use super::names;
use super::words::{is_delimiter, skip_delimiters, split_unquoted};
use alloc::vec::Vec;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Redirections {
    pub input: Option<Vec<u8>>,
    pub output: Option<Vec<u8>>,
    pub append: bool,
}

/// One command of a pipeline.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stage {
    pub text: Vec<u8>,
    pub redirections: Redirections,
}

fn is_operator(byte: u8) -> bool {
    matches!(byte, b'<' | b'>' | b'|')
}

/// The commands of the line, at least one. `None` if an operator lacks its file or command.
pub fn parse(mut line: &[u8]) -> Option<Vec<Stage>> {
    let mut stages = Vec::new();
    let mut stage = Stage::default();
    loop {
        let (text, rest) = split_unquoted(line, is_operator);
        stage.text.extend_from_slice(text);
        line = match rest {
            [] => break,
            [b'<', rest @ ..] => take_file(rest, &mut stage.redirections.input)?,
            [b'>', b'>', after @ ..] | [b'>', after @ ..] => {
                stage.redirections.append = rest.starts_with(b">>");
                take_file(after, &mut stage.redirections.output)?
            }
            [_, rest @ ..] => {
                stages.push(core::mem::take(&mut stage));
                rest
            }
        };
    }
    stages.push(stage);
    let is_empty = |stage: &Stage| skip_delimiters(&stage.text).is_empty();
    (stages.len() == 1 || !stages.iter().any(is_empty)).then_some(stages)
}

fn take_file<'a>(text: &'a [u8], file: &mut Option<Vec<u8>>) -> Option<&'a [u8]> {
    let ends = |byte| is_delimiter(byte) || is_operator(byte) || byte == b'/';
    let (word, rest) = split_unquoted(skip_delimiters(text), ends);
    *file = Some(names::of_word(word));
    (!word.is_empty()).then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn redirections_leave_the_spaces_around_them() {
        let stage = parse(b">>\"a b\" ECHO 1 <in 2").unwrap().remove(0);
        assert_eq!(stage.text, b" ECHO 1  2");
        let (input, output) = (Some(b"IN".to_vec()), Some(b"a b".to_vec()));
        assert_eq!(stage.redirections, Redirections { input, output, append: true });
    }

    #[test]
    fn only_paired_quotes_hide_operators() {
        assert_eq!(parse(b"ECHO \"a|b>c\"").unwrap()[0].text, b"ECHO \"a|b>c\"");
        assert_eq!(parse(b"ECHO 5\"|MORE").unwrap().len(), 2);
    }

    #[test]
    fn the_last_redirection_counts() {
        let redirections = parse(b"DIR>>a>PRN:").unwrap().remove(0).redirections;
        assert_eq!((redirections.output, redirections.append), (Some(b"PRN".to_vec()), false));
    }

    #[test]
    fn an_operator_needs_its_operand() {
        for line in ["DIR >", "DIR <>x", "DIR |", "| MORE", "A || B", "A >>> B"] {
            assert_eq!(parse(line.as_bytes()), None, "{line}");
        }
    }
}
