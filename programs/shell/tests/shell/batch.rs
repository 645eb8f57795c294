//! The batch language.

use crate::{batch, command, exits, run, with_programs};
use dos::fake::Fake;
use dos::{Attributes, Ending, Exit};

#[test]
fn parameters_shift_past_the_ninth() {
    let text = "@ECHO OFF\n:next\nIF %1.==. GOTO end\nSET ALL=%ALL%[%1]\nSHIFT\nGOTO next\n:end\nECHO %ALL%%0";
    let dos = Fake::new().with_file("T.BAT", text);
    let expected = "[/a][2][3][4][\"5 five\"][6][7][8][9][10][11]11\n";
    assert_eq!(run(&dos, "t/a 2,3;4=\"5 five\"\t6 7 8 9 10 11"), expected);
}

#[test]
fn echoed_lines_follow_the_prompt_after_a_gap() {
    let dos =
        Fake::new().with_file("T.BAT", "ECHO %1\n:label\n\n@ECHO b\nFOR %%F IN (c) DO REM %%F");
    let expected = "\nC:\\>ECHO a\na\n\nC:\\>\nb\nC:\\>FOR %F IN (c) DO REM %F\n\nC:\\>REM c\n";
    assert_eq!(run(&dos, "T a"), expected);
}

#[test]
fn a_called_file_gives_back_the_echo_state_and_a_chained_one_keeps_it() {
    let dos = Fake::new().with_file("ON.BAT", "@ECHO ON").with_file("STATE.BAT", "ECHO");
    assert_eq!(batch(&dos, &["CALL ON", "ECHO", "STATE", "ECHO never"]), "ECHO is off\n".repeat(2));
}

#[test]
fn only_programs_change_the_errorlevel() {
    let lines = [
        "CODE 7",
        "NOPE",
        "TYPE NOPE",
        "IF ERRORLEVEL 7 IF NOT ERRORLEVEL 8 ECHO is %ErrorLevel%",
        "IF ERRORLEVEL 8 ECHO eight",
    ];
    let expected = "Bad command or file name\nFile not found - NOPE\nis 7\n";
    assert_eq!(batch(&with_programs(), &lines), expected);
}

#[test]
fn exist_sees_hidden_files_and_devices_but_not_directories() {
    let dos = Fake::new().with_file("My Dir\\H.SYS", "");
    let dos = dos.with_attributes("My Dir\\H.SYS", Attributes::HIDDEN);
    let line = "FOR %%F IN (\"My Dir\" \"My Dir\\NUL\" \"My Dir\\H.SYS\" NO\\NUL Q:\\NUL) DO IF EXIST %%F ECHO %%F";
    assert_eq!(batch(&dos, &[line]), "\"My Dir\\NUL\"\n\"My Dir\\H.SYS\"\n");
}

#[test]
fn a_missing_label_ends_only_that_file() {
    let dos = Fake::new().with_file("SUB.BAT", "GOTO nowhere\nECHO never");
    assert_eq!(batch(&dos, &["CALL SUB", "ECHO back"]), "Label not found\nback\n");
}

#[test]
fn a_goto_within_for_takes_effect_when_the_loop_is_over() {
    let lines = ["FOR %%A IN (one two) DO GOTO %%A", ":one", "ECHO 1", ":two", "ECHO 2"];
    assert_eq!(batch(&Fake::new(), &lines), "2\n");
}

#[test]
fn a_batch_file_without_call_ends_the_for_and_the_file_around_it() {
    let dos = Fake::new().with_file("SUB.BAT", "ECHO %1");
    assert_eq!(batch(&dos, &["FOR %%A IN (1 2) DO SUB %%A", "ECHO never"]), "1\n");
}

#[test]
fn for_nests_only_through_call() {
    let dos = Fake::new().with_file("SUB.BAT", "FOR %%B IN (x y) DO ECHO %1%%B");
    let lines = ["FOR %%A IN (1 2) DO CALL SUB %%A", "FOR %%A IN (1 2) DO FOR %%B IN (3) DO REM"];
    assert_eq!(batch(&dos, &lines), "1x\n1y\n2x\n2y\nFOR cannot be nested\n");
}

#[test]
fn all_rounds_of_a_for_go_to_its_redirection() {
    let dos = Fake::new().with_file("OUT", "old").with_file("My Dir\\A long name.txt", "");
    let line = "FOR %%A IN (1 \"My Dir\\*.TXT\" *.NO) DO ECHO %%A";
    batch(&dos, &[&format!("{line}>OUT"), "LFNFOR ON", &format!("{line}>>OUT")]);
    let expected = "1\r\n\"My Dir\\ALONGN~1.TXT\"\r\n1\r\n\"My Dir\\A long name.txt\"\r\n";
    assert_eq!(dos.text("OUT"), expected);
}

#[test]
fn a_file_that_changes_is_read_as_it_is_now() {
    let dos = Fake::new();
    let lines = ["ECHO :new>>A:TEST.BAT", "ECHO ECHO added>>A:TEST.BAT", "GOTO new"];
    assert_eq!(batch(&dos, &lines), "added\n");
}

#[test]
fn a_file_that_is_replaced_goes_on_at_the_same_position() {
    let dos = Fake::new().with_file("T.BAT", "@COPY NEW %0>NUL\n@ECHO old\n");
    let dos = dos.with_file("NEW", "@REM ----------\n\n@REN %0 X\n@ECHO never\n");
    assert_eq!(run(&dos, "T.BAT"), "Batch file missing\n");
}

#[test]
fn a_file_may_delete_itself_on_its_last_line() {
    let dos = Fake::new().with_file("A.BAT", "@DEL %0").with_file("B.BAT", "@DEL %0\n@ECHO no");
    assert_eq!(run(&dos, "A.BAT"), "");
    assert_eq!(run(&dos, "B.BAT"), "Batch file missing\n");
}

#[test]
fn a_file_that_is_gone_from_a_floppy_is_asked_for() {
    let dos = Fake::new().with_stdin(" ");
    let request = "\nInsert disk with batch file\nPress any key to continue . . .\n";
    assert_eq!(batch(&dos, &["DEL A:TEST.BAT"]), request.repeat(2) + "Batch file missing\n");
}

#[test]
fn no_handle_is_open_while_a_program_runs() {
    let dos = Fake::new().with_program("COUNT.COM", |dos, _| exits(dos.open_handles() as u8));
    let dos = dos.with_file("A.BAT", "@CALL B").with_file("B.BAT", "@COUNT");
    assert_eq!(command(&dos, "/C A").0, 5);
}

#[test]
fn ctrl_c_asks_whether_to_end_all_batch_files() {
    let dos = Fake::new().with_program("STOP.COM", |_, _| Exit { code: 0, ending: Ending::CtrlC });
    let dos =
        dos.with_file("SUB.BAT", "STOP\nECHO on and on\nPAUSE\nECHO never").with_keys("xn\x03y");
    let question = "\nTerminate batch job (Y/N)?";
    let expected =
        format!("{question}N\non and on\nPress any key to continue . . .\n{question}Y\n");
    assert_eq!(batch(&dos, &["CALL SUB", "ECHO never"]), expected);
}

#[test]
fn ctrl_c_stops_a_loop_that_never_calls_dos() {
    let dos = Fake::new().with_file("L.BAT", "@ECHO OFF\n:a\nGOTO a").with_keys("\x03y");
    assert_eq!(command(&dos, "/C L").0, 130);
}

#[test]
fn endless_recursion_is_refused() {
    let dos = Fake::new().with_file("R.BAT", "@CALL R").with_file("P.BAT", "@REM | P");
    assert_eq!(run(&dos, "R"), "Batch files nested more than 1000 deep\n");
    assert_eq!(run(&dos, "P"), "Too many redirections\n");
}

#[test]
fn a_line_that_is_too_long_is_named_and_not_run() {
    let (fits, too_long) = ("x".repeat(8191 - 6), "x".repeat(8191 - 5));
    let lines = [&format!("SET A={fits}"), &format!("SET A={too_long}"), "SET B=%A%.", "ECHO %A%"];
    let message = "Line too long: the limit is 8191 characters\n";
    assert_eq!(batch(&Fake::new(), &lines), message.repeat(2) + &fits + "\n");
}

#[test]
fn files_act_alike_however_they_were_saved() {
    let clean = "@ECHO OFF\r\nSET A=1\r\nIF %A%==1 GOTO END\r\nECHO no\r\n:END\r\nECHO yes\r\n";
    for saved in [
        clean.into(),
        clean.replace('\r', "").into_bytes(),
        format!("\u{FEFF}{clean}").into_bytes(),
        clean.trim_end().into(),
        format!("{}\x1A", clean.trim_end()).into_bytes(),
        clean.replace(' ', "\t").replace('\n', "\n\t\r\n\t").into_bytes(),
        clean.to_lowercase().into_bytes(),
        format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    ] {
        let dos = Fake::new().with_file("T.BAT", &saved);
        assert_eq!(run(&dos, "T"), "yes\n", "{}", saved.escape_ascii());
    }
}

#[test]
fn the_prompt_after_the_last_line_can_be_caught_in_a_file() {
    for ending in ["\r\n", ""] {
        let dos = Fake::new().with_file("T.BAT", format!("@PROMPT SET HERE=$P{ending}"));
        assert_eq!(run(&dos, "T"), "");
        let caught = dos::File::open(&dos, b"OUT", dos::Open::Create).unwrap();
        dos::Files::redirect(&dos, dos::Handle::STDOUT, caught.handle()).unwrap();
        drop(caught);
        let first = shell::Options { is_first: true, ..shell::Options::parse(b"/C T") };
        shell::run(&dos, &shell::Signals::new(), &first);
        assert_eq!(dos.text("OUT"), "");
        run(&dos, "T");
        assert_eq!(dos.text("OUT"), "\r\nSET HERE=C:\\\r\n");
    }
}
