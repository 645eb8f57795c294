//! The host's programs that the tests rely on.

use std::io::Write;
use std::process::{Command, Output, Stdio};
use std::{env, fs};

/// Debian keeps mkfs.fat and its like off an ordinary user's path.
pub fn tool(name: &str) -> Command {
    let mut command = Command::new(name);
    command.env("PATH", env::var("PATH").unwrap_or_default() + ":/usr/sbin:/sbin");
    command.env("MTOOLS_SKIP_CHECK", "1").env("LC_ALL", "C.UTF-8");
    command
}

/// The command under test. Another user is given a copy of it.
pub fn ferrodos() -> String {
    env::var("FERRODOS_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_ferrodos").into())
}

/// Runs the command, whose input is short.
pub fn attempt(command: &mut Command, input: &[u8]) -> Output {
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

/// Runs a command that has to work, and returns what it prints.
#[track_caller]
pub fn must(command: &mut Command, input: &[u8]) -> String {
    let output = attempt(command, input);
    let [printed, complaint] = [&output.stdout, &output.stderr].map(|s| String::from_utf8_lossy(s));
    assert!(output.status.success(), "{command:?} failed:\n{printed}{complaint}");
    printed.into()
}

/// Assembles a flat binary with nasm. `%include` starts from `tests/qemu`.
#[track_caller]
pub fn assemble(source: &str) -> Vec<u8> {
    let includes = concat!("-I", env!("CARGO_MANIFEST_DIR"), "/tests/qemu/");
    translate(tool("nasm").args(["-f", "bin", includes]), "in.asm", source)
}

/// Compiles a .COM program with bcc.
#[track_caller]
pub fn compile_c(source: &str) -> Vec<u8> {
    translate(tool("bcc").args(["-Md", "-ansi"]), "in.c", source)
}

#[track_caller]
fn translate(translator: &mut Command, file: &str, source: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file), source).unwrap();
    must(translator.current_dir(&folder).args(["-o", "out.com", file]), b"");
    fs::read(folder.path().join("out.com")).unwrap()
}
