//! The grammar of IF and FOR. Each parser takes the text after the command's name.

use super::words::{first_word, is_delimiter, skip_delimiters, split_unquoted, split_where, words};

#[derive(Debug, PartialEq, Eq)]
pub enum Test<'a> {
    Exist(&'a [u8]),
    ErrorLevel(u8),
    Equal(&'a [u8], &'a [u8]),
}

#[derive(Debug, PartialEq, Eq)]
pub struct If<'a> {
    pub negated: bool,
    pub test: Test<'a>,
    pub command: &'a [u8],
}

impl<'a> If<'a> {
    pub fn parse(mut text: &'a [u8]) -> Option<Self> {
        let mut negated = false;
        while let Some(rest) = after_keyword(text, b"NOT") {
            (negated, text) = (!negated, rest);
        }
        let (test, rest) = if let Some(rest) = after_keyword(text, b"EXIST") {
            let (path, rest) = first_word(rest);
            (Test::Exist(path), rest)
        } else if let Some(rest) = after_keyword(text, b"ERRORLEVEL") {
            let (level, rest) = first_word(rest);
            (Test::ErrorLevel(error_level(level)), rest)
        } else {
            comparison(text)?
        };
        let command = skip_delimiters(rest);
        (!command.is_empty()).then_some(Self { negated, test, command })
    }
}

fn after_keyword<'a>(text: &'a [u8], keyword: &[u8]) -> Option<&'a [u8]> {
    let (word, rest) = first_word(text);
    word.eq_ignore_ascii_case(keyword).then_some(rest)
}

/// MS-DOS takes any byte for a digit and counts in eight bits. Batch files use that to write
/// `IF ERRORLEVEL H%%K` for the code of a letter.
fn error_level(word: &[u8]) -> u8 {
    let add = |level: u8, digit: &u8| level.wrapping_mul(10).wrapping_add(digit.wrapping_sub(b'0'));
    word.iter().fold(0, add)
}

/// Words between the first and the `==` are passed over, as in `IF %WORDS%==x`.
fn comparison(text: &[u8]) -> Option<(Test<'_>, &[u8])> {
    let quoted = comparison_by(text, |text| split_unquoted(text, is_delimiter));
    // In `IF %1"==" ...` the quotes are only padding.
    quoted.or_else(|| comparison_by(text, |text| split_where(text, is_delimiter)))
}

type Splitter = fn(&[u8]) -> (&[u8], &[u8]);

fn comparison_by(text: &[u8], split: Splitter) -> Option<(Test<'_>, &[u8])> {
    let (left, rest) = split(skip_delimiters(text));
    let rest = split_where(rest, |byte| byte == b'=').1.strip_prefix(b"==")?;
    let (right, rest) = split(skip_delimiters(rest));
    Some((Test::Equal(left, right), rest))
}

#[derive(Debug, PartialEq, Eq)]
pub struct For<'a> {
    /// Without its first `%`.
    pub variable: &'a [u8],
    set: &'a [u8],
    pub body: &'a [u8],
}

impl<'a> For<'a> {
    pub fn parse(text: &'a [u8]) -> Option<Self> {
        let (variable, rest) = first_word(text);
        let (b"%", variable @ ([_] | [b'%', _])) = variable.split_at_checked(1)? else {
            return None;
        };
        let (keyword, rest) = split_where(rest, |byte| byte == b'(');
        after_keyword(keyword, b"IN").filter(|rest| skip_delimiters(rest).is_empty())?;
        let inside = rest.get(1..)?;
        let mut rest = inside;
        // A name in the set may hold parentheses too: the set ends at the one before DO.
        loop {
            rest = split_unquoted(rest, |byte| byte == b')').1.get(1..)?;
            if let Some(body) = after_keyword(rest, b"DO").map(skip_delimiters) {
                let set = &inside[..inside.len() - rest.len() - 1];
                return (!body.is_empty()).then_some(Self { variable, set, body });
            }
        }
    }

    pub fn items(&self) -> impl Iterator<Item = &'a [u8]> {
        words(self.set)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    fn test_of(text: &str) -> Test<'_> {
        If::parse(text.as_bytes()).unwrap().test
    }

    #[test]
    fn errorlevel_has_many_spellings() {
        for text in
            [" errorlevel 65 x", " ERRORLEVEL==65 x", " ERRORLEVEL 321 x", " ERRORLEVEL HA x"]
        {
            let expected = if text.contains("HA") { 1 } else { 65 };
            assert_eq!(test_of(text), Test::ErrorLevel(expected), "{text}");
        }
    }

    #[test]
    fn comparisons_take_spaces_and_quotes() {
        assert_eq!(test_of(" \"a b\" == \"c=d\" x"), Test::Equal(b"\"a b\"", b"\"c=d\""));
        assert_eq!(test_of(" a b==c x"), Test::Equal(b"a", b"c"));
        assert_eq!(test_of(" a\"==\" x"), Test::Equal(b"a\"", b"\""));
    }

    #[test]
    fn not_may_repeat() {
        let parsed = If::parse(b" not NOT exist a  ECHO b ").unwrap();
        assert_eq!(parsed, If { negated: false, test: Test::Exist(b"a"), command: b"ECHO b " });
    }

    #[test]
    fn an_incomplete_if_is_refused() {
        for text in ["", " a", " a=b x", " a==b", " ==b x", " EXIST a", " NOT", " ERRORLEVEL 1"] {
            assert_eq!(If::parse(text.as_bytes()), None, "{text}");
        }
    }

    #[test]
    fn a_set_may_hold_parentheses() {
        let parsed = For::parse(b" %f in(a(1).x,\"b) do c\")do ECHO (%f)").unwrap();
        assert_eq!(parsed.items().collect::<Vec<_>>(), [&b"a(1).x"[..], b"\"b) do c\""]);
        assert_eq!((parsed.variable, parsed.body), (&b"f"[..], &b"ECHO (%f)"[..]));
    }

    #[test]
    fn an_incomplete_for_is_refused() {
        for text in ["", " f IN (a) DO x", " %ff IN (a) DO x", " %f (a) DO x", " %f IN (a) DO"] {
            assert_eq!(For::parse(text.as_bytes()), None, "{text}");
        }
    }
}
