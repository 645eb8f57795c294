//! Replaces `%0`-`%9`, `%NAME%` and the variable of a FOR.
//!
//! Each function gives `None` for a result longer than [`MAX_LINE`].

use super::MAX_LINE;
use super::pipeline::is_operator;
use super::words::split_where;
use alloc::vec::Vec;
use core::ops::Range;

/// Gives the value of an environment variable.
pub type Lookup<'a> = &'a mut dyn FnMut(&[u8]) -> Option<Vec<u8>>;

/// A line after its expansion.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub text: Vec<u8>,
    /// Where values lie that hold quotes or operators, which must not pass for the line's own.
    pub values: Vec<Range<usize>>,
}

/// Whether a value has quotes or operators that must not act. A variable such as `>NUL` or
/// `| MORE` is meant to act, as it does in MS-DOS.
fn is_only_text(value: &[u8], is_parameter: bool) -> bool {
    let is_redirection =
        !is_parameter && value.trim_ascii_start().first().is_some_and(|&first| is_operator(first));
    value.contains(&b'"') || !is_redirection && value.iter().any(|&byte| is_operator(byte))
}

/// Hands `replace` the text after each `%`. It writes the replacement and says how much it used.
fn replace_percents(
    mut text: &[u8],
    replace: &mut dyn FnMut(&[u8], &mut Vec<u8>) -> usize,
) -> Option<Line> {
    let mut line = Line { text: Vec::with_capacity(text.len()), values: Vec::new() };
    while line.text.len() <= MAX_LINE {
        if text.is_empty() {
            return Some(line);
        }
        let (plain, rest) = split_where(text, |byte| byte == b'%');
        line.text.extend_from_slice(plain);
        let start = line.text.len();
        text = rest.get(1..).map_or(rest, |after| &after[replace(after, &mut line.text)..]);
        if is_only_text(&line.text[start..], rest.get(1).is_some_and(u8::is_ascii_digit)) {
            line.values.push(start..line.text.len());
        }
    }
    None
}

fn closed_name(after_percent: &[u8]) -> Option<&[u8]> {
    let (name, rest) = split_where(after_percent, |byte| byte == b'%');
    (!rest.is_empty()).then_some(name)
}

/// In a batch file, `%%` is `%`; what is not defined vanishes, and so does a lone `%`.
pub fn batch_line(line: &[u8], parameters: &[Vec<u8>], lookup: Lookup) -> Option<Line> {
    replace_percents(line, &mut |after, result| match after.first() {
        Some(b'%') => {
            result.push(b'%');
            1
        }
        Some(digit @ b'0'..=b'9') => {
            result.extend(parameters.get(usize::from(digit - b'0')).into_iter().flatten());
            1
        }
        _ => closed_name(after).map_or(0, |name| {
            result.extend(lookup(name).unwrap_or_default());
            name.len() + 1
        }),
    })
}

/// At the prompt only defined variables are replaced, so that `FOR %F` and `100%` stay as typed.
pub fn typed_line(line: &[u8], lookup: Lookup) -> Option<Line> {
    replace_percents(line, &mut |after, result| {
        let found = closed_name(after).and_then(|name| Some((lookup(name)?, name.len() + 1)));
        let (value, used) = found.unwrap_or((b"%".to_vec(), 0));
        result.extend(value);
        used
    })
}

/// `variable` is what follows the first `%` of the loop's variable. Its case matters.
pub fn loop_body(body: &[u8], variable: &[u8], item: &[u8]) -> Option<Vec<u8>> {
    replace_percents(body, &mut |after, result| {
        let (value, used) =
            if after.starts_with(variable) { (item, variable.len()) } else { (&b"%"[..], 0) };
        result.extend_from_slice(value);
        used
    })
    .map(|line| line.text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lookup(name: &[u8]) -> Option<Vec<u8>> {
        (name == b"X").then(|| b"%1".to_vec())
    }

    #[test]
    fn a_batch_line_is_expanded_once() {
        let parameters = [b"zero".to_vec(), b"%X%".to_vec()];
        let line = batch_line(b"%0 %1 [%2] %X% [%NO%] %%F 5% off", &parameters, &mut lookup);
        assert_eq!(line.unwrap().text, b"zero %X% [] %1 [] %F 5 off");
    }

    #[test]
    fn a_typed_line_keeps_what_is_no_variable() {
        let line = typed_line(b"FOR %F IN (%X%) DO ECHO %F 9%", &mut lookup);
        assert_eq!(line.unwrap().text, b"FOR %F IN (%1) DO ECHO %F 9%");
    }

    #[test]
    fn the_case_of_a_loop_variable_matters() {
        assert_eq!(loop_body(b"%f%F.%f", b"f", b"ab").unwrap(), b"ab%F.ab");
    }

    #[test]
    fn a_line_that_grows_too_long_is_refused() {
        assert!(loop_body(b"%f", b"f", &[b'x'; MAX_LINE]).is_some());
        assert_eq!(loop_body(b"%f.", b"f", &[b'x'; MAX_LINE]), None);
    }
}
