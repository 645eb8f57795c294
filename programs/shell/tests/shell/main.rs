//! Runs the shell on the fake DOS, as a user or a batch file would.

mod arguments;
mod batch;
mod copy;
mod dir;
mod files;
mod lines;
mod session;
mod settings;

use dos::fake::Fake;
use dos::{Ending, Exit, Files, Handle};
use shell::{Options, Signals};

/// Starts COMMAND with this tail. Returns its exit code and the screen.
fn command(dos: &Fake, tail: &str) -> (u8, String) {
    let code = shell::run(dos, &Signals::new(), &Options::parse(tail.as_bytes()));
    assert_eq!(dos.open_handles(), 5, "a handle was left open");
    (code, dos.screen())
}

/// What one line prints.
fn run(dos: &Fake, line: &str) -> String {
    command(dos, &format!("/C {line}")).1
}

/// What these lines print as a batch file on A:, without echo.
fn batch(dos: &Fake, lines: &[&str]) -> String {
    let text = format!("@ECHO OFF\r\n{}\r\n", lines.join("\r\n"));
    let file = dos::File::open(dos, b"A:\\TEST.BAT", dos::Open::Create).unwrap();
    file.write_all(text.as_bytes()).unwrap();
    drop(file);
    run(dos, "A:\\TEST")
}

fn exits(code: u8) -> Exit {
    Exit { code, ending: Ending::Normal }
}

/// A DOS with three programs in C:\BIN, which is the path. ARGS prints its tail in brackets, UP
/// copies its input in capitals, and CODE exits with the number that it is given.
fn with_programs() -> Fake {
    Fake::new()
        .with_variable("PATH", "C:\\BIN")
        .with_program("BIN\\ARGS.COM", |dos, tail| {
            dos.write(Handle::STDOUT, &[b"[", tail, b"]\r\n"].concat()).unwrap();
            exits(0)
        })
        .with_program("BIN\\UP.EXE", |dos, _| {
            let mut text = [0; 4096];
            let count = dos.read(Handle::STDIN, &mut text).unwrap();
            dos.write(Handle::STDOUT, &text[..count].to_ascii_uppercase()).unwrap();
            exits(0)
        })
        .with_program("BIN\\CODE.COM", |_, tail| {
            exits(dos::fake::decode(tail).trim().parse().unwrap())
        })
}
