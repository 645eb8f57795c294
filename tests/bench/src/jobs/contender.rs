//! What a job runs on, and the processor time that a run causes.

use crate::tools::{PATIENCE, command, run};
use anyhow::Result;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const DOSBOXES: [&str; 2] = ["dosbox-x", "dosbox"];

/// The fastest settings: no sound, no waits that imitate a disk, and few pictures of the screen.
const DOSBOX_SETTINGS: &str = "\
[sdl]\noutput=surface\nwaitonerror=false
[dosbox]\nmemsize=63\nstartbanner=false\nfastbioslogo=true\nquit warning=false
[render]\nframeskip=10\nscaler=none
[cpu]\ncore=dynamic\ncycles=max
[mixer]\nnosound=true
[midi]\nmpu401=none\nmididevice=none
[sblaster]\nsbtype=none\noplmode=none
[speaker]\npcspeaker=false
[dos]\nhard drive data rate limit=0\nfloppy drive data rate limit=0
";

pub enum Contender {
    /// The command, and more arguments for its `run`.
    Ferrodos(PathBuf, Vec<String>),
    DosBox(&'static str),
}

impl Contender {
    pub fn dosboxes_on_path() -> impl Iterator<Item = Self> {
        let path = env::var_os("PATH").unwrap_or_default();
        let is_there = move |name: &&str| env::split_paths(&path).any(|it| it.join(name).is_file());
        DOSBOXES.into_iter().filter(is_there).map(Self::DosBox)
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Ferrodos(..) => "ferrodos",
            Self::DosBox(name) => name,
        }
    }

    /// Runs a batch file with `drive` as C:, and returns the processor's seconds. `home` is for
    /// the contender's own files.
    pub fn run(&self, batch: &str, drive: &Path, home: &Path) -> Result<f64> {
        let mut command = match self {
            Self::Ferrodos(program, more) => {
                let mut own = command(program, &["run", "--accel", "tcg", "--timeout", PATIENCE]);
                own.args(more).arg(batch);
                own
            }
            Self::DosBox(name) => dosbox(name, batch, home)?,
        };
        let before = children_seconds()?;
        run(command.current_dir(drive))?;
        Ok(children_seconds()? - before)
    }
}

fn dosbox(name: &str, batch: &str, home: &Path) -> Result<Command> {
    let settings = home.join("dosbox.conf");
    let start = format!("[autoexec]\nMOUNT C .\nC:\nCALL {batch}\nEXIT\n");
    fs::write(&settings, DOSBOX_SETTINGS.to_owned() + &start)?;
    let mut dosbox = command("timeout", &["--signal=KILL", PATIENCE, name, "-conf"]);
    dosbox.arg(settings).env("HOME", home).env_remove("XDG_CONFIG_HOME");
    dosbox.env("SDL_VIDEODRIVER", "dummy").env("SDL_AUDIODRIVER", "dummy");
    Ok(dosbox)
}

/// The user and system time of all descendants so far. One that its parent has left behind is
/// waited for, where the host lets us adopt it.
fn children_seconds() -> Result<f64> {
    #[cfg(target_os = "linux")]
    nix::sys::prctl::set_child_subreaper(true)?;
    while nix::sys::wait::wait().is_ok() {}
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}
