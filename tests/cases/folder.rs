//! Runs a case under `ferrodos run`, with a folder of the host as C:.

use crate::case::Case;
use crate::harness::assemble;
use libtest_mimic::Failed;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The topics in which the kind of drive matters.
const TOPICS: [&str; 4] = ["files.", "paths.", "find.", "lfn."];
const PORTS: [&str; 4] = ["-debugcon", "file:../debug", "-device", "isa-debug-exit,iobase=0xf4"];

pub fn suits(case: &Case) -> bool {
    case.is_for("folder") && TOPICS.iter().any(|topic| case.name.starts_with(topic))
}

pub fn run(case: &Case) -> Result<(), Failed> {
    let top = tempfile::tempdir()?;
    let [system, drive] = ["system", "drive"].map(|name| top.path().join(name));
    fs::create_dir(&drive)?;
    let setup = crate::prepare(case, |on_system, path, contents| {
        put(&if on_system { &system } else { &drive }.join(path.replace('\\', "/")), &contents);
    });
    put(&system.join("case.com"), &assemble(&setup.program.source()));
    put(&system.join("start.bat"), &crate::text::to_code_page(&setup.batch.join("\r\n")));

    let mut command = Command::new(crate::harness::ferrodos());
    command.current_dir(&drive).args(["run", "--timeout=120", "--drive=A=../system"]);
    command.args(PORTS.map(|argument| format!("--qemu={argument}")));
    command.args(setup.config.iter().map(|line| format!("--config={line}")));
    let output = command.arg("A:\\START.BAT").stdin(Stdio::null()).output()?;

    let mut faults = setup.program.differences(&fs::read(top.path().join("debug"))?);
    faults.extend(crate::disk_differences(case, |path| fs::read(find(&drive, path)?).ok()));
    let printed = String::from_utf8_lossy(&output.stderr);
    if faults.is_empty() { Ok(()) } else { Err(format!("{}\n{printed}", faults.join("\n")).into()) }
}

fn put(path: &Path, contents: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

/// The host's path for a DOS path, in whatever case it has.
fn find(folder: &Path, path: &str) -> Option<PathBuf> {
    path.split('\\').try_fold(folder.to_owned(), |folder, name| {
        let mut entries = folder.read_dir().ok()?.flatten();
        entries.find(|entry| entry.file_name().eq_ignore_ascii_case(name)).map(|entry| entry.path())
    })
}
