//! FDISK, FORMAT, SYS, CHKDSK and LABEL, judged by what they leave on the disks.

mod chkdsk;
mod fdisk;
mod format;
mod install;
mod label;
mod sys;

use crate::harness::{Disk, PcSetup};

/// The exit codes that the five programs have, from the lowest.
const EXIT_CODES: &str = "0 1 2 3 4 5 255";

/// What one command printed, on standard output and standard error, and its exit code.
#[derive(Debug)]
struct Outcome {
    text: String,
    code: u8,
}

impl Outcome {
    /// Runs of blanks count as one.
    #[track_caller]
    fn assert(&self, code: u8, phrases: &[&str]) {
        let squeezed = self.text.split_whitespace().collect::<Vec<_>>().join(" ");
        for phrase in phrases {
            assert!(squeezed.contains(phrase), "{phrase:?} is not in:\n{}", self.text);
        }
        assert_eq!(self.code, code, "{}", self.text);
    }
}

/// Boots the system floppy, with the disks that `attach` adds, and runs each command with its
/// answers as standard input.
#[track_caller]
fn run<const N: usize>(
    attach: impl FnOnce(PcSetup) -> PcSetup,
    commands: [(&str, &str); N],
) -> [Outcome; N] {
    let system = Disk::system();
    system.lines("CONFIG.SYS", &["CONSOLE=SERIAL"]);
    let mut lines = vec!["ECHO ===".to_owned()];
    for (number, (command, answers)) in commands.iter().enumerate() {
        system.file(&format!("IN\\{number}"), answers.replace('\n', "\r\n"));
        lines.push(format!("{command} < A:\\IN\\{number}"));
        lines.push(format!("FOR %%C IN ({EXIT_CODES}) DO IF ERRORLEVEL %%C SET CODE=%%C"));
        lines.push("ECHO ~%CODE%===".to_owned());
    }
    let lines: Vec<_> = lines.iter().map(String::as_str).collect();
    let serial = attach(PcSetup::boot(&system)).run(&lines).serial();
    let mut outcomes = serial.split("===").skip(1).map(|part| part.rsplit_once('~').unwrap());
    commands.map(|_| {
        let (text, code) = outcomes.next().unwrap();
        Outcome { text: text.into(), code: code.parse().unwrap() }
    })
}

/// The disk boots, and its shell runs a batch file.
#[track_caller]
fn assert_boots(disk: &Disk) {
    PcSetup::boot(disk).run(&["ECHO up> UP.TXT"]);
    assert_eq!(disk.text("UP.TXT"), "up\r\n");
    disk.assert_clean();
}

fn label_of(disk: &Disk) -> String {
    let answer = disk.mtools("mlabel", &["-s", "::"]);
    answer.split_once(" is ").map_or("", |(_, label)| label.trim()).to_owned()
}

fn contents(disk: &Disk) -> Vec<u8> {
    std::fs::read(disk.path()).unwrap()
}
