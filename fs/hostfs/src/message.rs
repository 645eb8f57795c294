//! The requests and their replies.
//!
//! A request is its drive's number among the folders, and then a [`Request`]. A reply is whether
//! that drive's disk has room to spare, and then a `Result` of what the request's comment says,
//! or else of nothing.

use crate::wire::{choices, records};
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Achieved, Attributes, CodePage, DirId, Entry, FileId, Metadata, Modes, Name, Pattern};
use vfs::{Result, Timestamp};

/// The most entries in one reply.
pub const MAX_ENTRIES: u8 = 64;

/// `now` is DOS's idea of the present.
#[derive(Clone, Debug, PartialEq)]
pub enum Request<'a> {
    /// [`Attempted`].
    Attempt {
        path: Vec<Name<'a>>,
        deed: Step<'a>,
    },
    /// An `Entry`.
    Lookup {
        dir: DirId,
        name: Name<'a>,
    },
    /// [`Matches`].
    Search {
        dir: DirId,
        slot: u32,
        wanted: Pattern<'a>,
        most: u8,
    },
    /// An `Option<String>`.
    RealName {
        entry: Entry,
    },
    /// A `bool`.
    HasTwin {
        entry: Entry,
    },
    /// An `Option<HostFile>`.
    Identify {
        entry: Entry,
    },
    /// An `Entry`, and for a file `Some` [`Opened`].
    Create {
        dir: DirId,
        name: Name<'a>,
        metadata: Metadata,
        now: Timestamp,
    },
    Remove {
        entry: Entry,
    },
    Purge {
        entry: Entry,
    },
    /// An `Entry`.
    Rename {
        entry: Entry,
        dir: DirId,
        name: Name<'a>,
    },
    RenameOver {
        entry: Entry,
        old: Entry,
    },
    SetMetadata {
        entry: Entry,
        metadata: Metadata,
    },
    /// [`Opened`], with the file's start in that slot of the mailbox.
    Open {
        entry: Entry,
        slot: u8,
    },
    /// [`Opened`].
    OpenSuccessor {
        old: Entry,
    },
    Succeed {
        file: FileId,
        old: Entry,
        metadata: Metadata,
        now: Timestamp,
    },
    /// A `u32`.
    Size {
        file: FileId,
    },
    /// The bytes.
    Read {
        file: FileId,
        offset: u32,
        length: u32,
    },
    /// Fills a slot of the mailbox. The count, a `u32`.
    ReadAhead {
        file: FileId,
        offset: u32,
        slot: u8,
    },
    /// May be posted. If it then fails, the file's next request does.
    Write {
        file: FileId,
        offset: u32,
        data: &'a [u8],
    },
    SetSize {
        file: FileId,
        size: u32,
    },
    /// The `Metadata`. `change` is what the kernel knew of that, and what it wants.
    Commit {
        file: FileId,
        change: Option<(Metadata, Metadata)>,
        now: Timestamp,
    },
    /// May be posted.
    Close {
        file: FileId,
    },
    Flush,
    /// A `Space`.
    Space,
    /// A `u32`.
    Serial,
    /// May be posted.
    SetCodePage {
        code_page: CodePage,
    },
    Share {
        file: FileId,
        held: Modes,
        refused: Modes,
    },
    Lock {
        file: FileId,
        bytes: Range<u64>,
    },
    Unlock {
        file: FileId,
        bytes: Range<u64>,
    },
    /// A `bool`: whether the drive is shared with other runs.
    Mount,
}

/// A [`vfs::Deed`], with what the server needs for it.
#[derive(Clone, Debug, PartialEq)]
pub enum Step<'a> {
    Look,
    Open { slot: u8 },
    Search { wanted: Pattern<'a>, most: u8 },
    Create { metadata: Metadata, replaces: bool, now: Timestamp },
    Delete,
    SetAttributes { attributes: Attributes },
    Rename { to: Vec<Name<'a>> },
}

choices! {
    Request {
        0 Attempt { path, deed },
        1 Lookup { dir, name },
        2 Search { dir, slot, wanted, most },
        3 RealName { entry },
        4 HasTwin { entry },
        5 Identify { entry },
        6 Create { dir, name, metadata, now },
        7 Remove { entry },
        8 Purge { entry },
        9 Rename { entry, dir, name },
        10 RenameOver { entry, old },
        11 SetMetadata { entry, metadata },
        12 Open { entry, slot },
        13 OpenSuccessor { old },
        14 Succeed { file, old, metadata, now },
        15 Size { file },
        16 Read { file, offset, length },
        17 ReadAhead { file, offset, slot },
        18 Write { file, offset, data },
        19 SetSize { file, size },
        20 Commit { file, change, now },
        21 Close { file },
        22 Flush,
        23 Space,
        24 Serial,
        25 SetCodePage { code_page },
        26 Share { file, held, refused },
        27 Lock { file, bytes },
        28 Unlock { file, bytes },
        29 Mount,
    }
    Step {
        0 Look,
        1 Open { slot },
        2 Search { wanted, most },
        3 Create { metadata, replaces, now },
        4 Delete,
        5 SetAttributes { attributes },
        6 Rename { to },
    }
}

/// A file that the server has opened once more.
#[derive(Clone, Copy, Debug)]
pub struct Opened {
    pub file: FileId,
    /// As in its entry.
    pub node: u32,
    pub size: u32,
    pub metadata: Metadata,
    /// The host has agreed to writing already, so writes may be posted.
    pub is_writable: bool,
    /// The bytes from its start that are in the slot.
    pub ahead: u32,
}

#[derive(Debug, Default)]
pub struct Matches {
    pub entries: Vec<Entry>,
    /// Nothing fits after these.
    pub is_end: bool,
}

#[derive(Debug, Default)]
pub struct Attempted {
    /// What each name of the path led to, as far as it went. None are sent once the deed is done.
    pub way: Vec<Result<Entry>>,
    pub achieved: Option<Achieved>,
    pub opened: Option<Opened>,
    pub matches: Option<Matches>,
}

records! {
    Opened { file, node, size, metadata, is_writable, ahead }
    Matches { entries, is_end }
    Achieved { entry, was_there }
    Attempted { way, achieved, opened, matches }
}
