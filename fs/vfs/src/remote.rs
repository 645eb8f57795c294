//! What a volume on another machine offers besides: fewer round trips, and sharing with other users.

use crate::{Attributes, Entry, FileId, Metadata, Name, Pattern, Result};
use core::ops::Range;

/// What a DOS call is about to do at the end of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deed<'a> {
    // These three only fetch ahead what the calls that follow will ask for.
    Look,
    Open,
    /// The path is the directory's.
    Search(Pattern<'a>),
    /// Makes a file or a directory. If it `replaces`, it empties a plain file that has the name.
    Create {
        metadata: Metadata,
        replaces: bool,
    },
    Delete,
    SetAttributes(Attributes),
    /// Gives a file this path, which must be free.
    Rename(&'a [Name<'a>]),
}

/// A deed that has been done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Achieved {
    pub entry: Entry,
    /// Whether the path led to something before.
    pub was_there: bool,
}

/// Bytes for a file that DOS gathers in real-mode memory, by their linear addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gathering {
    pub file: FileId,
    pub offset: u32,
    /// Of their count, which has 16 bits.
    pub length_at: u32,
    pub data_at: u32,
}

/// Open modes, one to a bit. What they mean is DOS's business.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes(pub u16);

impl Modes {
    pub const ALL: Self = Self(!0);
}

pub trait Remote {
    /// Follows a path from the root and does the deed, in one round trip, if none of DOS's rules
    /// could object: the file is not open, read-only, hidden or the like. Otherwise it changes
    /// nothing, and the caller goes step by step, with lookups that are answered from this trip.
    fn attempt(&mut self, path: &[Name<'_>], deed: Deed<'_>) -> Option<Achieved>;

    /// Whether other machines' open modes and locks count. Nothing may then be read ahead or gathered.
    fn is_shared(&self) -> bool;

    /// Says in which modes this machine has the file open. Fails with `InUse`, and changes nothing,
    /// if another has it open in one of the `refused` modes.
    fn share(&mut self, file: FileId, held: Modes, refused: Modes) -> Result<()>;

    /// Keeps other machines from these bytes, or fails with `Locked`.
    fn lock(&mut self, file: FileId, bytes: Range<u64>) -> Result<()>;

    fn unlock(&mut self, file: FileId, bytes: Range<u64>) -> Result<()>;

    /// Tells where the host finds what DOS has gathered, should the machine be stopped.
    fn note_gathering(&mut self, gathering: Option<Gathering>);
}
