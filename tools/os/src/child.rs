//! A child process that never outlives this one, even if this one is ended by SIGKILL.

use crate::Handed;
use rustix::io::{FdFlags, fcntl_dupfd_cloexec, fcntl_setfd};
use rustix::process::{Pid, Signal, getpid, getppid, kill_process};
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// Reads a process id, and ends that process unless a second line comes. Its input closes when
/// this process dies.
const GUARDIAN: &str = r#"read -r child && { read -r all_is_well || kill "$child"; }"#;

/// How long the child gets to close its files and put the terminal back.
const GRACE: Duration = Duration::from_secs(5);

/// Dropping it stops it. It must be dropped before the thread that started it ends.
pub struct Dependant {
    child: Child,
    guardian: Option<Child>,
}

impl Dependant {
    /// A child that does not use the terminal is spared the Ctrl-C that is meant for this process.
    pub fn start(
        mut command: Command,
        files: Vec<Handed>,
        uses_terminal: bool,
    ) -> io::Result<Self> {
        if !uses_terminal {
            command.process_group(0);
        }
        let is_tied = can_be_tied(command.get_program().as_ref());
        let mut guardian = (!is_tied).then(start_guardian).transpose()?;
        let pipe = guardian.as_ref().and_then(|guardian| guardian.stdin.as_ref());
        let mut pipe = pipe.map(|pipe| fcntl_dupfd_cloexec(pipe, 3).map(File::from)).transpose()?;
        let parent = getpid();
        let before_exec = move || -> io::Result<()> {
            files.iter().try_for_each(|file| fcntl_setfd(&file.0, FdFlags::empty()))?;
            match &mut pipe {
                Some(pipe) => writeln!(pipe, "{}", std::process::id()),
                None => tie_to(parent),
            }
        };
        // SAFETY: the closure only makes system calls; it takes no lock and allocates nothing.
        let child = unsafe { command.pre_exec(before_exec) }.spawn();
        drop(command);
        let child = child.inspect_err(|_| guardian.iter_mut().for_each(dismiss))?;
        Ok(Self { child, guardian })
    }

    /// The program that it runs by now, where the host tells. It may have started as a script.
    pub fn program(&self) -> Option<std::path::PathBuf> {
        std::fs::read_link(format!("/proc/{}/exe", self.child.id())).ok()
    }

    /// Asks it to end if it still runs, and says how it ended.
    pub fn stop(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.child.try_wait()? {
            return Ok(status);
        }
        kill_process(Pid::from_child(&self.child), Signal::TERM)?;
        let start = Instant::now();
        while self.child.try_wait()?.is_none() && start.elapsed() < GRACE {
            std::thread::sleep(Duration::from_micros(200) + start.elapsed() / 8);
        }
        self.kill()
    }

    /// Ends it without letting it tidy up.
    pub fn kill(&mut self) -> io::Result<ExitStatus> {
        self.child.kill()?;
        self.child.wait()
    }
}

impl Drop for Dependant {
    fn drop(&mut self) {
        if self.stop().is_ok() {
            self.guardian.iter_mut().for_each(dismiss);
        }
    }
}

/// Has the GNU C library give a program one heap, in huge pages. That spares QEMU half of the page
/// faults of its start. Other libraries take no notice.
pub fn grow_heap_in_large_steps(command: &mut Command) {
    const VARIABLE: &str = "GLIBC_TUNABLES";
    const SETTINGS: [&str; 4] =
        ["hugetlb=1", "arena_max=1", "top_pad=0x1000000", "mmap_threshold=0x1000000"];
    if std::env::var_os(VARIABLE).is_none() {
        command.env(VARIABLE, SETTINGS.map(|setting| format!("glibc.malloc.{setting}")).join(":"));
    }
}

/// Linux ends a child with its parent, unless the child's program has privileges of its own.
fn can_be_tied(program: &Path) -> bool {
    const SETS_USER_OR_GROUP: u32 = 0o6000;
    #[cfg(target_os = "linux")]
    let is_plain = rustix::fs::getxattr(program, "security.capability", &mut [0; 0]).is_err();
    #[cfg(not(target_os = "linux"))]
    let is_plain = false;
    is_plain && program.metadata().is_ok_and(|file| file.mode() & SETS_USER_OR_GROUP == 0)
}

fn tie_to(parent: Pid) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(Signal::TERM))?;
    // The parent may have died before that.
    if getppid() == Some(parent) { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
}

fn start_guardian() -> io::Result<Child> {
    let mut guardian = Command::new("/bin/sh");
    guardian.args(["-c", GUARDIAN]).env_clear().process_group(0);
    guardian.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    guardian.spawn().map_err(|error| io::Error::other(format!("/bin/sh: {error}")))
}

/// If the guardian cannot be told, it is gone already.
fn dismiss(guardian: &mut Child) {
    let _ = guardian.stdin.take().map(|mut pipe| pipe.write_all(b"\n"));
    let _ = guardian.wait();
}
