//! The values that DOS's calls take and give.

use crate::text::Text;
use crate::{Attributes, Date, Time, Timestamp};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle(pub u16);

impl Handle {
    pub const STDIN: Handle = Handle(0);
    pub const STDOUT: Handle = Handle(1);
    pub const STDERR: Handle = Handle(2);
}

/// 0 is A:. As text it is `A:`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Drive(pub u8);

impl Drive {
    pub fn from_letter(letter: u8) -> Option<Self> {
        letter.is_ascii_alphabetic().then(|| Self(letter.to_ascii_uppercase() - b'A'))
    }

    pub fn letter(self) -> u8 {
        b'A' + self.0
    }

    /// As most calls want it: 1 is A:.
    pub fn number(self) -> u8 {
        self.0 + 1
    }

    /// `A:\`.
    pub fn root(self) -> [u8; 3] {
        [self.letter(), b':', b'\\']
    }
}

impl Text for Drive {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&[self.letter(), b':']);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Open {
    Read,
    Write,
    ReadWrite,
    /// Makes the file, or empties it.
    Create,
    /// Makes the file, or fails with `FILE_EXISTS`.
    CreateNew,
    /// Makes the file, or opens it as it is, at its start.
    OpenOrCreate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seek {
    Start(u32),
    Current(i32),
    End(i32),
}

bitflags::bitflags! {
    /// What IOCTL says of a handle. For a file it is empty.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct DeviceInfo: u8 {
        const CONSOLE_INPUT = 0x01;
        const CONSOLE_OUTPUT = 0x02;
        const NUL = 0x04;
        const RAW = 0x20;
        const DEVICE = 0x80;
        const _ = !0;
    }
}

/// How [`crate::Directories::true_name`] spells each part of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As given. The path need not exist.
    AsGiven = 0,
    Short = 1,
    /// As the user knows it: this one alone keeps a letter that SUBST has made.
    Long = 2,
}

/// One file or directory that a search found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// The long name, or else the short one. A character that the code page lacks is `_`.
    pub name: Vec<u8>,
    /// `README.TXT`. It always opens the file.
    pub short_name: Vec<u8>,
    pub attributes: Attributes,
    pub modified: Timestamp,
    pub size: u32,
}

impl Entry {
    pub fn is_dir(&self) -> bool {
        self.attributes.contains(Attributes::DIRECTORY)
    }

    /// A search for a device's name finds the device.
    pub fn is_device(&self) -> bool {
        self.attributes.bits() & 0x40 != 0
    }

    /// Whether it is `.` or `..`.
    pub fn is_dot(&self) -> bool {
        matches!(self.name[..], [b'.'] | [b'.', b'.'])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Space {
    pub bytes_per_cluster: u32,
    pub free_clusters: u32,
    pub total_clusters: u32,
}

impl Space {
    pub fn free_bytes(self) -> u64 {
        u64::from(self.free_clusters) * u64::from(self.bytes_per_cluster)
    }

    pub fn total_bytes(self) -> u64 {
        u64::from(self.total_clusters) * u64::from(self.bytes_per_cluster)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(u8),
    /// A key without a character, by its scan code.
    Extended(u8),
}

impl Key {
    pub const CTRL_C: Key = Key::Char(3);
    pub const BACKSPACE: Key = Key::Char(8);
    pub const ENTER: Key = Key::Char(13);
    pub const ESCAPE: Key = Key::Char(27);
    pub const HOME: Key = Key::Extended(0x47);
    pub const UP: Key = Key::Extended(0x48);
    pub const PAGE_UP: Key = Key::Extended(0x49);
    pub const LEFT: Key = Key::Extended(0x4B);
    pub const RIGHT: Key = Key::Extended(0x4D);
    pub const END: Key = Key::Extended(0x4F);
    pub const DOWN: Key = Key::Extended(0x50);
    pub const PAGE_DOWN: Key = Key::Extended(0x51);
    pub const INSERT: Key = Key::Extended(0x52);
    pub const DELETE: Key = Key::Extended(0x53);
    pub const CTRL_LEFT: Key = Key::Extended(0x73);
    pub const CTRL_RIGHT: Key = Key::Extended(0x74);
    pub const CTRL_END: Key = Key::Extended(0x75);
    pub const CTRL_HOME: Key = Key::Extended(0x77);

    /// F1 to F10.
    pub const fn function(number: u8) -> Key {
        Key::Extended(0x3A + number)
    }
}

/// How a child program ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exit {
    pub code: u8,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    #[default]
    Normal,
    CtrlC,
    /// Abort, after a critical error.
    Aborted,
    Resident,
}

/// A time of day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clock {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub hundredths: u8,
}

impl Clock {
    pub const HUNDREDTHS_PER_DAY: u32 = 8_640_000;

    pub fn hundredths_of_day(self) -> u32 {
        let minutes = u32::from(self.hour) * 60 + u32::from(self.minute);
        (minutes * 60 + u32::from(self.second)) * 100 + u32::from(self.hundredths)
    }

    pub fn on(self, date: Date) -> Timestamp {
        Timestamp { date, time: Time::from_seconds(self.hundredths_of_day() / 100) }
    }
}

impl From<Time> for Clock {
    fn from(time: Time) -> Self {
        Self { hour: time.hour(), minute: time.minute(), second: time.second(), hundredths: 0 }
    }
}

/// As text it is `7.10`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    pub major: u8,
    pub minor: u8,
}

impl Text for Version {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        (self.major, ".", crate::text::zeros(2, self.minor)).append_to(bytes);
    }
}
