//! From the text of a path to a place on a drive.
//!
//! As in MS-DOS, a path is first made absolute as text, so `A\NOPE\..\B` is `A\B`. Only then are
//! its directories looked up.

mod long;
mod short;

pub use long::matches_long_pattern;
pub use short::{fill_field, is_name_byte, parse_short_name};

use crate::calls::{Call, Traits};
use crate::dos::{Dos, before_zero};
use crate::drives::Letter;
use crate::error::{Code, Result, ResultExt, require};
use crate::machine::Machine;
use abi::tables::DeviceHeader;
use abi::{FarPtr, Place};
use alloc::string::String;
use alloc::vec::Vec;
use vfs::{CodePage, DirId, Entry, Name, ShortName};

/// The bytes of a path for the classic calls and for the long ones, less the final zero.
const LONGEST_SHORT_PATH: usize = 127;
pub const LONGEST_PATH: usize = 259;
/// What fits in a CDS.
pub const LONGEST_CURRENT_DIRECTORY: usize = 66;

/// Which kind of call a path came through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    Short,
    Long,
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

pub struct Named {
    pub drive: Letter,
    pub dir: DirId,
    pub part: Part,
}

fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'\\' | b'/')
}

/// What a call says of a last part that no file could have.
fn bad_name(call: &Call) -> Code {
    let is_path = call.function.traits.contains(Traits::BAD_NAME_IS_PATH);
    if is_path { Code::PathNotFound } else { Code::FileNotFound }
}

impl<M: Machine> Dos<M> {
    pub(crate) fn path_text(&self, at: FarPtr) -> Result<Vec<u8>> {
        let text = self.bytes_until(at, 0, LONGEST_PATH + 1);
        require(text.len() <= LONGEST_PATH, Code::PathNotFound).map(|()| text)
    }

    /// A letter's current directory, as its CDS has it.
    pub(crate) fn current_path(&mut self, letter: Letter) -> Result<Path> {
        let (drive, cds) = (self.physical(letter)?, self.cds(letter)?);
        let mut path = Path {
            drive,
            parts: Vec::new(),
            floor: 0,
            ends_in_separator: false,
            bare_device: None,
        };
        // Most often it is the root.
        if self.machine.get::<u8>(cds.pointer().plus(3)) == 0 {
            return Ok(path);
        }
        let (field, root) = (cds.path().get(&self.machine), cds.root_offset().get(&self.machine));
        let text = before_zero(&field);
        for name in text.split(is_separator).skip(1) {
            if let Some(Step::Down(part)) = short::step(name, self.locale.code_page) {
                path.parts.push(part);
            }
        }
        path.floor = text.iter().take(root.into()).filter(|byte| is_separator(byte)).count();
        Ok(path)
    }

    /// Splits off the drive, if the text names one.
    pub(crate) fn split_drive<'a>(&self, text: &'a [u8]) -> (Letter, &'a [u8]) {
        match text {
            [letter, b':', rest @ ..] => (Letter::from_character(*letter), rest),
            _ => (self.current_drive(), text),
        }
    }

    /// Makes a path absolute. The disk is looked at, but nothing is looked up.
    pub(crate) fn absolute(&mut self, text: &[u8], names: Names) -> Result<Path> {
        let (letter, rest) = self.split_drive(text);
        let is_network = matches!(text, [one, two, ..] if is_separator(one) && is_separator(two));
        require(!is_network, Code::PathNotFound)?;
        require(!rest.is_empty() || names == Names::Long && !text.is_empty(), Code::FileNotFound)?;
        if let Some((part, device)) = self.bare_device(rest) {
            let (parts, bare_device) = (alloc::vec![part], Some(device));
            let drive = self.physical(letter).unwrap_or(letter);
            return Ok(Path { drive, parts, floor: 0, ends_in_separator: false, bare_device });
        }
        let drive = self.physical(letter).replacing(Code::InvalidDrive, Code::PathNotFound)?;
        self.refresh(drive)?;
        let mut path = self.current_path(letter)?;
        if rest.first().is_some_and(is_separator) {
            path.parts.truncate(path.floor);
        }
        // A host folder's names keep the accent that MS-DOS would take off.
        if names == Names::Short && !rest.is_ascii() && self.layout_if_disk(drive)?.is_none() {
            let capitals: Vec<u8> =
                rest.iter().map(|&byte| self.locale.code_page.upper(byte)).collect();
            self.follow(&mut path, &capitals, names)?;
        } else {
            self.follow(&mut path, rest, names)?;
        }
        path.ends_in_separator = names == Names::Short
            && rest.last().is_some_and(is_separator)
            && path.parts.len() > path.floor;
        // Each part takes at most 13 bytes, which spares most paths the count.
        let may_be_long = names == Names::Long || path.parts.len() > LONGEST_SHORT_PATH / 14;
        let limit = if names == Names::Long { LONGEST_PATH } else { LONGEST_SHORT_PATH };
        require(
            !may_be_long || path.text(self.locale.code_page).len() <= limit,
            Code::PathNotFound,
        )?;
        Ok(path)
    }

    fn follow(&self, path: &mut Path, text: &[u8], names: Names) -> Result<()> {
        let step = if names == Names::Long { long::step } else { short::step };
        let mut pieces = text.split(is_separator).peekable();
        while let Some(piece) = pieces.next() {
            let is_last = pieces.peek().is_none();
            match step(piece, self.locale.code_page) {
                _ if piece.is_empty() => {}
                Some(Step::Down(part)) if is_last || !part.has_wildcards() => path.parts.push(part),
                Some(Step::Up(levels)) if path.parts.len() >= path.floor + levels => {
                    path.parts.truncate(path.parts.len() - levels);
                }
                None if is_last => return Err(Code::FileNotFound.into()),
                _ => return Err(Code::PathNotFound.into()),
            }
        }
        Ok(())
    }

    fn bare_device(&self, text: &[u8]) -> Option<(Part, Place<DeviceHeader>)> {
        let name = match text {
            [one, d, e, v, two, name @ ..] if is_separator(one) && is_separator(two) => {
                [*d, *e, *v].eq_ignore_ascii_case(b"DEV").then_some(name)?
            }
            _ if text.iter().any(is_separator) => return None,
            _ => text,
        };
        let name = name.strip_suffix(b":").unwrap_or(name);
        let Step::Down(part) = short::step(name, self.locale.code_page)? else { return None };
        // A long name that only starts like a device's is none.
        let base_length = name.iter().position(|&byte| byte == b'.').unwrap_or(name.len());
        let device = self.find_device(part.device_name()?).filter(|_| base_length <= 8)?;
        Some((part, device))
    }

    /// The directory that these parts lead to from the root.
    pub(crate) fn walk(&mut self, drive: Letter, parts: &[Part]) -> Result<DirId> {
        parts.iter().try_fold(DirId::ROOT, |dir, part| self.descend(drive, dir, part))
    }

    pub(crate) fn descend(&mut self, drive: Letter, dir: DirId, part: &Part) -> Result<DirId> {
        let entry =
            self.on(drive, |files| files.lookup(dir, part.name())).unless(Code::FileNotFound)?;
        entry.and_then(|entry| entry.dir()).ok_or(Code::PathNotFound.into())
    }

    /// Looks up all but the last part, which may have wildcards.
    pub(crate) fn locate(&mut self, mut path: Path) -> Result<Spot> {
        if let Some(device) = path.bare_device {
            return Ok(Spot::Device(device));
        }
        require(!path.ends_in_separator, Code::PathNotFound)?;
        let Some(part) = path.parts.pop() else { return Ok(Spot::Root) };
        let dir = self.walk(path.drive, &path.parts)?;
        let device = part.device_name().and_then(|name| self.find_device(name));
        Ok(device.map_or(Spot::Name(Named { drive: path.drive, dir, part }), Spot::Device))
    }

    /// The path at a pointer, made absolute.
    pub(crate) fn path_at(&mut self, at: FarPtr, call: &Call) -> Result<Path> {
        let text = self.path_text(at)?;
        self.absolute(&text, call.names).replacing(Code::FileNotFound, bad_name(call))
    }

    /// The same with a final separator noted, which most long-name calls overlook.
    pub(crate) fn literal_path_at(&mut self, at: FarPtr, call: &Call) -> Result<Path> {
        let path = self.path_at(at, call)?;
        let ends_in_separator =
            path.parts.len() > path.floor && self.path_text(at)?.last().is_some_and(is_separator);
        Ok(Path { ends_in_separator, ..path })
    }

    /// Where the path at a pointer leads. It must name one thing.
    pub(crate) fn resolve(&mut self, at: FarPtr, call: &Call) -> Result<Spot> {
        let path = self.path_at(at, call)?;
        self.locate_one(path, call)
    }

    fn locate_one(&mut self, path: Path, call: &Call) -> Result<Spot> {
        let is_pattern =
            path.bare_device.is_none() && path.parts.last().is_some_and(Part::has_wildcards);
        require(!is_pattern, bad_name(call))?;
        self.locate(path)
    }

    pub(crate) fn lookup(&mut self, named: &Named) -> Result<Entry> {
        self.on(named.drive, |files| files.lookup(named.dir, named.part.name()))
    }

    /// The file or directory at DS:DX, for a call that is denied a device or the root.
    pub(crate) fn entry_at(&mut self, call: &Call) -> Result<(Letter, Entry)> {
        let path = self.path_at(call.ds_dx(), call)?;
        self.entry_of(path, call)
    }

    /// The same for a path that is absolute already.
    pub(crate) fn entry_of(&mut self, path: Path, call: &Call) -> Result<(Letter, Entry)> {
        let Spot::Name(named) = self.locate_one(path, call)? else {
            return Err(Code::AccessDenied.into());
        };
        Ok((named.drive, self.lookup(&named)?))
    }

    /// The same path with each part as the disk spells it: in its long form or its short one.
    pub(crate) fn respelled(&mut self, mut path: Path, names: Names) -> Result<Path> {
        let (drive, mut dir, count) = (path.drive, Some(DirId::ROOT), path.parts.len());
        for (index, part) in path.parts.iter_mut().enumerate() {
            let parent = dir.ok_or(Code::PathNotFound)?;
            let missing = if index + 1 == count { Code::FileNotFound } else { Code::PathNotFound };
            let entry = self.on(drive, |files| files.lookup(parent, part.name()));
            let entry = entry.replacing(Code::FileNotFound, missing)?;
            dir = entry.dir();
            let long_name = entry.long_name.filter(|_| names == Names::Long);
            *part = long_name.map_or(Part::Short(entry.short_name), Part::Long);
        }
        Ok(path)
    }
}
