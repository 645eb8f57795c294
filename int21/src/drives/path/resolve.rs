//! Making a path absolute, and looking up its directories.

use super::{Named, Names, Part, Path, Spot, Step, is_separator, long, short};
use crate::devices::find_device;
use crate::drives::{DriveKind, Drives, Letter};
use crate::error::{Code, Result, ResultExt, require};
use crate::guest::{LONGEST_PATH, before_zero};
use crate::machine::Machine;
use abi::Place;
use abi::tables::DeviceHeader;
use alloc::vec::Vec;
use vfs::{DirId, Entry};

/// The bytes of a path for the classic calls, less the final zero.
const LONGEST_SHORT_PATH: usize = 127;

impl<M: Machine> Drives<M> {
    /// A letter's current directory, as its CDS has it.
    pub fn current_path(&mut self, letter: Letter) -> Result<Path> {
        let (drive, cds) = (self.physical(letter)?, self.cds(letter)?);
        let mut path = Path {
            drive,
            names: Names::Short,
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
            if let Some(Step::Down(part)) = short::step(name, self.volumes.code_page()) {
                path.parts.push(part);
            }
        }
        path.floor = text.iter().take(root.into()).filter(|byte| is_separator(byte)).count();
        Ok(path)
    }

    /// Splits off the drive, if the text names one.
    pub fn split_drive<'a>(&self, text: &'a [u8]) -> (Letter, &'a [u8]) {
        match text {
            [letter, b':', rest @ ..] => (Letter::from_character(*letter), rest),
            _ => (self.current(), text),
        }
    }

    /// Makes a path absolute. The disk is looked at, but nothing is looked up.
    pub fn absolute(&mut self, text: &[u8], names: Names) -> Result<Path> {
        let (letter, rest) = self.split_drive(text);
        let is_network = matches!(text, [one, two, ..] if is_separator(one) && is_separator(two));
        require(!is_network, Code::PathNotFound)?;
        require(!rest.is_empty() || names == Names::Long && !text.is_empty(), Code::FileNotFound)?;
        if let Some((part, device)) = self.bare_device(rest) {
            let (parts, bare_device) = (alloc::vec![part], Some(device));
            let drive = self.physical(letter).unwrap_or(letter);
            return Ok(Path {
                drive,
                names,
                parts,
                floor: 0,
                ends_in_separator: false,
                bare_device,
            });
        }
        let drive = self.physical(letter).replacing(Code::InvalidDrive, Code::PathNotFound)?;
        self.refresh(drive)?;
        let mut path = Path { names, ..self.current_path(letter)? };
        if rest.first().is_some_and(is_separator) {
            path.parts.truncate(path.floor);
        }
        // A host folder's names keep the accent that MS-DOS would take off.
        if names == Names::Short
            && !rest.is_ascii()
            && self.volumes.kind(drive)? == DriveKind::HostFolder
        {
            let capitals: Vec<u8> =
                rest.iter().map(|&byte| self.volumes.code_page().upper(byte)).collect();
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
            !may_be_long || path.text(self.volumes.code_page()).len() <= limit,
            Code::PathNotFound,
        )?;
        Ok(path)
    }

    fn follow(&self, path: &mut Path, text: &[u8], names: Names) -> Result<()> {
        let step = if names == Names::Long { long::step } else { short::step };
        let mut pieces = text.split(is_separator).peekable();
        while let Some(piece) = pieces.next() {
            let is_last = pieces.peek().is_none();
            match step(piece, self.volumes.code_page()) {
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
        let Step::Down(part) = short::step(name, self.volumes.code_page())? else { return None };
        // A long name that only starts like a device's is none.
        let base_length = name.iter().position(|&byte| byte == b'.').unwrap_or(name.len());
        let device =
            find_device(&self.machine, part.device_name()?).filter(|_| base_length <= 8)?;
        Some((part, device))
    }

    /// The directory that these parts lead to from the root.
    pub(in crate::drives) fn walk(&mut self, drive: Letter, parts: &[Part]) -> Result<DirId> {
        parts.iter().try_fold(DirId::ROOT, |dir, part| self.descend(drive, dir, part))
    }

    pub(in crate::drives) fn descend(
        &mut self,
        drive: Letter,
        dir: DirId,
        part: &Part,
    ) -> Result<DirId> {
        let entry = self.volumes.lookup(drive, dir, part.name()).unless(Code::FileNotFound)?;
        entry.and_then(|entry| entry.dir()).ok_or(Code::PathNotFound.into())
    }

    /// Looks up all but the last part, which may have wildcards.
    pub fn locate(&mut self, mut path: Path) -> Result<Spot> {
        if let Some(device) = path.bare_device {
            return Ok(Spot::Device(device));
        }
        require(!path.ends_in_separator, Code::PathNotFound)?;
        self.look_ahead(&path);
        let Some(part) = path.parts.pop() else { return Ok(Spot::Root) };
        let dir = self.walk(path.drive, &path.parts)?;
        let name = part.device_name().filter(|_| path.names != Names::Fcb);
        let device = name.and_then(|name| find_device(&self.machine, name));
        Ok(device.map_or(Spot::Name(Named { drive: path.drive, dir, part }), Spot::Device))
    }

    pub fn lookup(&mut self, named: &Named) -> Result<Entry> {
        self.volumes.lookup(named.drive, named.dir, named.part.name())
    }

    /// The file or directory at a path, for a call that is denied a device or the root.
    pub fn entry(&mut self, path: Path) -> Result<(Letter, Entry)> {
        let named = self.locate(path)?.named()?;
        Ok((named.drive, self.lookup(&named)?))
    }

    /// The same path with each part as the disk spells it: in its long form or its short one.
    pub fn respelled(&mut self, mut path: Path, names: Names) -> Result<Path> {
        self.look_ahead(&path);
        let (drive, mut dir, count) = (path.drive, Some(DirId::ROOT), path.parts.len());
        for (index, part) in path.parts.iter_mut().enumerate() {
            let parent = dir.ok_or(Code::PathNotFound)?;
            let missing = if index + 1 == count { Code::FileNotFound } else { Code::PathNotFound };
            let entry = self.volumes.lookup(drive, parent, part.name());
            let entry = entry.replacing(Code::FileNotFound, missing)?;
            dir = entry.dir();
            let long_name = entry.long_name.filter(|_| names == Names::Long);
            *part = long_name.map_or(Part::Short(entry.short_name), Part::Long);
        }
        Ok(path)
    }
}
