//! Runs and sessions on a terminal.

use crate::folder::{Folder, expect};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};
use std::fs::File;
use std::io::Write;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};

/// A command that has a terminal of its own.
struct Terminal {
    master: File,
    child: Child,
}

impl Terminal {
    fn start(mut command: Command, rows: u16) -> Self {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        tcsetwinsize(&master, Winsize { ws_row: rows, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 })
            .unwrap();
        let (name, flags) =
            (ptsname(&master, []).unwrap(), OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC);
        let slave = || rustix::fs::open(&name, flags, Mode::empty()).unwrap();
        command.env("TERM", "vt100").stdin(slave()).stdout(slave()).stderr(slave());
        let adopt = || {
            rustix::process::setsid()?;
            Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
        };
        // SAFETY: the closure only makes system calls.
        let child = unsafe { command.pre_exec(adopt) }.spawn().unwrap();
        Self { master: master.into(), child }
    }

    fn is_cooked(&self) -> bool {
        tcgetattr(&self.master).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO)
    }

    /// Types once the command is listening.
    fn type_in(&mut self, text: &str) {
        while self.is_cooked() {
            assert_eq!(self.child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        self.master.write_all(text.as_bytes()).unwrap();
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        expect(&mut self.master, text)
    }

    /// Waits for the end, which must leave the terminal as it was.
    fn finish(mut self) -> ExitStatus {
        let status = self.child.wait().unwrap();
        assert!(self.is_cooked());
        status
    }
}

#[test]
fn text_is_converted_in_both_directions() {
    let folder = Folder::new().with("copy1.com").file("box", b"\xC9\xCD\xBB.");
    let mut terminal = Terminal::start(folder.ferrodos("run", &["-c", "TYPE BOX"]), 24);
    assert_eq!(terminal.expect("."), "╔═╗.");
    assert!(terminal.finish().success());

    let mut terminal = Terminal::start(folder.ferrodos("run", &["-c", "COPY1 > TYPED"]), 24);
    terminal.type_in("süx\x7Fß\r\x04");
    terminal.expect("end");
    assert!(terminal.finish().success());
    assert_eq!(std::fs::read(folder.path("typed")).unwrap(), b"s\x81\xE1\r\n");
}

#[test]
fn what_is_typed_shows_on_the_terminal_and_not_in_redirected_output() {
    let folder = Folder::new().with("copy1.com");
    let mut command = folder.command("sh");
    command.args(["-c", r#""$FERRODOS" run -t 120 copy1.com > out"#]);
    let mut terminal = Terminal::start(command, 24);
    terminal.type_in("line\r\x1A\r");
    assert!(terminal.expect("end").starts_with("line"));
    assert!(terminal.finish().success());
    assert_eq!(folder.text("out"), "line\r\n");
}

#[test]
fn single_keys_arrive_without_enter() {
    let folder = Folder::new().asm("key.com", "mov ah,0; int 16h; mov al,ah; mov ah,4Ch; int 21h");
    let mut terminal = Terminal::start(folder.ferrodos("run", &["key.com"]), 24);
    terminal.type_in("\x1B[A");
    assert_eq!(terminal.finish().code(), Some(0x48));
}

#[test]
fn the_keys_of_flow_control_reach_the_program() {
    let folder = Folder::new().asm("key.com", "mov ah,0; int 16h; mov ah,4Ch; int 21h");
    for key in ["\x13", "\x11"] {
        let mut terminal = Terminal::start(folder.ferrodos("run", &["key.com"]), 24);
        terminal.type_in(key);
        assert_eq!(terminal.finish().code(), Some(key.as_bytes()[0].into()));
    }
}

#[test]
fn ctrl_c_ends_a_run() {
    let folder = Folder::new().with("copy1.com");
    let mut terminal = Terminal::start(folder.ferrodos("run", &["copy1.com"]), 24);
    terminal.type_in("\x03");
    assert_eq!(terminal.finish().signal(), Some(2));
}

#[test]
fn a_session_draws_the_screen_in_a_terminal_that_has_room_for_it() {
    let folder = Folder::new().asm("poke.com", "push 0B800h; pop es; mov byte [es:3000],'@'; ret");
    let mut terminal = Terminal::start(folder.ferrodos("boot", &[]), 25);
    terminal.expect("C:\\>");
    terminal.type_in("poke\r");
    terminal.expect("@");
    terminal.type_in("shutdown\r");
    assert!(terminal.finish().success());
}

#[test]
fn a_session_in_a_small_terminal_is_lines_of_text() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(folder.ferrodos("boot", &[]), 24);
    terminal.expect("C:\\>");
    terminal.type_in("dropped\x03");
    terminal.expect("^C");
    terminal.type_in("\x1D");
    assert!(terminal.finish().success());
}
