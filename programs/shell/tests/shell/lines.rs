//! One line: ECHO, redirection, pipes and the search for programs.

use crate::{batch, command, exits, run, with_programs};
use dos::fake::Fake;
use dos::{Directories, Error};

#[test]
fn echo_drops_the_one_character_after_its_name() {
    let lines =
        ["ECHO.", "echo:", "ECHO/", "ECHO[ a", "ECHO.off", "ECHO  b ", "ECHO on and /?", "ECHO "];
    assert_eq!(batch(&Fake::new(), &lines), "\n\n\n a\noff\n b \non and /?\nECHO is off\n");
}

#[test]
fn a_false_if_and_a_rem_create_their_file_but_a_label_and_a_bad_command_do_not() {
    let dos = Fake::new();
    batch(&dos, &["IF a==b ECHO x>a", "REM>\"b\"", ":: see -> c", "NOPE>d"]);
    assert_eq!(dos.tree("C:\\"), ["A", "b"]);
}

#[test]
fn appending_overwrites_a_final_ctrl_z() {
    let dos = Fake::new().with_file("A", "one\x1A");
    batch(&dos, &["ECHO two>>A", ">>A ECHO 3"]);
    assert_eq!(dos.text("A"), "onetwo\r\n3\r\n");
}

#[test]
fn a_missing_input_leaves_the_output_alone() {
    let dos = with_programs().with_file("OUT", "old");
    assert_eq!(run(&dos, "UP >OUT <NOPE"), "File not found\n");
    assert_eq!(run(&dos, "ARGS >NO\\OUT"), "Path not found\n");
    assert_eq!(run(&dos, "ARGS >NO\\"), "Path not found\n");
    assert_eq!(dos.text("OUT"), "old");
}

#[test]
fn a_full_disk_is_reported() {
    let dos = Fake::new();
    dos.set_free_bytes('C', 3);
    assert_eq!(run(&dos, "ECHO too much>A"), "Insufficient disk space\n");
    dos.set_free_bytes('C', 3);
    assert_eq!(
        run(&dos, "ECHO too much|REM"),
        "Intermediate file error during pipe: the disk is full\n"
    );
}

#[test]
fn a_pipe_stops_when_a_program_has_filled_the_disk_unawares() {
    let dos = with_programs().with_file("IN", [b'x'; 1000]);
    dos.set_free_bytes('C', 512);
    let expected = "Intermediate file error during pipe: the disk is full\n";
    assert_eq!(run(&dos, "UP<IN|ARGS"), expected);
}

#[test]
fn a_pipe_leaves_no_file_and_shows_none() {
    let dos = with_programs().with_file("name.txt", "");
    assert_eq!(run(&dos, "DIR/B | UP | UP|UP"), "BIN\nNAME.TXT\n");
    assert_eq!(run(&dos, "CD BIN | NOPE | ARGS"), "Bad command or file name\n[]\n");
    assert_eq!(dos.tree("C:\\").len(), 5);
}

#[test]
fn a_pipe_finds_a_drive_that_can_be_written() {
    let dos = with_programs().with_variable("TEMP", "C:\\NOPE");
    dos.refuse_writes('C', Error::WRITE_PROTECTED);
    assert_eq!(run(&dos, "ECHO a|UP"), "A\n");
    dos.refuse_writes('A', Error::ACCESS_DENIED);
    let expected = "Intermediate file error during pipe: no drive can be written to\n";
    assert_eq!(run(&dos, "ECHO a|UP"), expected);
}

#[test]
fn a_pipe_prefers_temp() {
    let count = |dos: &Fake, _: &[u8]| exits(dos.tree("A:\\T").len() as u8);
    let dos = Fake::new().with_dir("A:\\T").with_variable("TEMP", "A:\\T\\");
    assert_eq!(command(&dos.with_program("COUNT.COM", count), "/C REM | COUNT").0, 1);
}

#[test]
fn an_if_guards_its_whole_pipeline_and_a_batch_file_may_be_part_of_one() {
    let dos = with_programs().with_file("SUB.BAT", "ECHO sub");
    let lines = ["IF a==b ECHO x|ARGS", "IF a==a SUB|UP", "FOR %%F IN (a b) DO ECHO %%F|UP"];
    assert_eq!(batch(&dos, &lines), "SUB\nA\nB\n");
}

#[test]
fn a_program_gets_its_tail_as_typed() {
    let lines =
        ["args", "ARGS.COM/a  b ", "\"\\BIN\\args\";\"x|y\"", "LH /L:1,20;2 /S CALL ARGS /z"];
    assert_eq!(batch(&with_programs(), &lines), "[]\n[/a  b ]\n[;\"x|y\"]\n[ /z]\n");
}

#[test]
fn a_tail_that_does_not_fit_the_psp_is_refused() {
    let dos = with_programs();
    assert_eq!(command(&dos, &format!("/C ARGS {}", "x".repeat(125))).0, 0);
    let message = "Line too long: a program takes 126 characters at most\n";
    assert_eq!(command(&dos, &format!("/C ARGS {}", "x".repeat(126))), (126, message.into()));
}

#[test]
fn the_search_goes_by_directory_and_then_by_extension() {
    let dos = Fake::new()
        .with_variable("PATH", "Q:\\;;\\NO; \"\\My Tools\\\" ")
        .with_program("My Tools\\T.COM", |_, _| exits(1))
        .with_program("My Tools\\T.EXE", |_, _| exits(2))
        .with_program("My Tools\\WORDPERF.EXE", |_, _| exits(3))
        .with_program("My Tools\\Tool 1.2.exe", |_, _| exits(4));
    assert_eq!(command(&dos, "/C T"), (1, "Invalid drive in search path\n".into()));
    let codes = ["T.exe", "wordperfect", "\"tool 1.2\"", "T.TXT", "T*", "\\T", "Q:T"];
    assert_eq!(
        codes.map(|line| command(&dos, &format!("/C {line}")).0),
        [2, 3, 4, 127, 127, 127, 127]
    );
    assert_eq!(run(&dos.with_file("T.BAT", "@ECHO here"), "T"), "here\n");
}

#[test]
fn a_letter_and_a_colon_change_the_drive() {
    let dos = Fake::new();
    assert_eq!(batch(&dos, &["a:", "Q:"]), "Invalid drive specification\n");
    assert_eq!(dos.current_drive().letter(), b'A');
}
