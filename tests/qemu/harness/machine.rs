//! A running QEMU: typing at it, waiting for it and looking at it.

use super::disk::decode;
use super::tools::{must, tool};
use super::{Disk, keys};
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(90);
const POLL: Duration = Duration::from_millis(25);
/// A write to this port says that the batch file has run to its end.
pub(super) const END_PORT: u8 = 0xF5;
const COLUMNS: usize = 80;
const ROWS: usize = 25;

const USUAL_ARGUMENTS: &str = "-accel tcg -m 64 -display none -nic none -qmp stdio \
    -action reboot=shutdown,shutdown=pause -debugcon file:debug \
    -serial pipe:com1 \
    -device isa-debug-exit,iobase=0xf4,iosize=1 -chardev file,id=end,path=end";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The lines given to the [`super::PcSetup`] have all run.
    Finished,
    /// A program wrote this to port F4h. QEMU is gone, and the screen with it.
    Exited(u8),
    PoweredOff,
    /// By a restart or by a triple fault.
    Reset,
}

/// Dropping it cuts the power.
pub struct Machine {
    process: RefCell<Child>,
    replies: RefCell<BufReader<ChildStdout>>,
    /// What QEMU's events have said of the end.
    stopped: Cell<Option<Ending>>,
    com1: File,
    /// How much of the serial output [`Self::wait_for_serial`] has passed.
    serial_seen: Cell<usize>,
    folder: TempDir,
    _disks: Vec<Disk>,
}

impl Machine {
    pub(super) fn start(arguments: &[String], disks: Vec<Disk>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        // QEMU reads COM1's input from the first of these, and writes its output to the second.
        let [input, output] = ["com1.in", "com1.out"].map(|name| folder.path().join(name));
        must(tool("mkfifo").arg(&input), b"");
        File::create(output).unwrap();
        let com1 = File::options().read(true).write(true).open(input).unwrap();
        let mut qemu = Command::new("qemu-system-i386");
        qemu.current_dir(&folder).args(USUAL_ARGUMENTS.split_whitespace());
        qemu.args(["-device", &format!("isa-debugcon,iobase={END_PORT},chardev=end")]);
        qemu.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = qemu.spawn().expect("qemu-system-i386 does not start");
        let mut replies = BufReader::new(process.stdout.take().unwrap());
        assert_ne!(replies.read_line(&mut String::new()).unwrap(), 0, "{qemu:?} failed");
        let machine = Self {
            process: process.into(),
            replies: replies.into(),
            stopped: None.into(),
            com1,
            serial_seen: 0.into(),
            folder,
            _disks: disks,
        };
        machine.request("qmp_capabilities", json!({}));
        machine
    }

    /// One exchange in QEMU's machine protocol. Nothing if QEMU has gone.
    fn request(&self, command: &str, arguments: Value) -> Option<Value> {
        let request = json!({ "execute": command, "arguments": arguments }).to_string();
        writeln!(self.process.borrow_mut().stdin.as_mut()?, "{request}").ok()?;
        for line in self.replies.borrow_mut().by_ref().lines().map_while(Result::ok) {
            let message: Value = serde_json::from_str(&line).ok()?;
            match (message["event"].as_str(), message["data"]["reason"].as_str()) {
                (None, _) => return Some(message),
                (_, Some("guest-shutdown")) => self.stopped.set(Some(Ending::PoweredOff)),
                (Some("SHUTDOWN"), Some("guest-reset")) => self.stopped.set(Some(Ending::Reset)),
                _ => {}
            }
        }
        None
    }

    /// Gives QEMU's monitor a command, such as `change floppy0 PATH raw`. Returns what it prints.
    pub fn monitor(&self, command: &str) -> Option<String> {
        let reply = self.request("human-monitor-command", json!({ "command-line": command }))?;
        Some(reply["return"].as_str().map_or_else(|| reply.to_string(), Into::into))
    }

    /// The guest's physical memory, or nothing at all if QEMU has gone.
    pub fn memory(&self, address: u32, size: usize) -> Vec<u8> {
        let reply = self.monitor(&format!("pmemsave {address} {size} \"memory\""));
        reply.map_or(Vec::new(), |_| self.log("memory"))
    }

    /// The text screen's rows, without their trailing blanks.
    pub fn screen(&self) -> String {
        let cells = self.memory(0xB_8000, 2 * COLUMNS * ROWS);
        let text: Vec<u8> = cells.iter().step_by(2).map(|&byte| byte.max(b' ')).collect();
        text.chunks(COLUMNS).map(|row| decode(row).trim_end().to_owned() + "\n").collect()
    }

    /// All that was sent to COM1, read in code page 437.
    pub fn serial(&self) -> String {
        decode(&self.log("com1.out"))
    }

    /// All that was written to port E9h, read in code page 437.
    pub fn debug(&self) -> String {
        decode(&self.log("debug"))
    }

    fn log(&self, name: &str) -> Vec<u8> {
        fs::read(self.folder.path().join(name)).unwrap_or_default()
    }

    pub fn send_serial(&self, bytes: impl AsRef<[u8]>) -> &Self {
        (&self.com1).write_all(bytes.as_ref()).unwrap();
        self
    }

    /// Types on the keyboard. The BIOS holds only 15 keys, so wait for the prompt first.
    pub fn type_keys(&self, text: &str) -> &Self {
        text.chars().fold(self, |machine, character| machine.press(&keys::chord(character)))
    }

    /// Presses keys together, by QEMU's names: `f1`, `up`, `ctrl-c`.
    pub fn press(&self, chord: &str) -> &Self {
        const BIOS_BUFFER: u32 = 0x41A;
        self.wait_until("room for a key", || match self.memory(BIOS_BUFFER, 4)[..] {
            [head, _, tail, _] => tail.wrapping_sub(head) % 32 < 16,
            _ => false,
        });
        self.monitor(&format!("sendkey {chord} 1"));
        thread::sleep(Duration::from_millis(8));
        self
    }

    #[track_caller]
    pub fn wait_for_screen(&self, text: &str) -> &Self {
        self.wait_until(&format!("{text:?} on the screen"), || self.screen().contains(text))
    }

    /// Waits for text after that of the last such wait. Returns what came in between.
    #[track_caller]
    pub fn wait_for_serial(&self, text: &str) -> String {
        let news = || self.serial().split_off(self.serial_seen.get());
        self.wait_until(&format!("{text:?} on the serial port"), || news().contains(text));
        let between = news().split_once(text).unwrap().0.to_owned();
        self.serial_seen.set(self.serial_seen.get() + between.len() + text.len());
        between
    }

    /// Fails at once if the machine ends without the condition being met.
    #[track_caller]
    pub fn wait_until(&self, what: &str, is_met: impl Fn() -> bool) -> &Self {
        let start = Instant::now();
        loop {
            let ending = self.ending();
            if is_met() {
                return self;
            }
            assert_eq!(ending, None, "the machine ended before {what}");
            let has_failed = self.serial().contains("Ferrodos bug");
            assert!(!has_failed && start.elapsed() < PATIENCE, "gave up waiting for {what}");
            thread::sleep(POLL);
        }
    }

    /// Waits for the end.
    #[track_caller]
    pub fn finish(&self) -> Ending {
        self.wait_until("the end", || self.ending().is_some()).ending().unwrap()
    }

    fn ending(&self) -> Option<Ending> {
        if self.request("query-status", json!({})).is_none() {
            // The exit port makes the status twice the byte, plus one.
            let status = self.process.borrow_mut().wait().unwrap();
            return Some(Ending::Exited((status.code().expect("QEMU crashed") >> 1) as u8));
        }
        if self.log("end").is_empty() { self.stopped.get() } else { Some(Ending::Finished) }
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        if thread::panicking() {
            let (screen, serial, debug) = (self.screen(), self.serial(), self.debug());
            eprintln!(
                "--- screen\n{}\n--- serial\n{serial}\n--- debug\n{debug}",
                screen.trim_end()
            );
        }
        let process = self.process.get_mut();
        let _ = process.kill().and_then(|()| process.wait());
    }
}
