//! From the text of a path to a place on a drive.
//!
//! As in MS-DOS, a path is first made absolute as text, so `A\NOPE\..\B` is `A\B`. Only then are
//! its directories looked up.

mod long;
mod remote;
mod resolve;
mod short;

pub use short::{fill_field, is_name_byte, parse_short_name};

use super::Letter;
use crate::error::{Code, Result};
use abi::Place;
use abi::tables::DeviceHeader;
use alloc::string::String;
use alloc::vec::Vec;
use vfs::{CodePage, DirId, Name, ShortName};

/// What fits in a CDS.
pub const LONGEST_CURRENT_DIRECTORY: usize = 66;

/// Which kind of call a path came through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    Short,
    Long,
    /// An FCB's name in a current directory. Its calls look for a device themselves.
    Fcb,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    Short(ShortName),
    Long(String),
}

/// What lies between two separators.
#[derive(Debug, PartialEq, Eq)]
enum Step {
    /// So many levels up: none for `.`.
    Up(usize),
    Down(Part),
}

impl Part {
    pub fn name(&self) -> Name<'_> {
        match self {
            Self::Short(name) => Name::Short(*name),
            Self::Long(name) => Name::Long(name),
        }
    }

    pub fn has_wildcards(&self) -> bool {
        match self {
            Self::Short(name) => name.has_wildcards(),
            Self::Long(name) => name.contains(['*', '?']),
        }
    }

    pub fn bytes(&self, code_page: CodePage) -> Vec<u8> {
        match self {
            Self::Short(name) => name.to_vec(),
            Self::Long(name) => {
                name.chars().map(|letter| code_page.encode(letter).unwrap_or(b'_')).collect()
            }
        }
    }

    /// The device that the name would stand for, whatever its extension.
    fn device_name(&self) -> Option<[u8; 8]> {
        let name = match self {
            Self::Short(name) => *name,
            Self::Long(name) => ShortName::exact(name.split('.').next()?, CodePage::default())?,
        };
        name.0.first_chunk().copied()
    }
}

/// An absolute path on a physical drive.
#[derive(Clone)]
pub struct Path {
    pub drive: Letter,
    pub names: Names,
    pub parts: Vec<Part>,
    /// How many of the parts `..` cannot leave.
    floor: usize,
    pub ends_in_separator: bool,
    /// A device that was named alone or in `\DEV`, which needs no disk.
    pub bare_device: Option<Place<DeviceHeader>>,
}

impl Path {
    pub fn text(&self, code_page: CodePage) -> Vec<u8> {
        let mut text = self.drive.root().to_vec();
        for (index, part) in self.parts.iter().enumerate() {
            text.extend((index > 0).then_some(b'\\'));
            text.extend(part.bytes(code_page));
        }
        text
    }

    /// The path from the root of the letter that led to it, which SUBST may have put in a directory.
    pub fn through(mut self, letter: Letter) -> Self {
        self.parts.drain(..self.floor.min(self.parts.len()));
        Self { drive: letter, floor: 0, ..self }
    }

    /// The path of an FCB's name in this directory.
    pub fn with_fcb_name(mut self, name: ShortName) -> Self {
        self.parts.push(Part::Short(name));
        Self { names: Names::Fcb, ..self }
    }

    pub fn is_pattern(&self) -> bool {
        self.bare_device.is_none() && self.parts.last().is_some_and(Part::has_wildcards)
    }

    /// Notes a final separator in the path's text, which most long-name calls overlook.
    pub fn heeding_final_separator(self, text: &[u8]) -> Self {
        let is_there = self.parts.len() > self.floor && text.last().is_some_and(is_separator);
        Self { ends_in_separator: is_there, ..self }
    }

    /// The path as 60h gives it, where a device has a forward slash.
    pub fn true_text(&self, code_page: CodePage) -> Vec<u8> {
        let mut text = self.text(code_page);
        if self.bare_device.is_some() {
            text[2] = b'/';
        }
        text.extend(self.ends_in_separator.then_some(b'\\'));
        text
    }

    /// The path as 47h gives it: without the drive, and from the letter's own root.
    pub fn relative_text(self, code_page: CodePage) -> Vec<u8> {
        let drive = self.drive;
        self.through(drive).text(code_page).split_off(3)
    }
}

/// What a path leads to, or would if it existed.
pub enum Spot {
    Root,
    Device(Place<DeviceHeader>),
    Name(Named),
}

impl Spot {
    /// For a call that is denied a device or the root.
    pub fn named(self) -> Result<Named> {
        if let Self::Name(named) = self { Ok(named) } else { Err(Code::AccessDenied.into()) }
    }
}

pub struct Named {
    pub drive: Letter,
    pub dir: DirId,
    pub part: Part,
}

fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'\\' | b'/')
}
