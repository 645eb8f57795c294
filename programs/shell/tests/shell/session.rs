//! COMMAND's switches, and the prompt.

use crate::{command, with_programs};
use dos::fake::Fake;
use dos::{FarPtr, Machine, Process};
use shell::Signals;

#[test]
fn slash_c_prints_nothing_of_its_own_and_returns_the_exit_code() {
    let dos = with_programs().with_file("T.BAT", "@CODE 9\n@NOPE>NUL\n").with_file("BAD.EXE", "");
    let dos = dos.with_file("E.BAT", "@EXIT 3\n@ECHO never");
    assert_eq!(command(&dos, "/c CODE 42"), (42, String::new()));
    assert_eq!(command(&dos, "/C"), (0, String::new()));
    assert_eq!(command(&dos, "/C E"), (3, String::new()));
    assert_eq!(command(&dos, "/C T").0, 9);
    assert_eq!(command(&dos, "/C NOPE"), (127, "Bad command or file name\n".into()));
    assert_eq!(command(&dos, "/C BAD"), (126, "Error in EXE file\n".into()));
}

#[test]
fn slash_k_stays_until_exit() {
    let dos = Fake::new().with_keys("\rECHO %A% 5%\rdel\x03EXIT\r");
    let expected = "\nC:\\>\nC:\\>ECHO %A% 5%\n1 5%\n\nC:\\>del^C\n\nC:\\>EXIT\n";
    assert_eq!(command(&dos, "/K SET A=1"), (0, expected.into()));
}

#[test]
fn redirected_input_is_shared_with_commands_and_its_end_is_exit() {
    let dos = with_programs().with_stdin("DATE\r\n1-2-03\r\nECHO OFF\nCODE 5");
    let (code, screen) = command(&dos, "");
    assert!(screen.starts_with("\nFerrodos "));
    assert!(screen.ends_with("(mm-dd-yy): 1-2-03\n\nC:\\>ECHO OFF\nCODE 5\n\n"), "{screen}");
    assert_eq!(code, 5);
}

#[test]
#[should_panic(expected = "the program waits for a key")]
fn the_permanent_shell_outlasts_exit_and_the_end_of_its_input() {
    command(&Fake::new().with_stdin("EXIT\r\n").with_keys("EXIT\r"), "/P");
}

#[test]
fn the_permanent_shell_runs_autoexec_without_a_banner() {
    let dos = Fake::new().with_file("AUTOEXEC.BAT", "@ECHO OFF\nECHO %PROMPT% %COMSPEC%");
    let dos = dos.with_file("DOS\\COMMAND.COM", "");
    let session = std::panic::AssertUnwindSafe(|| command(&dos, "C:\\DOS /P"));
    assert!(std::panic::catch_unwind(session).is_err(), "it waits for a key");
    assert_eq!(dos.screen(), "$P$G C:\\DOS\\COMMAND.COM\n\nC:\\>");
}

#[test]
fn tab_completes_commands_from_the_path_and_names_from_the_disk() {
    let dos = with_programs().with_file("My Files\\notes.txt", "text\n").with_file("MYSELF", "");
    let dos = dos.with_keys("ar\tmys\t\rcd m\t\rtyp\t\t\rexi\t\r");
    let screen = command(&dos, "/K").1;
    assert!(screen.contains("\n[ MYSELF ]\n"), "{screen}");
    assert!(screen.contains("TYPE notes.txt \ntext\n\nC:\\My Files>"), "{screen}");
}

#[test]
fn int_2e_runs_a_line_with_the_master_environment() {
    let (dos, line) =
        (with_programs().with_file("T.BAT", "@SET A=%1\n@CODE 4"), FarPtr::new(0x500, 0));
    dos.write_memory(line, b"\x05T set\rjunk");
    assert_eq!(shell::resident::run_for_program(&dos, &Signals::new(), line), 4);
    assert_eq!(dos.variable(b"A").unwrap(), b"set");
}
