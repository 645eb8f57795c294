//! One run of `calls.asm`.

use crate::report::{BOOT, Report};
use crate::tools::{PATIENCE, POWER_OFF, POWERED_OFF, command, qemu, run};
use anyhow::{Context, Result, bail, ensure};
use rustix::process::{Pid, Signal, kill_process};
use std::io::Read;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;
use std::{fs, sync, thread};
use tempfile::TempDir;

/// A DOS that has not started the program by then has hung, as FreeDOS 1.3 often does.
const LONGEST_BOOT: Duration = Duration::from_secs(10);
const BATCH: &str =
    "@ECHO OFF\r\nC:\r\nA:\\CALLS\r\nIF ERRORLEVEL 1 REN REPORT.TXT FAILED.TXT\r\nA:\\OFF\r\n";

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub ferrodos: &'a Path,
    pub floppy: &'a Path,
    /// How often it may hang while it boots.
    pub hangs: u8,
    pub fat: &'a str,
    /// With 0, the program ends once it has timed the boot.
    pub scale: u8,
    pub counts_instructions: bool,
}

impl Trial<'_> {
    /// Boots a copy of the floppy beside a blank IDE disk, which has to be sound afterwards.
    pub fn on_disk(&self) -> Result<Report> {
        self.try_on_disk().with_context(|| self.floppy.display().to_string())
    }

    fn try_on_disk(&self) -> Result<Report> {
        let folder = self.workshop()?;
        let ferrodos =
            |arguments: &[&str]| run(command(self.ferrodos, arguments).current_dir(&folder));
        fs::write(folder.path().join("a.img"), fs::read(self.floppy)?)?;
        fs::write(folder.path().join("AUTOEXEC.BAT"), BATCH)?;
        fs::write(folder.path().join("OFF.COM"), POWER_OFF)?;
        for file in ["AUTOEXEC.BAT", "CALLS.COM", "OFF.COM"] {
            ferrodos(&["image", "put", "--force", "a.img", file])?;
        }
        let size = if self.fat == "16" { "100M" } else { "500M" };
        ferrodos(&["image", "new", "c.img", "--size", size, "--fat", self.fat])?;
        self.boot(folder.path())?;
        ferrodos(&["image", "check", "c.img"])?;
        ferrodos(&["image", "get", "c.img", "REPORT.TXT", "report.txt"])
            .context("a call failed")?;
        read_report(&folder)
    }

    fn boot(&self, folder: &Path) -> Result<()> {
        let mut pc = qemu();
        pc.args(["-boot", "a", "-drive", "file=a.img,format=raw,if=floppy"]);
        pc.args(["-drive", "file=c.img,format=raw,if=ide,cache=unsafe", "-debugcon", "stdio"]);
        if self.counts_instructions {
            pc.args(["-icount", "shift=0,sleep=off"]);
        }
        pc.current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::piped());
        for _ in 0..=self.hangs {
            let mut child = pc.spawn().context("cannot start QEMU")?;
            let mut debug_port = child.stdout.take().context("QEMU has no output")?;
            let (start, started) = sync::mpsc::channel();
            thread::spawn(move || start.send(debug_port.read(&mut [0])));
            let has_hung = started.recv_timeout(LONGEST_BOOT).is_err();
            if has_hung {
                // `timeout` hands this signal on to QEMU.
                kill_process(Pid::from_child(&child), Signal::TERM)?;
            }
            let ending = child.wait_with_output()?;
            if !has_hung {
                let (status, complaint) = (ending.status, String::from_utf8_lossy(&ending.stderr));
                ensure!(status.code() == Some(POWERED_OFF), "QEMU: {status}\n{complaint}");
                return Ok(());
            }
        }
        bail!("it has not run A:\\AUTOEXEC.BAT within {LONGEST_BOOT:?}")
    }

    /// Under `ferrodos run`, whose start is no boot.
    pub fn on_host_folder(&self) -> Result<Report> {
        let folder = self.workshop()?;
        let arguments = ["run", "--accel", "tcg", "--timeout", PATIENCE, "CALLS.COM"];
        run(command(self.ferrodos, &arguments).current_dir(&folder))?;
        let mut report = read_report(&folder)?;
        report.set(BOOT, None);
        Ok(report)
    }

    /// A folder with the program in it.
    fn workshop(&self) -> Result<TempDir> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("calls.asm"), include_str!("calls.asm"))?;
        let scale = format!("-DSCALE={}", self.scale);
        run(command("nasm", &[&scale, "-o", "CALLS.COM", "calls.asm"]).current_dir(&folder))?;
        Ok(folder)
    }
}

fn read_report(folder: &TempDir) -> Result<Report> {
    Report::parse(&fs::read_to_string(folder.path().join("report.txt"))?)
}
