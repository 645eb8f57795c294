//! Times and attributes, between DOS and the host.
//!
//! The host has a place for times and for the read-only bit. The other attributes of a file are
//! kept here, and so last until the machine stops.

use crate::Folder;
use crate::links::Target;
use crate::listing::widen;
use crate::lookup::node;
use crate::wire::{Change, Kind, Stat};
use hashbrown::HashTable;
use vfs::{Attributes, Metadata, Result, Timestamp};

const OWNER_WRITES: u32 = 0o200;
const ANYONE_WRITES: u32 = 0o222;

/// The attributes of the inodes that do not have the usual ones.
#[derive(Default)]
pub struct Marks(HashTable<(u64, Attributes)>);

fn key(inode: u64) -> u64 {
    widen(node(inode).wrapping_mul(0x9E37_79B9))
}

impl Marks {
    fn get(&self, inode: u64) -> Option<Attributes> {
        self.0.find(key(inode), |mark| mark.0 == inode).map(|mark| mark.1)
    }

    fn set(&mut self, inode: u64, attributes: Option<Attributes>) {
        if let Ok(old) = self.0.find_entry(key(inode), |mark| mark.0 == inode) {
            old.remove();
        }
        if let Some(attributes) = attributes {
            self.0.insert_unique(key(inode), (inode, attributes), |mark| key(mark.0));
        }
    }
}

/// The attribute that the host keeps for such a thing.
fn on_host(stat: &Stat) -> Attributes {
    if stat.kind() == Kind::Directory { Attributes::DIRECTORY } else { Attributes::READ_ONLY }
}

/// The attributes that the host does not keep, until DOS sets them.
fn usual(stat: &Stat, host: &[u8]) -> Attributes {
    let mut attributes = Attributes::empty();
    attributes.set(Attributes::ARCHIVE, stat.kind() == Kind::File);
    attributes.set(Attributes::HIDDEN, host.starts_with(b"."));
    attributes
}

impl Folder {
    pub(crate) fn metadata(&self, stat: &Stat, host: &[u8]) -> Metadata {
        let mut attributes = self.marks.get(stat.inode()).unwrap_or_else(|| usual(stat, host));
        if stat.kind() == Kind::Directory || stat.permissions() & OWNER_WRITES == 0 {
            attributes |= on_host(stat);
        }
        let modified = self.options.zone.local(stat.modified.seconds.get());
        let accessed = self.options.zone.local(stat.accessed.seconds.get()).date;
        Metadata { attributes, modified, created: modified, accessed }
    }

    /// Sets what differs, and says whether the host had to be told of anything.
    pub(crate) fn apply(&mut self, target: &Target, new: Metadata, is_fresh: bool) -> Result<bool> {
        let Target { place, stat } = target;
        let old = self.metadata(stat, &place.name);
        let mut change = Change::default();
        let read_only = new.attributes.contains(Attributes::READ_ONLY);
        if stat.kind() == Kind::File && read_only != old.attributes.contains(Attributes::READ_ONLY)
        {
            change.set_permissions(match read_only {
                true => stat.permissions() & !ANYONE_WRITES,
                false => stat.permissions() | OWNER_WRITES | ANYONE_WRITES & !self.options.umask,
            });
        }
        if new.modified != old.modified && !(is_fresh && self.means_now(new.modified, stat)) {
            change.set_modified(self.options.zone.utc(new.modified));
        }
        if new.accessed != old.accessed && !is_fresh {
            let midnight = Timestamp { date: new.accessed, ..Timestamp::default() };
            change.set_accessed(self.options.zone.utc(midnight));
        }
        if !change.is_empty() {
            let fid = self.client.at(&self.path_of(place)?)?;
            self.client.change(fid, &change)?;
        }
        let marked = new.attributes - on_host(stat) - Attributes::DIRECTORY;
        self.marks.set(stat.inode(), Some(marked).filter(|&it| it != usual(stat, &place.name)));
        Ok(!change.is_empty())
    }

    /// Whether a time is only DOS's reading of the present. The host has already put its own on a
    /// file that was just written, which is exact; `make` would be misled by DOS's, which is not.
    fn means_now(&self, time: Timestamp, stat: &Stat) -> bool {
        /// In seconds. A clock that is further off was set on purpose.
        const DRIFT: u64 = 600;
        const RESOLUTION: u64 = 2;
        time.to_unix().abs_diff((self.options.clock)().to_unix()) <= RESOLUTION
            && self.options.zone.utc(time).abs_diff(stat.modified.seconds.get()) <= DRIFT
    }
}
