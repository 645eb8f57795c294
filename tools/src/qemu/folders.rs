//! Serves a machine's folders, for as long as it runs.

use super::supervisor::Event;
use super::{Plan, settings};
use crate::failure::failed;
use anyhow::{Context, Result};
use hostlink::{Failure, Task};
use os::{Bell, Root, SharedMemory};
use serve::{Folder, Options, Server};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread::{self, JoinHandle};

/// What each folder may spend on names, which sets the limits that the manual states.
const MEMORY_FOR_NAMES: usize = 256 << 20;

/// Opens the folders, and gives a program in one of them its DOS name, which only its folder knows.
pub fn open(plan: &mut Plan) -> Result<Vec<Folder>> {
    let (mut folders, umask, zone) =
        (Vec::new(), os::ownership::umask().into(), settings::local_zone());
    for drive in plan.drives.0.iter().filter(|drive| drive.volume.is_none()) {
        let options = Options {
            host_path: os::names::to_bytes(&drive.path).to_vec(),
            read_only: drive.read_only,
            is_shared: drive.is_shared,
            umask,
            zone: zone.clone(),
            memory: MEMORY_FOR_NAMES,
        };
        let root = Root::new(&drive.path).with_context(|| drive.path.display().to_string())?;
        let mut folder = Folder::new(root, options);
        if let Task::File(letter, path) = &plan.task
            && *letter == drive.letter
        {
            let refusal = |error| {
                failed(
                    Failure::NotRunnable,
                    format_args!("{}: {error}", String::from_utf8_lossy(path)),
                )
            };
            let short = folder.short_path(path).map_err(refusal)?;
            plan.task = Task::Found([&[*letter, b':'], &short[..]].concat());
        }
        folders.push(folder);
    }
    Ok(folders)
}

/// Dropping it waits until all that the machine wrote is on the host. So QEMU must have ended.
pub struct Serving {
    bell: Arc<Bell>,
    thread: Option<JoinHandle<()>>,
}

impl Serving {
    pub fn start(
        folders: Vec<Folder>,
        memory: SharedMemory,
        bell: Bell,
        events: Sender<Event>,
    ) -> Self {
        let bell = Arc::new(bell);
        let heard = bell.clone();
        let thread = thread::spawn(move || {
            let serve = AssertUnwindSafe(|| Server::new(folders).run(&memory, heard.rings()));
            if catch_unwind(serve).is_err() {
                let _ = events.send(Event::LastWords("the server of folders has failed".into()));
            }
        });
        Self { bell, thread: Some(thread) }
    }
}

impl Drop for Serving {
    fn drop(&mut self) {
        self.bell.silence();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
