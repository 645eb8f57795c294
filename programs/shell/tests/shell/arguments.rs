//! What the host gives a batch file stays text.

use crate::{batch, exits, with_programs};
use dos::fake::Fake;
use fastrand::Rng;
use shell::{Options, Signals};
use std::cell::RefCell;
use std::rc::Rc;

const PIECES: [&str; 20] = [
    "a",
    "V",
    "V",
    "\"",
    "\"",
    ">",
    ">V",
    "<",
    "|",
    "%",
    "%PATH%",
    "%1",
    "%_%",
    " ",
    "\t",
    ",",
    "=",
    ";",
    "\x1A",
    "\x03\x08\x1B",
];
/// SEE is a program that notes its tail.
const SCRIPT: &str = r#"@ECHO OFF
SEE %1
SEE %2
SEE %3
SEE %4
SEE %3%2 %1 "a>V"
SEE "%1" "%2%3" %X% "%X%" "a>V"
SET Y=%1
SEE "%Y%"
CALL C:\NEXT %3 "%2" %1
"#;

fn text(rng: &mut Rng) -> Vec<u8> {
    (0..rng.usize(..4)).flat_map(|_| PIECES[rng.usize(..PIECES.len())].bytes()).collect()
}

fn unquoted(word: &[u8]) -> Vec<u8> {
    word.iter().copied().filter(|&byte| byte != b'"').collect()
}

#[test]
fn no_argument_or_variable_redirects_a_command_or_changes_on_its_way() {
    let mut accepted = 0;
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let arguments = [text(rng), text(rng), text(rng)];
        let path = ["C:\\A.BAT", "C:\\%PATH%.BAT", "C:\\5%\\A B.BAT"][rng.usize(..3)];
        let joined = hostlink::join_arguments(&arguments);
        let Ok(tail) = hostlink::batch_tail(path.as_bytes(), &joined, || b"_".into()) else {
            assert!(arguments.concat().contains(&b'"'), "seed {seed}: refused with no cause");
            continue;
        };
        accepted += 1;
        let seen = Rc::new(RefCell::new(Vec::new()));
        let notes = seen.clone();
        let dos = Fake::new()
            .with_variable("PATH", "C:\\")
            .with_variable("_", "%")
            .with_variable("X", &format!("a{}", str::from_utf8(&text(rng)).unwrap()))
            .with_file("V", "kept")
            .with_file(path, SCRIPT)
            .with_file("NEXT.BAT", "SEE %1 \"%2\" %3 %4\n")
            .with_program("SEE.COM", move |_, tail| {
                notes.borrow_mut().push(tail[1..].to_vec());
                exits(0)
            });
        let before = dos.tree("C:\\");
        shell::run(&dos, &Signals::new(), &Options::parse(&tail));
        let (seen, case) = (seen.take(), format!("seed {seed}: {}", tail.escape_ascii()));
        assert_eq!((dos.screen(), seen.len()), (String::new(), 8), "{case}");
        assert_eq!((dos.tree("C:\\"), dos.text("V")), (before, "kept".into()), "{case}");
        // An argument with quotes of its own may be meant as several words.
        let is_several =
            |it: &Vec<u8>| it.contains(&b'"') && it.iter().any(|b| b" \t,;=".contains(b));
        if !arguments.iter().any(is_several) {
            for (got, given) in seen.iter().zip(arguments.iter().chain([&Vec::new()])) {
                assert!(got == given || unquoted(got) == *given, "{case}");
            }
        }
    }
    assert!(accepted > 1500);
}

#[test]
fn a_variable_that_is_a_redirection_acts() {
    let dos = with_programs().with_variable("QUIET", ">NUL").with_variable("LOUD", " |UP");
    assert_eq!(batch(&dos, &["ECHO a%QUIET%", "ECHO b%LOUD%"]), "B \n");
}

#[test]
fn the_operators_of_the_line_itself_act_beside_a_value() {
    let dos = with_programs().with_variable("X", "a>b|c");
    assert_eq!(batch(&dos, &["ECHO %X%|UP>OUT", "TYPE OUT"]), "A>B|C\n");
}
