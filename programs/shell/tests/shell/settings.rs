//! The environment, the clock, the other settings, and help.

use crate::{batch, command, exits, run, with_programs};
use dos::fake::Fake;
use dos::{Clock, Machine, Memory, Process, Segment, System};

#[test]
fn set_keeps_blanks_and_moves_a_changed_variable_to_the_end() {
    let dos = Fake::new().with_variable("COMSPEC", "X");
    let lines = ["SET a=1", "SET b = x=y ", "SET C=3", "set A=2", "SET c=", "SET", "SET A"];
    assert_eq!(batch(&dos, &lines), "COMSPEC=X\nB = x=y \nA=2\nSyntax error\n");
}

#[test]
fn the_environment_grows_to_32_kib_and_then_refuses() {
    let dos = Fake::new();
    let mut lines: Vec<_> =
        ('A'..='E').map(|name| format!("SET {name}={}", "x".repeat(8000))).collect();
    lines.push(format!("SET A={}", "y".repeat(8100)));
    let lines: Vec<_> = lines.iter().map(String::as_str).collect();
    assert_eq!(batch(&dos, &lines), "Out of environment space\n");
    let lengths = [b"A", b"D", b"E"].map(|name| dos.variable(name).map(|value| value.len()));
    assert_eq!(lengths, [Some(8100), Some(8000), None]);
}

#[test]
fn a_program_may_patch_the_master_environment() {
    let dos = Fake::new().with_program("PATCH.COM", |dos, _| {
        let block: Segment = dos.memory().get(dos.psp().at(0x2C));
        dos.write_memory(block.at(0), b"KEY=pressed\0\0");
        exits(dos.memory().get(block.minus(1).at(3)))
    });
    let dos = dos.with_file("T.BAT", "@PATCH\n@ECHO %KEY%");
    assert_eq!(command(&dos, "/E:1024 /C T"), (64, "pressed\n".into()));
}

#[test]
fn path_shows_sets_and_clears() {
    let lines = ["PATH=c:\\dos;a:\\ ", "PATH %PATH%;x", "PATH", "PATH ;", "PATH"];
    assert_eq!(batch(&Fake::new(), &lines), "PATH=C:\\DOS;A:\\;X\nNo Path\n");
}

#[test]
fn the_prompt_has_all_its_codes() {
    let dos = Fake::new().with_file("T.BAT", "@PROMPT=$n$Q$d $t$_$p$l$b$g$$$e$h$x.\nREM");
    assert_eq!(run(&dos, "T"), "\nC=Thu 08-24-1995 13:05:00.00\nC:\\<|>$\x1B\x08 \x08.REM\n");
}

#[test]
fn date_asks_until_it_gets_one() {
    let dos = Fake::new().with_keys("2-30-01\r2/3/01\r");
    let question = "Enter new date (mm-dd-yy): ";
    let expected = format!(
        "Current date is Thu 08-24-1995\n{question}2-30-01\n\nInvalid date\n{question}2/3/01\n"
    );
    assert_eq!(run(&dos, "DATE"), expected);
    assert_eq!(
        batch(&dos, &["DATE /T", "DATE 1999-12-31", "DATE/t"]),
        "Sat 02-03-2001\nFri 12-31-1999\n"
    );
}

#[test]
fn time_takes_either_half_of_the_day() {
    let dos = Fake::new();
    assert_eq!(run(&dos, "ECHO.|TIME"), "Current time is  1:05:00.00p\nEnter new time: \n");
    for (text, hour, hundredths) in [("12a", 0, 0), ("12:00 PM", 12, 0), ("23:00:00.5", 23, 5)] {
        run(&dos, &format!("TIME {text}"));
        assert_eq!(dos.time(), Clock { hour, hundredths, ..Clock::default() });
    }
    assert_eq!(batch(&dos, &["TIME 24", "TIME 13a", "TIME 1:2:3:4:5"]), "Invalid time\n".repeat(3));
}

#[test]
fn switches_show_their_state() {
    let lines = ["BREAK=ON", "BREAK", "VERIFY", "VERIFY 1", "CHCP 850", "CHCP 1", "CHCP", "CTTY X"];
    let expected = "BREAK is on\nVERIFY is off\nMust specify ON or OFF\nInvalid code page\n\
                    Active code page: 850\nInvalid device\n";
    assert_eq!(batch(&Fake::new(), &lines), expected);
}

#[test]
fn ctty_moves_messages_too() {
    assert_eq!(
        batch(&Fake::new(), &["CTTY NUL", "NOPE", "VER", "CTTY CON:", "CLS"]),
        "\x1B[2J\x1B[H"
    );
}

#[test]
fn ver_and_vol_print_what_batch_files_search_for() {
    let screen = batch(&Fake::new(), &["VER", "VOL A:"]);
    assert!(screen.contains("MS-DOS Version 7.10\n\n\n Volume in drive A has no label\n"));
}

#[test]
fn help_fits_the_screen_and_every_command_in_it_explains_itself() {
    let dos = Fake::new();
    let overview = run(&dos, "HELP");
    assert!(overview.lines().count() < 24 && overview.lines().all(|line| line.len() < 80));
    let built_in = overview.split("Utilities").next().unwrap().split_whitespace();
    let names: Vec<_> =
        built_in.filter(|word| word.bytes().all(|byte| byte.is_ascii_uppercase())).collect();
    assert!(names.len() > 30);
    for name in names.into_iter().chain(["ERASE", "LOADHIGH", "CHDIR"]) {
        let text = run(&dos, &format!("{name} /?"));
        assert!(text.contains(&format!("\n{name}")), "{name}: {text}");
        assert!(text.lines().all(|line| line.len() < 80), "{name}");
        assert_eq!(run(&dos, &format!("HELP {name}")), text);
    }
}

#[test]
fn help_asks_utilities_only_and_gives_way_to_a_programs_own() {
    let dos = with_programs().with_file("BIN\\SORT.BAT", "@ECHO sort %1");
    assert_eq!(run(&dos, "HELP sort"), "sort /?\n");
    assert_eq!(run(&dos, "HELP ARGS"), "Help is not available for ARGS. Try ARGS /?\n");
    assert_eq!(run(&dos.with_file("HELP.BAT", "@ECHO the game's"), "HELP"), "the game's\n");
}

#[test]
fn any_delimiter_may_follow_set() {
    assert_eq!(batch(&Fake::new(), &["SET;A=1", "SET, B=2", "ECHO %A%%B%"]), "12\n");
}
