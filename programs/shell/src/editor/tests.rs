//! Types at the editor, and looks at the result and at a model of the screen.

use super::*;
use std::collections::VecDeque;

const COLUMNS: usize = 20;
const LEFT: &str = "\0K";
const HOME: &str = "\0G";
const UP: &str = "\0H";
const DOWN: &str = "\0P";

#[derive(Default)]
struct Screen {
    keys: VecDeque<u8>,
    rows: Vec<Vec<u8>>,
    row: usize,
    column: usize,
    wanted: Option<Wanted>,
}

impl Screen {
    fn put(&mut self, byte: u8) {
        assert!(self.column < COLUMNS - 1, "the last column must stay empty");
        self.rows.resize(self.rows.len().max(self.row + 1), vec![b' '; COLUMNS]);
        self.rows[self.row][self.column] = byte;
        self.column += 1;
    }

    fn text(&self) -> Vec<&str> {
        self.rows.iter().map(|row| str::from_utf8(row).unwrap().trim_end()).collect()
    }
}

impl Terminal for Screen {
    fn read(&mut self) -> u8 {
        self.keys.pop_front().expect("the editor wants more keys")
    }

    fn sequence_follows(&mut self) -> bool {
        true
    }

    fn write(&mut self, bytes: &[u8]) {
        let mut bytes = bytes.iter().copied();
        while let Some(byte) = bytes.next() {
            match byte {
                b'\r' => self.column = 0,
                b'\n' => self.row += 1,
                0x08 => self.column -= 1,
                BELL => {}
                0x1B => {
                    let digits = bytes.clone().skip(1).take_while(u8::is_ascii_digit);
                    let digits: String = digits.map(char::from).collect();
                    let count: usize = digits.parse().unwrap();
                    match bytes.nth(digits.len() + 1) {
                        Some(b'A') => self.row -= count,
                        Some(b'C') => self.column += count,
                        other => panic!("unknown sequence {other:?}"),
                    }
                }
                _ => self.put(byte),
            }
        }
    }

    fn columns(&mut self) -> usize {
        COLUMNS
    }

    fn names(&mut self, word: &Word) -> Vec<Vec<u8>> {
        self.wanted = Some(word.wanted);
        let names: &[&str] = match &word.directory[..] {
            b"My Files\\" => &["a+b.txt"],
            _ => &["README", "REPORT1", "REPORT2", "My Files\\"],
        };
        names.iter().map(|name| name.as_bytes().to_vec()).collect()
    }
}

/// The last line that the keys enter.
fn typed(keys: &str) -> (Result<String, NoLine>, Screen) {
    let mut screen = Screen { keys: keys.bytes().collect(), ..Screen::default() };
    let mut editor = Editor::default();
    loop {
        let line = editor.read_line(&mut screen, b"A>");
        if screen.keys.is_empty() {
            return (line.map(|line| String::from_utf8(line).unwrap()), screen);
        }
    }
}

fn line(keys: &str) -> String {
    typed(keys).0.unwrap()
}

#[test]
fn keys_edit_in_the_middle() {
    assert_eq!(line(&format!("acx{LEFT}{LEFT}b\0M\0S{HOME}\0RA\r")), "Abc");
    assert_eq!(line("one two\\three\0s\0s\0u2\r"), "one 2");
    assert_eq!(line(&format!("one two{HOME}\0t\0w\r")), "two");
    assert_eq!(line("wrong\x1Bright\r"), "right");
}

#[test]
fn a_terminals_sequences_are_keys() {
    assert_eq!(line("bd\x7Fc\x1B[Ha\x1BOC\x1B[3~\x1B[99~\x1B[4~!\n"), "ab!");
    assert_eq!(line("first\r\n\x1B[A\r"), "first");
}

#[test]
fn a_wrapped_line_is_redrawn_across_its_rows() {
    let (_, screen) =
        typed(&format!("0123456789abcdefghijklmnopqrstuvwxyzABC{HOME}\0S\0S\0S\0S-\r"));
    assert_eq!(screen.text(), ["A>-456789abcdefghij", "klmnopqrstuvwxyzABC", ""]);
    assert_eq!((screen.row, screen.column), (2, 0));
}

#[test]
fn backspace_crosses_the_start_of_a_row() {
    let (_, screen) = typed("0123456789abcdefgh\x08\x08\x08\x01\r");
    assert_eq!(screen.text(), ["A>0123456789abcde^A", ""]);
}

#[test]
fn history_keeps_the_line_being_written() {
    assert_eq!(line(&format!("one\rtwo\rtwo\r\r{UP}{UP}{UP}\r")), "one");
    assert_eq!(line(&format!("one\rdraft{UP}{DOWN}{DOWN}\r")), "draft");
    assert_eq!(line("dir a\rcd b\rDI\0B\r"), "dir a");
}

#[test]
fn f3_and_right_copy_from_the_last_line() {
    assert_eq!(line("type a\r\0MA\0=\r"), "tApe a");
}

#[test]
fn ctrl_c_drops_the_line() {
    let (result, screen) = typed(&format!("del{LEFT}\x03"));
    assert_eq!((result, screen.text()), (Err(NoLine::Cancelled), vec!["A>del^C"]));
}

#[test]
fn a_pasted_line_that_does_not_fit_is_not_run() {
    assert_eq!(line(&("x".repeat(MAX_TYPED) + "\r")).len(), MAX_TYPED);
    assert_eq!(typed(&("x".repeat(MAX_TYPED + 1) + "\r")).0, Err(NoLine::TooLong));
}

#[test]
fn tab_completes_and_quotes() {
    assert_eq!(line("type rea\t\r"), "type README ");
    assert_eq!(line("type my\t\t\r"), "type \"My Files\\a+b.txt\" ");
    assert_eq!(line("type \"my f\t\r"), "type \"My Files\\\"");
    assert_eq!(line("type zz\t\r"), "type zz");
}

#[test]
fn tab_lists_the_choices_when_it_can_add_nothing() {
    let (_, screen) = typed("x rep\t\t2\r");
    assert_eq!(screen.text(), ["A>x REPORT", "REPORT1  REPORT2", "A>x REPORT2"]);
}

#[test]
fn the_place_in_the_line_decides_what_tab_looks_for() {
    for (text, wanted) in [
        ("re", Wanted::Command),
        ("dir | so", Wanted::Command),
        ("call x", Wanted::Command),
        ("call x y", Wanted::File),
        ("cd\\d", Wanted::Directory),
        ("dir>o", Wanted::File),
    ] {
        assert_eq!(typed(&format!("{text}\t\r")).1.wanted, Some(wanted), "{text}");
    }
}
