//! The PC under `ferrodos run` and `ferrodos boot`: QEMU, its drives, and the link to the kernel.

mod disks;
pub mod drives;
mod executable;
mod folders;
mod hardware;
mod link;
mod monitor;
mod options;
mod process;
mod saved;
mod settings;
mod supervisor;
mod terminal;
pub mod text;

pub use executable::{Display, Qemu};
pub use options::Options;
pub use terminal::fits_a_screen;

use anyhow::Result;
use drives::HostDrives;
use hostlink::Task;
use std::path::PathBuf;
use std::time::Duration;

/// Everything that is decided before QEMU starts.
pub struct Plan {
    pub qemu: Qemu,
    pub options: Options,
    pub drives: HostDrives,
    pub display: Display,
    /// The disk to start from, in place of the built-in system.
    pub boot_image: Option<PathBuf>,
    pub task: Task,
    pub tail: Vec<u8>,
    /// Directories for PATH, besides the system's.
    pub search_path: Vec<String>,
}

impl Plan {
    fn is_session(&self) -> bool {
        self.task == Task::Session
    }

    /// Whether the console is joined to the standard streams.
    fn has_streams(&self) -> bool {
        !self.is_session() || self.display == Display::None
    }

    /// Whether this is a run for which QEMU holds nothing of the user's: no image, window or option.
    fn is_bare(&self) -> bool {
        let Options { sound, gdb, qemu_arguments, .. } = &self.options;
        !self.is_session()
            && self.display == Display::None
            && self.drives.0.iter().all(|drive| drive.volume.is_none())
            && !sound
            && gdb.is_none()
            && qemu_arguments.is_empty()
    }

    fn timeout(&self) -> Option<Duration> {
        self.options.timeout.filter(|limit| !limit.is_zero())
    }

    /// How long a machine may take to be ready for saving, or to be restored.
    fn patience(&self) -> Duration {
        const LONGEST: Duration = Duration::from_secs(20);
        self.timeout().map_or(LONGEST, |limit| limit.min(LONGEST))
    }

    /// Runs the machine to its end, and returns the exit status.
    pub fn carry_out(mut self) -> Result<u8> {
        supervisor::supervise(&mut self)
    }
}
