//! Every signal that can be caught undoes a command that writes.

use crate::signal::with_default_signals;
use crate::tools::tool;
use crate::user::{User, assert_fails, pattern};
use rustix::process::{Pid, Signal, kill_process};
use std::fs::{self, File};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const SIGNALS: [Signal; 10] = [
    Signal::HUP,
    Signal::INT,
    Signal::QUIT,
    Signal::TERM,
    Signal::USR1,
    Signal::USR2,
    Signal::ALARM,
    Signal::XCPU,
    Signal::ABORT,
    Signal::SEGV,
];

/// With a file `OLD` in a huge image, and in `in` its replacement and more than is ever copied.
fn with_endless_work() -> User {
    let user = User::with_new(64 << 30, &["--unpartitioned"]);
    user.write("old", "old");
    user.ok("put", &["old"]);
    user.write("in/old", "new");
    for number in 0..15 {
        File::create(user.path(&format!("in/z{number}")))
            .unwrap()
            .set_len(u32::MAX.into())
            .unwrap();
    }
    user
}

fn start(command: &mut Command, has_begun: impl Fn() -> bool) -> Child {
    let mut child = with_default_signals(command).stderr(Stdio::piped()).spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(60);
    while !has_begun() {
        assert!(child.try_wait().unwrap().is_none() && Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

#[track_caller]
fn interrupt(child: Child, signals: &[Signal]) {
    signals.iter().for_each(|&signal| kill_process(Pid::from_child(&child), signal).unwrap());
    let output = child.wait_with_output().unwrap();
    let is_undone = output.status.code() == Some(1) && output.stderr.ends_with(b"interrupted\n");
    assert!(is_undone, "{signals:?}: {output:?}");
}

fn start_of_fat(user: &User) -> Vec<u8> {
    user.disk.bytes(0, 1 << 16)
}

#[test]
fn put_is_undone_by_each_signal_and_by_several() {
    let user = with_endless_work();
    let before = start_of_fat(&user);
    for signals in SIGNALS.chunks(1).chain([&SIGNALS[..4]]) {
        let put = &mut user.command("put", &["in/.", "--force"]);
        interrupt(start(put, || start_of_fat(&user) != before), signals);
        assert!(start_of_fat(&user) == before);
        assert_eq!(user.ok("cat", &["*"]), "old");
    }
}

#[test]
fn new_leaves_the_old_image_and_no_draft() {
    let user = with_endless_work();
    for signal in SIGNALS {
        let mut new = user.bare_command();
        new.args(["new", "old", "--size", "64G", "--from", "in", "--force"]);
        interrupt(start(&mut new, || user.names("").len() > 2), &[signal]);
        assert_eq!(user.names(""), ["in", "old"]);
        assert_eq!(user.read("old"), b"old");
    }
}

#[test]
fn get_leaves_the_folder_as_it_was() {
    let user = User::with_new(2 << 30, &["--unpartitioned"]);
    ["in/a", "in/b/c", "out/a"].into_iter().for_each(|name| user.write(name, name));
    File::create(user.path("in/z")).unwrap().set_len(1 << 30).unwrap();
    user.ok("put", &["in/."]);
    for signal in SIGNALS {
        let get = &mut user.command("get", &["/", "out", "--force"]);
        interrupt(start(get, || user.path("out/b").exists()), &[signal]);
        assert_eq!(user.names("out"), ["a"]);
        assert_eq!(user.read("out/a"), b"out/a");
    }
}

#[test]
fn a_put_under_nohup_survives_a_hang_up() {
    let user = User::with_new(2 << 30, &["--unpartitioned"]);
    File::create(user.path("large")).unwrap().set_len(1 << 30).unwrap();
    let mut put = user.through(tool("nohup"), "put", &["large"]);
    let blank = user.disk.bytes(0, 8 << 20);
    let mut put = start(put.stdout(Stdio::null()), || user.disk.bytes(0, 8 << 20) != blank);
    kill_process(Pid::from_child(&put), Signal::HUP).unwrap();
    assert!(put.wait().unwrap().success());
    assert_eq!(user.json("ls", &[])[0]["size"], 1 << 30);
}

/// The limit on the size of files stands in for a full disk. It also sends SIGXFSZ.
#[test]
fn a_host_that_takes_no_more_costs_no_file() {
    let user = User::with_floppy();
    user.disk.file("A", "new").file("B", pattern(300_000));
    let limited = |verb, arguments| {
        let mut shell = tool("sh");
        shell.args(["-c", r#"ulimit -f 200 && exec "$@""#, "sh"]);
        assert_fails(&mut user.through(shell, verb, arguments), "File too large");
    };
    ["A", "B"].into_iter().for_each(|name| user.write(name, "old"));
    fs::hard_link(user.path("A"), user.path("twin")).unwrap();
    limited("get", &["/", "--force"]);
    assert_eq!(user.names(""), ["A", "B", "twin"]);
    assert_eq!([user.read("A"), user.read("B")], [b"old"; 2]);

    let before = user.image_bytes();
    user.write("B", vec![7; 300_000]);
    limited("put", &["A", "B", "/", "--force"]);
    assert!(user.image_bytes() == before);
}
