//! Finding QEMU, and what it can show the screen on.

use anyhow::{Result, anyhow, bail};
use std::env;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const NAMES: [&str; 2] = ["qemu-system-i386", "qemu-system-x86_64"];
/// Names another QEMU than the one on PATH.
const OVERRIDE: &str = "FERRODOS_QEMU";
const WINDOWS: [&str; 3] = ["cocoa", "gtk", "sdl"];

/// For each package manager, the command that installs QEMU, and the package with its windows.
const INSTALLERS: [(&str, &str, &str); 7] = [
    ("/usr/bin/apt-get", "sudo apt-get install qemu-system-x86", "qemu-system-gui"),
    ("/usr/bin/dnf", "sudo dnf install qemu-system-x86", "qemu-ui-gtk"),
    ("/usr/bin/pacman", "sudo pacman -S qemu-system-x86", "qemu-ui-gtk"),
    ("/usr/bin/zypper", "sudo zypper install qemu-x86", "qemu-ui-gtk"),
    ("/sbin/apk", "sudo apk add qemu-system-i386", "qemu-ui-gtk"),
    ("/usr/sbin/pkg", "sudo pkg install qemu", ""),
    ("", "brew install qemu", ""),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Display {
    None,
    /// The text screen, drawn in the terminal.
    Terminal,
    /// By the name of QEMU's back end.
    Window(&'static str),
}

pub struct Qemu(pub PathBuf);

/// The command that installs QEMU on this host.
fn installer(with_windows: bool) -> String {
    let [known @ .., fallback] = INSTALLERS;
    let found = known.into_iter().find(|(tool, ..)| Path::new(tool).exists());
    let (_, command, windows) = found.unwrap_or(fallback);
    format!("{command} {}", if with_windows { windows } else { "" }).trim_end().into()
}

fn has_desktop() -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_local_mac = cfg!(target_os = "macos") && !is_set("SSH_CONNECTION");
    is_local_mac || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

impl Qemu {
    pub fn find() -> Result<Self> {
        let path = env::var_os("PATH").unwrap_or_default();
        let in_path =
            |name| env::split_paths(&path).map(|dir| dir.join(name)).find(|it| it.is_file());
        let found = env::var_os(OVERRIDE)
            .map(PathBuf::from)
            .or_else(|| NAMES.into_iter().find_map(in_path));
        found.map(Self).ok_or_else(|| {
            let command = installer(false);
            anyhow!("{} is missing; install QEMU with: {command}", NAMES[0])
        })
    }

    /// The first of these kinds of display that QEMU has.
    fn first_display(&self, wanted: &[&'static str]) -> Option<&'static str> {
        let help =
            Command::new(&self.0).args(["-display", "help"]).stdin(Stdio::null()).output().ok()?;
        let help = String::from_utf8_lossy(&help.stdout);
        wanted.iter().copied().find(|name| help.lines().any(|line| line.trim() == *name))
    }

    /// The files that it would take the PC's firmware from, whether they exist or not.
    pub fn firmware(&self) -> Option<Vec<PathBuf>> {
        const FILES: [&str; 3] = ["bios-256k.bin", "vgabios-stdvga.bin", "kvmvapic.bin"];
        let help = Command::new(&self.0).args(["-L", "help"]).stdin(Stdio::null()).output().ok()?;
        let folders = String::from_utf8(help.stdout).ok()?;
        Some(folders.lines().flat_map(|it| FILES.map(|file| Path::new(it).join(file))).collect())
    }

    pub fn window(&self) -> Result<Display> {
        if !has_desktop() {
            bail!("there is no display for a window: DISPLAY is not set");
        }
        self.first_display(&WINDOWS).map(Display::Window).ok_or_else(|| {
            let command = installer(true);
            anyhow!("this QEMU has no windows; add them with: {command}")
        })
    }

    pub fn terminal(&self) -> Option<Display> {
        self.first_display(&["curses"]).map(|_| Display::Terminal)
    }

    /// The sound system to play through. Without a desktop there is nobody to hear it.
    pub fn audio(&self) -> &'static str {
        let systems = ["coreaudio", "pipewire", "pa", "sdl", "alsa"];
        let mut working = systems.into_iter().filter(|system| self.plays_through(system));
        has_desktop().then(|| working.next()).flatten().unwrap_or("none")
    }

    /// QEMU lists sound systems that do not run on the host too, and then refuses to start.
    fn plays_through(&self, system: &str) -> bool {
        let mut trial = Command::new(&self.0);
        trial
            .args("-nodefaults -S -display none -monitor stdio -device sb16,audiodev=a".split(' '));
        trial.args(["-audiodev", &format!("{system},id=a")]);
        let trial = trial.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        trial.is_ok_and(|mut trial| {
            let mut monitor = trial.stdin.take();
            // If it cannot be told to quit, it has failed already.
            let _ = monitor.as_mut().map(|monitor| monitor.write_all(b"quit\n"));
            trial.wait().is_ok_and(|status| status.success())
        })
    }
}
