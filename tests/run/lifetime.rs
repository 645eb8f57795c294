//! However a run is cut short, nothing of it stays.

use crate::folder::{ENDLESS, Folder, expect};
use crate::signal::with_default_signals;
use crate::tools::ferrodos;
use rustix::process::{Pid, Signal, kill_process};
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::time::{Duration, Instant};

/// Whether a process has this on its command line.
fn is_running(folder: &Folder, mark: &str) -> bool {
    folder.shell("ps -A -ww -o args").printed().contains(mark)
}

#[test]
fn a_signal_leaves_no_qemu_and_no_temporary_file() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::KILL] {
        let folder = Folder::new().asm("endless.com", ENDLESS);
        let mark = folder.path("").display().to_string();
        let mut run = folder.ferrodos("run", &["-q", "-name", "-q", &mark, "endless.com"]);
        let mut child = with_default_signals(&mut run).spawn().unwrap();
        expect(child.stdout.as_mut().unwrap(), "ready");
        assert!(is_running(&folder, &mark) && folder.names("../tmp").is_empty());
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        let killed = Instant::now();
        while is_running(&folder, &mark) {
            assert!(signal == Signal::KILL && killed.elapsed() < Duration::from_secs(60));
            std::thread::sleep(Duration::from_millis(20));
        }
        assert_eq!((folder.names("../tmp").len(), folder.names("").len()), (0, 1));
    }
}

#[test]
fn a_run_under_nohup_survives_a_hang_up() {
    let folder = Folder::new().with("copy1.com");
    let mut command = folder.command("nohup");
    let mut child =
        command.args([&ferrodos(), "run", "--timeout=120", "copy1.com"]).spawn().unwrap();
    for _ in 0..2 {
        child.stdin.as_mut().unwrap().write_all(b"ready\n").unwrap();
        expect(child.stdout.as_mut().unwrap(), "ready\n");
        kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new()
        .asm("yes.com", "more: mov ah,9; mov dx,text; int 21h; jmp more; text: db 'ready$'");
    let mut child = folder.start(&["yes.com"]);
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.signal(), output.stderr.len()), (Some(Signal::PIPE.as_raw()), 0));
}
