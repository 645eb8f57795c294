//! `ferrodos boot`: an interactive session.

use crate::qemu::drives::HostDrives;
use crate::qemu::{Display, Options, Plan, Qemu, fits_a_screen};
use anyhow::Result;
use clap::ValueHint;
use hostlink::Task;
use std::path::PathBuf;

const EXAMPLES: &str =
    "The session has a window if there is a display, else the whole terminal if that has 80 by 25
characters, else plain lines of text. SHUTDOWN ends it.

Examples:
  ferrodos boot
  ferrodos boot --sound --drive D=$HOME/games
  ferrodos boot floppy.img --drive C=.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Command {
    /// A floppy or hard-disk image to start from. Without one, the current folder is C:
    #[arg(value_hint = ValueHint::FilePath)]
    image: Option<PathBuf>,

    /// Use the terminal even if there is a display
    #[arg(long, conflicts_with = "window")]
    terminal: bool,

    /// Use the standard streams as lines of text, with the terminal's own scrolling and pasting
    #[arg(long, conflicts_with_all = ["window", "terminal"])]
    plain: bool,

    #[command(flatten)]
    options: Options,
}

impl Command {
    fn display(&self, qemu: &Qemu) -> Result<Display> {
        if self.options.window {
            return qemu.window();
        }
        let window = || (!self.terminal).then(|| qemu.window().ok())?;
        let terminal = || fits_a_screen().then(|| qemu.terminal())?;
        Ok((!self.plain).then(|| window().or_else(terminal)).flatten().unwrap_or(Display::None))
    }
}

pub fn run(command: Command) -> Result<u8> {
    let mut drives = HostDrives::open(&command.options.drives)?;
    if command.image.is_none() {
        drives = drives.with_current_folder()?;
    }
    let qemu = Qemu::find()?;
    let display = command.display(&qemu)?;
    let Command { image: boot_image, options, .. } = command;
    let (task, tail, search_path) = (Task::Session, Vec::new(), Vec::new());
    Plan { qemu, options, drives, display, boot_image, task, tail, search_path }.carry_out()
}
