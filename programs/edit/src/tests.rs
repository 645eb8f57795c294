//! The editor as a user meets it: keys in, files and the screen out.

use super::*;
use dos::fake::{Fake, encode};
use dos::{Attributes, Files, Key, System};

/// `^S` is Ctrl+S, `\n` is Enter, `⌫` is Backspace, `⌦` is Del, `⎋` is Esc, and arrows are keys.
fn keys(script: &str) -> Vec<Key> {
    let mut letters = script.chars();
    let next = || {
        Some(match letters.next()? {
            '^' => Key::Char(letters.next()? as u8 & 0x1F),
            '\n' => Key::ENTER,
            '⌫' => Key::BACKSPACE,
            '⌦' => Key::DELETE,
            '⎋' => Key::ESCAPE,
            '⎀' => Key::INSERT,
            '←' => Key::LEFT,
            '→' => Key::RIGHT,
            '↑' => Key::UP,
            '↓' => Key::DOWN,
            '⇥' => Key::END,
            '⇒' => Key::CTRL_RIGHT,
            '⇟' => Key::PAGE_DOWN,
            '⤓' => Key::CTRL_END,
            letter => Key::Char(encode(&letter.to_string())[0]),
        })
    };
    std::iter::from_fn(next).collect()
}

/// Runs the whole program. The keys must end it.
fn session(dos: &Fake, tail: &str, script: &str) -> u8 {
    dos.set_tail(tail);
    dos.press(keys(script));
    let code = run(dos);
    assert_eq!((dos.open_handles(), dos::Console::key_ready(dos)), (5, Ok(false)));
    code
}

/// What a file holds after the keys and a save.
fn edited(contents: &str, script: &str) -> String {
    let dos = Fake::new().with_file("F", encode(contents));
    session(&dos, "f", &format!("{script}^S^Q"));
    dos.text("F")
}

/// The editor after the keys, with its screen drawn.
fn after<'a>(dos: &'a Fake, script: &str) -> Editor<'a, Fake> {
    let mut editor = Editor::new(dos, files::load(dos, b"F").unwrap());
    dos.press(keys(script));
    while dos::Console::key_ready(dos) == Ok(true) {
        editor.take_key();
    }
    editor.draw();
    editor
}

#[test]
fn a_new_file_gets_a_name_and_dos_line_ends() {
    let dos = Fake::new();
    assert_eq!(session(&dos, "", "one\n\ttwü^Qy\"My notes.txt\"\n"), 0);
    assert_eq!(dos.text("My notes.txt"), "one\r\n\ttwü");
}

#[test]
fn every_byte_that_was_not_edited_stays() {
    let all: Vec<u8> = [b"\xEF\xBB\xBF", &(0..=255).collect::<Vec<_>>()[..], b"\r\n\x1A"].concat();
    let dos = Fake::new().with_file("F", &all);
    session(&dos, "f", "<⤓>^S^Q");
    let end = all.len() - 1;
    assert_eq!(dos.contents("F").unwrap(), [&all[..3], b"<", &all[3..end], b">\x1A"].concat());
}

#[test]
fn line_ends_are_one_character_and_new_ones_follow_the_first() {
    assert_eq!(edited("a\r\nb\r\nc", "⇥⌦↓←←→⌫"), "abc");
    assert_eq!(edited("a\nb\r\n", "→\n"), "a\n\nb\r\n");
}

#[test]
fn moving_down_keeps_the_column_across_short_lines_and_tabs() {
    assert_eq!(edited("0123456789\n\n\tab", "⇥←↓↓X"), "0123456789\n\n\taXb");
    assert_eq!(edited("one, two", "⇒⎀TWOS"), "one, TWOS");
}

#[test]
fn the_clipboard_moves_selections_and_lines() {
    assert_eq!(edited("abcd", "^B→→^X⇥^V^V"), "cdabab");
    assert_eq!(edited("1\n2\n3", "^Y↓^V"), "2\n1\n3");
    assert_eq!(edited("old", "^Anew"), "new");
    assert_eq!(edited("abc", "^B→⎋→⌦"), "ab");
}

#[test]
fn shift_selects() {
    let dos = Fake::new().with_file("F", "abc");
    dos::Machine::write_memory(&dos, dos::FarPtr::new(0x40, 0x17), &[1]);
    session(&dos, "f", "→→X^S^Q");
    assert_eq!(dos.text("F"), "Xc");
}

#[test]
fn undo_takes_back_a_word_at_a_time_and_redo_brings_it_again() {
    assert_eq!(edited("", "one two^Z"), "one ");
    assert_eq!(edited("", "one two⌫⌫^Z^Z^Z^Z^U^U"), "one two");
}

#[test]
fn undoing_to_the_saved_state_leaves_nothing_to_ask_about() {
    let dos = Fake::new().with_file("F", "");
    assert!(!after(&dos, "a^Sb^Z").document.is_modified());
    assert!(after(&dos, "c^S^Zd").document.is_modified());
}

#[test]
fn find_ignores_case_and_starts_again_at_the_top() {
    assert_eq!(edited("Müll, müll", "⤓^FMÜLL\n^F\nX"), "Müll, X");
    assert_eq!(after(&Fake::new(), "^Fzebra\n").screen.row(24), " Not found: zebra");
}

#[test]
fn replace_asks_does_not_find_its_own_work_and_is_undone_at_once() {
    assert_eq!(edited("a a a a", "^Ra\naa\nnya"), "a aa aa aa");
    assert_eq!(edited("a a a", "^Ra\n\ny⎋"), " a a");
    assert_eq!(edited("a a a", "^Ra\nb\na^Z"), "a a a");
}

#[test]
fn leaving_asks_about_changes() {
    let dos = Fake::new().with_file("F", "old");
    session(&dos, "f", "x^Q⎋^Qn");
    assert_eq!(dos.text("F"), "old");
    session(&dos, "f", "x⎋xy");
    assert_eq!(dos.text("F"), "xold");
}

#[test]
fn a_failed_save_keeps_the_old_file_and_the_editor() {
    let dos = Fake::new().with_file("F", "old");
    dos.set_free_bytes('C', 3);
    let editor = after(&dos, "x^Qy");
    assert_eq!(editor.screen.row(24), " NOT saved: Insufficient disk space - C:\\F");
    assert!(!editor.is_done && editor.document.is_modified());
    assert_eq!((dos.text("F"), dos.tree("\\")), ("old".into(), vec!["F".into()]));
    let dos = Fake::new().with_file("F", "old").with_attributes("F", Attributes::READ_ONLY);
    assert_eq!(after(&dos, "x^S").screen.row(24), " NOT saved: Access denied - C:\\F");
}

#[test]
fn save_as_asks_before_it_replaces_and_printing_is_no_saving() {
    let dos = Fake::new().with_file("F", "f").with_file("G", "g");
    assert!(after(&dos, "x⎋ag\nn⎋aprn\n").document.is_modified());
    assert_eq!(dos.text("G"), "g");
    after(&dos, "x⎋ag\ny");
    assert_eq!([dos.text("F"), dos.text("G")], ["f", "xf"]);
}

#[test]
fn open_lists_directories_first_and_follows_them() {
    let dos = Fake::new()
        .with_file("A.TXT", "")
        .with_file("Sub dir\\b.c", "")
        .with_file("Sub dir\\Note.txt", "hi");
    let editor = after(&dos, "^O*.txt\n↓\n↓\n");
    assert!(editor.screen.row(0).ends_with("C:\\Sub dir\\Note.txt"));
    assert_eq!(editor.screen.row(1), "hi");
}

#[test]
fn the_view_follows_the_cursor_down_and_to_the_right() {
    let lines: String = (1..=100).map(|line| format!("{line}\t\x01\n")).collect();
    let dos = Fake::new().with_file("F", lines + &"x".repeat(200) + "end");
    assert_eq!(after(&dos, "⇟").screen.row(1), "23      A");
    assert!(after(&dos, "^G90\n").screen.row(24).ends_with("Line 90  Col 1"));
    assert_eq!(after(&dos, "^G999\n").screen.row(12), "x".repeat(79) + ">");
    assert_eq!(after(&dos, "⤓").screen.row(12), "x".repeat(37) + "end");
}

#[test]
fn what_cannot_be_edited_is_named_before_the_screen_is_touched() {
    let dos = Fake::new().with_file("WIDE", b"\xFF\xFEa\0").with_dir("D");
    for (tail, message) in [
        ("wide", "Cannot edit UTF-16 text - wide\n"),
        ("d", "Cannot edit a directory - d\n"),
        ("con", "Cannot edit a device - con\n"),
        ("x\\y", "Path not found - x\\y\n"),
        ("/x", "Invalid switch - /x\n"),
    ] {
        assert_eq!((session(&dos, tail, ""), dos.screen()), (1, message.into()));
    }
}

#[test]
fn without_a_console_it_says_so() {
    let dos = Fake::new();
    let log = dos.open(b"LOG", dos::Open::Create).unwrap();
    dos.redirect(Handle::STDERR, log).unwrap();
    assert_eq!((run(&dos), dos.text("LOG")), (1, "EDIT needs a screen or a terminal\r\n".into()));
}

#[test]
fn the_console_and_break_are_left_as_they_were() {
    let dos = Fake::new();
    dos.set_break_checks(true);
    session(&dos, "new", "^Q");
    assert!(dos.break_checks());
    assert!(!dos.device_info(Handle::STDERR).unwrap().contains(DeviceInfo::RAW));
}
