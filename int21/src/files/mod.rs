//! Files as DOS has them: handles, the SFT (system file table), sharing, locks and searches.
//!
//! A call makes its path absolute, and hands it to an operation here. Handle, FCB and long-name
//! calls share those: `open`, `names`, `find` and `copying` have them all. A drive that took whole
//! paths, as a redirector does, would branch off at the start of each.

mod commit;
mod copying;
mod fcb;
mod find;
mod handles;
mod locks;
mod names;
mod open;
mod quick_close;
mod sharing;
mod standard;
mod transfer;

pub use fcb::{FcbKey, Kept};
pub use find::Filter;
pub use handles::{Handle, Opened, Target};
pub use open::{Done, IfPresent, Intent};
pub use sharing::OpenMode;

use crate::devices::Calendar;
use crate::drives::{Drives, Volumes};
use crate::error::{Code, Result, Stop, require};
use crate::machine::Machine;
use abi::Segment;
use abi::tables::SDA;
use alloc::vec::Vec;
use vfs::{Attributes, Entry, Timestamp};

/// The attributes that a program may give a file.
pub const SETTABLE: Attributes = Attributes::READ_ONLY
    .union(Attributes::HIDDEN)
    .union(Attributes::SYSTEM)
    .union(Attributes::ARCHIVE);

pub struct Files<M> {
    machine: M,
    drives: Drives<M>,
    calendar: Calendar,
    /// What stands behind each entry of the SFT, by its index.
    backings: Vec<Option<handles::Backing>>,
    /// Likewise, whether its file has been committed since it last changed.
    is_committed: [bool; 256],
    offered: quick_close::Offered,
    locks: locks::Locks,
    fcbs: fcb::FcbFiles,
    searches: find::LongSearches,
}

impl<M: Machine> Files<M> {
    pub fn new(machine: M, drives: Drives<M>) -> Self {
        let (calendar, backings, locks, fcbs, searches) = Default::default();
        Self {
            machine,
            drives,
            calendar,
            backings,
            is_committed: [false; 256],
            offered: None,
            locks,
            fcbs,
            searches,
        }
    }

    pub fn drives(&mut self) -> &mut Drives<M> {
        &mut self.drives
    }

    pub fn volumes(&mut self) -> &mut Volumes<M> {
        self.drives.volumes()
    }

    pub fn timestamp(&mut self) -> Timestamp {
        self.calendar.timestamp(&mut self.machine)
    }

    fn process(&self) -> Segment {
        SDA.psp().get(&self.machine)
    }

    /// Lets go of all that the current process holds. Only a critical error stops that.
    pub fn close_all(&mut self, giving_up: bool) -> Result<()> {
        for handle in self.handles() {
            if let critical @ Err(Stop::Critical(_)) = self.close(handle, giving_up) {
                return critical;
            }
        }
        let process = self.process();
        self.close_fcbs_owned_by(process, giving_up)?;
        self.release_locks_owned_by(process);
        self.searches.close_owned_by(process);
        Ok(())
    }
}

/// Refuses to change a directory or a read-only file.
fn require_writable(entry: &Entry) -> Result<()> {
    let forbidding = Attributes::READ_ONLY | Attributes::DIRECTORY;
    require(!entry.metadata.attributes.intersects(forbidding), Code::AccessDenied)
}
