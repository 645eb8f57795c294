//! What a directory says about one file or subdirectory.

use crate::{Date, ShortName, Timestamp};
use alloc::string::String;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Attributes: u8 {
        const READ_ONLY = 0x01;
        const HIDDEN = 0x02;
        const SYSTEM = 0x04;
        const LABEL = 0x08;
        const DIRECTORY = 0x10;
        const ARCHIVE = 0x20;
    }
}

/// Names a directory while its volume stays in the drive. On FAT it is the first cluster.
///
/// Programs hold these in their find state and can hand back anything, so a file system checks one
/// before it trusts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DirId(pub u32);

impl DirId {
    pub const ROOT: DirId = DirId(0);
}

/// The parts of an entry that its owner may set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Metadata {
    pub attributes: Attributes,
    pub modified: Timestamp,
    pub created: Timestamp,
    pub accessed: Date,
}

impl Metadata {
    /// For something made just now.
    pub fn new(attributes: Attributes, now: Timestamp) -> Self {
        Self { attributes, modified: now, created: now, accessed: now.date }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The directory that holds the entry.
    pub parent: DirId,
    /// Its place there, which stays the same until it is removed or renamed.
    pub slot: u32,
    pub short_name: ShortName,
    /// Its name as Windows shows it, when that is not just the short name in capitals.
    pub long_name: Option<String>,
    pub metadata: Metadata,
    pub size: u32,
    /// On FAT, the first cluster. For a directory, the number in its [`DirId`].
    pub node: u32,
}

impl Entry {
    /// Stands for the root, which no directory holds.
    pub fn root() -> Self {
        Self {
            parent: DirId::ROOT,
            slot: 0,
            short_name: ShortName::DOT,
            long_name: None,
            metadata: Metadata { attributes: Attributes::DIRECTORY, ..Metadata::default() },
            size: 0,
            node: DirId::ROOT.0,
        }
    }

    pub fn is_dir(&self) -> bool {
        self.metadata.attributes.contains(Attributes::DIRECTORY)
    }

    /// The directory that this entry names, if it names one.
    pub fn dir(&self) -> Option<DirId> {
        self.is_dir().then_some(DirId(self.node))
    }
}
