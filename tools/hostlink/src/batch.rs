//! A batch file's arguments pass through the shell, which must not take them for its own syntax.

use alloc::vec::Vec;

/// The shell has no other way to be given a percent sign than in a variable.
pub const PERCENT_VARIABLE: &[u8] = b"_";

/// The tail with redirections and separators quoted, and with [`PERCENT_VARIABLE`] for each percent
/// sign that could start a variable's name. None if an argument's own quotes leave a redirection bare.
pub fn batch_arguments(tail: &[u8]) -> Option<Vec<u8>> {
    let mut is_quoted = false;
    let words = tail.split(|&byte| {
        is_quoted ^= byte == b'"';
        byte == b' ' && !is_quoted
    });
    let words: Vec<_> = words.map(protect).collect::<Option<_>>()?;
    let tail = words.join(&b' ');
    let parts: Vec<_> = tail.split(|&byte| byte == b'%').collect();
    Some(if parts.len() > 2 { parts.join(&b"%_%"[..]) } else { tail })
}

fn protect(word: &[u8]) -> Option<Vec<u8>> {
    let mut unquoted = word.split(|&byte| byte == b'"').step_by(2).flatten();
    if word.contains(&b'"') {
        return (!unquoted.any(|byte| b"<>|".contains(byte))).then(|| word.into());
    }
    let quote: &[u8] = if unquoted.any(|byte| b"<>|,;=".contains(byte)) { b"\"" } else { b"" };
    Some([quote, word, quote].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_shell_would_act_on_is_changed() {
        let protected = |tail: &str| batch_arguments(tail.as_bytes());
        assert_eq!(protected(r#" a "b > c" 5%"#).unwrap(), br#" a "b > c" 5%"#);
        assert_eq!(protected(" >x a|b %A%").unwrap(), br#" ">x" "a|b" %_%A%_%"#);
        assert_eq!(protected(r#" a,b k=v k="a b""#).unwrap(), br#" "a,b" "k=v" k="a b""#);
        assert_eq!(protected(r#" "a">x"#), None);
    }
}
