//! QEMU as a child process that never outlives this one.

use super::hardware::{CommandLine, scratch_file};
use super::{Display, Plan};
use anyhow::{Context, Result};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{Pid, Signal, kill_process};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// Reads a process id, and ends that process unless a second line comes. Its input closes when
/// this process dies, even by SIGKILL.
const GUARDIAN: &str = r#"read -r qemu && { read -r all_is_well || kill "$qemu"; }"#;

/// How long QEMU gets to close its files and put the terminal back.
const GRACE: Duration = Duration::from_secs(5);

pub struct Process {
    qemu: Child,
    guardian: Child,
    complaints: File,
}

impl Process {
    pub fn start(plan: &Plan, line: CommandLine) -> Result<Self> {
        let complaints = scratch_file()?;
        let mut command = Command::new(&plan.qemu.0);
        command.args(line.arguments).stderr(complaints.try_clone().context("cannot share a file")?);
        if plan.display != Display::Terminal {
            // In a group of its own, QEMU is spared the Ctrl-C that is meant for this process.
            command.stdin(Stdio::null()).process_group(0);
            command.stdout(complaints.try_clone().context("cannot share a file")?);
        }
        let mut guardian = Command::new("/bin/sh");
        guardian.args(["-c", GUARDIAN]).env_clear().process_group(0);
        guardian.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let guardian = guardian.spawn().context("/bin/sh")?;
        let to_guardian =
            guardian.stdin.as_ref().map(|pipe| rustix::io::fcntl_dupfd_cloexec(pipe, 3));
        let mut to_guardian =
            to_guardian.transpose().context("cannot share a pipe")?.map(File::from);
        let before_exec = move || -> io::Result<()> {
            line.inherited.iter().try_for_each(|file| fcntl_setfd(file, FdFlags::empty()))?;
            to_guardian.iter_mut().try_for_each(|pipe| writeln!(pipe, "{}", std::process::id()))
        };
        // SAFETY: the closure only makes system calls; it takes no lock and allocates nothing.
        let qemu = unsafe { command.pre_exec(before_exec) }.spawn();
        drop(command);
        match qemu {
            Ok(qemu) => Ok(Self { qemu, guardian, complaints }),
            Err(error) => {
                dismiss(&mut { guardian });
                Err(error).with_context(|| plan.qemu.0.display().to_string())
            }
        }
    }

    /// Ends QEMU if it still runs, and says how it ended.
    pub fn stop(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.qemu.try_wait()? {
            return Ok(status);
        }
        kill_process(Pid::from_child(&self.qemu), Signal::TERM)?;
        let start = Instant::now();
        while self.qemu.try_wait()?.is_none() && start.elapsed() < GRACE {
            std::thread::sleep(Duration::from_micros(200) + start.elapsed() / 8);
        }
        self.qemu.kill()?;
        self.qemu.wait()
    }

    /// What QEMU has printed, but for its warnings.
    pub fn complaints(&mut self) -> String {
        let mut bytes = Vec::new();
        let _ = self.complaints.rewind().and_then(|()| self.complaints.read_to_end(&mut bytes));
        let text = String::from_utf8_lossy(&bytes);
        text.lines().filter(|line| !line.contains("warning:")).collect::<Vec<_>>().join("; ")
    }
}

/// If the guardian cannot be told, it is gone already.
fn dismiss(guardian: &mut Child) {
    let _ = guardian.stdin.take().map(|mut pipe| pipe.write_all(b"\n"));
    let _ = guardian.wait();
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.stop().is_ok() {
            dismiss(&mut self.guardian);
        }
    }
}
