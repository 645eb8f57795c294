//! Running other programs.

use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Only a hang takes this many seconds.
pub const PATIENCE: &str = "600";

/// `out 0F4h, al`, which ends the QEMU of [`qemu`] with this status.
pub const POWER_OFF: [u8; 4] = [0xB0, 0x00, 0xE6, 0xF4];
pub const POWERED_OFF: i32 = 1;

pub fn command(program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).env("MTOOLS_SKIP_CHECK", "1").stdin(Stdio::null());
    command
}

/// A PC with software emulation and no display.
pub fn qemu() -> Command {
    let mut qemu = command("timeout", &[PATIENCE, "qemu-system-i386", "-accel", "tcg", "-m", "64"]);
    qemu.args(["-display", "none", "-nic", "none", "-no-reboot"]);
    qemu.args(["-device", "isa-debug-exit,iobase=0xf4,iosize=1"]);
    qemu
}

/// Runs a command that has to end with this status, and returns how long it took.
pub fn time(command: &mut Command, status: i32) -> Result<Duration> {
    let start = Instant::now();
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.code() == Some(status), "{command:?}: {}\n{complaint}", output.status);
    Ok(start.elapsed())
}

pub fn run(command: &mut Command) -> Result<()> {
    time(command, 0).map(drop)
}
