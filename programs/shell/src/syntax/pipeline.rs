//! Takes the pipes and redirections out of a line, wherever they stand.

use super::expand::Line;
use super::names;
use super::words::{is_delimiter, skip_delimiters, split_unquoted};
use alloc::borrow::Cow;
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

pub fn is_operator(byte: u8) -> bool {
    matches!(byte, b'<' | b'>' | b'|')
}

/// What stands for a character that is only text.
const PLAIN: u8 = b'x';

/// The line with no operators left but those that it had, unquoted, before its expansion. So no
/// value can redirect a command, even in `IF "%1"==""`, where its own quotes stop hiding it.
fn shape_of(line: &Line) -> Cow<'_, [u8]> {
    if line.values.is_empty() {
        return Cow::Borrowed(&line.text);
    }
    let mut own = line.text.clone();
    line.values.iter().for_each(|value| own[value.clone()].fill(PLAIN));
    let as_text = |&byte: &u8| if is_operator(byte) { PLAIN } else { byte };
    let mut shape: Vec<u8> = line.text.iter().map(as_text).collect();
    let mut rest = &own[..];
    while let [operator, after @ ..] = split_unquoted(rest, is_operator).1 {
        shape[own.len() - after.len() - 1] = *operator;
        rest = after;
    }
    Cow::Owned(shape)
}

/// The commands of the line, at least one. `None` if an operator lacks its file or command.
pub fn parse(line: &Line) -> Option<Vec<Stage>> {
    let shape = shape_of(line);
    // The text of a piece of the shape, given what follows it there.
    let text_of = |piece: &[u8], rest: &[u8]| {
        let end = shape.len() - rest.len();
        &line.text[end - piece.len()..end]
    };
    let take_file = |text, file: &mut Option<Vec<u8>>| {
        let ends = |byte| is_delimiter(byte) || is_operator(byte) || byte == b'/';
        let (word, rest) = split_unquoted(skip_delimiters(text), ends);
        *file = Some(names::of_word(text_of(word, rest)));
        (!word.is_empty()).then_some(rest)
    };
    let mut stages = Vec::new();
    let mut stage = Stage::default();
    let mut unread = &shape[..];
    loop {
        let (piece, rest) = split_unquoted(unread, is_operator);
        stage.text.extend_from_slice(text_of(piece, rest));
        unread = match rest {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &[u8]) -> Option<Vec<Stage>> {
        super::parse(&Line { text: text.to_vec(), ..Line::default() })
    }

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
