//! QEMU as a child process, and what it complains of.

use super::hardware::{CommandLine, scratch_file};
use super::{Display, Plan};
use anyhow::{Context, Result};
use os::Dependant;
use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Command, Stdio};

pub struct Process {
    pub qemu: Dependant,
    complaints: File,
}

impl Process {
    pub fn start(plan: &Plan, line: CommandLine) -> Result<Self> {
        let complaints = scratch_file()?;
        let share = || complaints.try_clone().context("cannot share a file");
        let mut command = Command::new(&plan.qemu.0);
        command.args(line.arguments).stderr(share()?);
        if plan.display == Display::None {
            os::grow_heap_in_large_steps(&mut command);
        }
        let uses_terminal = plan.display == Display::Terminal;
        if !uses_terminal {
            command.stdin(Stdio::null()).stdout(share()?);
        }
        let qemu = Dependant::start(command, line.inherited, uses_terminal);
        Ok(Self { qemu: qemu.with_context(|| plan.qemu.0.display().to_string())?, complaints })
    }

    /// What QEMU has printed, but for its warnings.
    pub fn complaints(&mut self) -> String {
        let mut bytes = Vec::new();
        let _ = self.complaints.rewind().and_then(|()| self.complaints.read_to_end(&mut bytes));
        let text = String::from_utf8_lossy(&bytes);
        text.lines().filter(|line| !line.contains("warning:")).collect::<Vec<_>>().join("; ")
    }
}
