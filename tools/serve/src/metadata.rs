//! Times and attributes, between DOS and the host.
//!
//! The host has a place for times and for the read-only bit. The other attributes of a file are
//! kept here, and so last until the machine stops.

use crate::Folder;
use os::{Change, Identity, Kind, Stat};
use std::collections::HashMap;
use vfs::{Attributes, Metadata, Result, Timestamp};

const OWNER_WRITES: u32 = 0o200;
const ANYONE_WRITES: u32 = 0o222;

/// The attributes of the files that do not have the usual ones.
pub type Marks = HashMap<Identity, Attributes>;

/// The attribute that the host keeps for such a thing.
fn on_host(stat: &Stat) -> Attributes {
    if stat.kind == Kind::Directory { Attributes::DIRECTORY } else { Attributes::READ_ONLY }
}

/// The attributes that the host does not keep, until DOS sets them.
fn usual(stat: &Stat, host: &[u8]) -> Attributes {
    let mut attributes = Attributes::empty();
    attributes.set(Attributes::ARCHIVE, stat.kind == Kind::File);
    attributes.set(Attributes::HIDDEN, host.starts_with(b"."));
    attributes
}

impl Folder {
    pub(crate) fn metadata(&self, stat: &Stat, host: &[u8]) -> Metadata {
        let mut attributes =
            self.marks.get(&stat.identity).copied().unwrap_or_else(|| usual(stat, host));
        if stat.kind == Kind::Directory || stat.permissions & OWNER_WRITES == 0 {
            attributes |= on_host(stat);
        }
        let modified = self.options.zone.local(stat.modified.0);
        let accessed = self.options.zone.local(stat.accessed.0).date;
        Metadata { attributes, modified, created: modified, accessed }
    }

    /// Sets what differs. `tell` brings the host's part of that to the host. A file `is_fresh` if DOS
    /// has just made or written it.
    pub(crate) fn apply(
        &mut self,
        (stat, host): (&Stat, &[u8]),
        new: Metadata,
        is_fresh: bool,
        tell: impl FnOnce(&mut Self, &Change) -> Result<()>,
    ) -> Result<()> {
        let old = self.metadata(stat, host);
        let mut change = Change::default();
        let read_only = new.attributes.contains(Attributes::READ_ONLY);
        if stat.kind == Kind::File && read_only != old.attributes.contains(Attributes::READ_ONLY) {
            change.permissions = Some(match read_only {
                true => stat.permissions & !ANYONE_WRITES,
                false => {
                    stat.permissions
                        | OWNER_WRITES
                        | ANYONE_WRITES & !self.options.umask & stat.permissions >> 1
                }
            });
        }
        if new.modified != old.modified && !(is_fresh && self.means_now(new.modified, stat)) {
            change.modified = Some((self.options.zone.utc(new.modified), 0));
        }
        if new.accessed != old.accessed && !is_fresh {
            let midnight = Timestamp { date: new.accessed, ..Timestamp::default() };
            change.accessed = Some((self.options.zone.utc(midnight), 0));
        }
        if !change.is_empty() {
            tell(self, &change)?;
        }
        match new.attributes - on_host(stat) - Attributes::DIRECTORY {
            marked if marked == usual(stat, host) => self.marks.remove(&stat.identity),
            marked => self.marks.insert(stat.identity, marked),
        };
        Ok(())
    }

    /// Whether a time is only DOS's reading of the present. The host has already put its own on a
    /// file that was just written, which is exact; `make` would be misled by DOS's, which is not.
    fn means_now(&self, time: Timestamp, stat: &Stat) -> bool {
        /// In seconds. A clock that is further off was set on purpose.
        const DRIFT: u64 = 600;
        const RESOLUTION: u64 = 2;
        time.to_unix().abs_diff(self.now.to_unix()) <= RESOLUTION
            && self.options.zone.utc(time).abs_diff(stat.modified.0) <= DRIFT
    }
}
