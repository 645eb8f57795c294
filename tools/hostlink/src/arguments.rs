//! A program's arguments on their way to its command tail, the one line in which DOS gives them.
//!
//! Only the kernel learns whether the program is a batch file. Its arguments pass through the shell,
//! which must not take them for its own syntax, so the request keeps them apart.

use alloc::vec::Vec;

/// Stands for the space before each argument. No argument holds it.
const SEPARATOR: u8 = 0;

/// The tail for a request. An argument that would fall apart or vanish gets the quotes that DOS
/// programs expect. One that has quotes already is left to its author.
pub fn join_arguments(arguments: &[Vec<u8>]) -> Vec<u8> {
    let spell = |argument: &Vec<u8>| {
        [&[SEPARATOR][..], &quote_if(argument.is_empty() || has_any(argument, b" \t"), argument)]
            .concat()
    };
    arguments.iter().flat_map(spell).collect()
}

/// A request's tail as a program gets it.
pub fn program_tail(tail: &[u8]) -> Vec<u8> {
    tail.iter().map(|&byte| if byte == SEPARATOR { b' ' } else { byte }).collect()
}

/// The shell's tail that runs a batch file with the arguments of a request, or why there is none.
///
/// The shell has no other way to be given percent signs than in a variable. `percent_variable` is
/// called if one is needed: it sets a variable to `%`, and gives its name.
pub fn batch_tail(
    batch_file: &[u8],
    tail: &[u8],
    percent_variable: impl FnOnce() -> Vec<u8>,
) -> Result<Vec<u8>, &'static str> {
    let mut line = quote_if(has_any(batch_file, b" ,;="), batch_file);
    let mut has_lone_quote = false;
    for argument in tail.split(|&byte| byte == SEPARATOR).skip(1) {
        let word = quote_if(has_any(argument, b"<>|,;="), argument);
        let pieces: Vec<_> = word.split(|&byte| byte == b'"').collect();
        if has_lone_quote && pieces.len() > 1 {
            return Err("a batch file cannot get an unpaired double quote before an argument \
                        that has or needs quotes");
        }
        has_lone_quote |= pieces.len() % 2 == 0;
        let mut bare = pieces.iter().step_by(2).chain(pieces.last());
        if bare.any(|piece| has_any(piece, b"<>|")) {
            return Err("a batch file cannot get <, > or | beside a double quote");
        }
        line.push(b' ');
        line.extend(word);
    }
    let parts: Vec<_> = line.split(|&byte| byte == b'%').collect();
    if parts.len() > 2 {
        line = parts.join(&[b"%", &percent_variable()[..], b"%"].concat()[..]);
    }
    Ok([b" /C ", &line[..]].concat())
}

fn has_any(text: &[u8], bytes: &[u8]) -> bool {
    text.iter().any(|byte| bytes.contains(byte))
}

fn quote_if(is_needed: bool, word: &[u8]) -> Vec<u8> {
    let quote: &[u8] = if is_needed && !word.contains(&b'"') { b"\"" } else { b"" };
    [quote, word, quote].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::String;

    fn line(batch_file: &str, arguments: &[&str]) -> Option<String> {
        let arguments: Vec<_> = arguments.iter().map(|it| it.as_bytes().to_vec()).collect();
        let tail = batch_tail(batch_file.as_bytes(), &join_arguments(&arguments), || b"_".into());
        tail.ok().map(|tail| String::from_utf8_lossy(&tail[4..]).into())
    }

    #[test]
    fn only_what_the_shell_would_act_on_is_changed() {
        assert_eq!(line("A", &["a", "b > c", "5%", "5\""]).unwrap(), r#"A a "b > c" 5% 5""#);
        assert_eq!(line("A", &[">x", "a|b", "%A%"]).unwrap(), r#"A ">x" "a|b" %_%A%_%"#);
        assert_eq!(line("A", &["a,b", "k=v", "k=\"a b\""]).unwrap(), r#"A "a,b" "k=v" k="a b""#);
    }

    #[test]
    fn the_path_of_the_batch_file_is_text_too() {
        assert_eq!(line("A B%", &["x%"]).unwrap(), r#""A B%_%" x%_%"#);
    }

    #[test]
    fn quotes_that_would_not_hold_are_refused() {
        for arguments in [&["\"a\">x"][..], &["\"a>x"], &["5\"", "a>x"], &["5\"", "6\""]] {
            assert_eq!(line("A", arguments), None, "{arguments:?}");
        }
    }
}
