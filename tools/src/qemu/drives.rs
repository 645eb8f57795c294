//! Which folder or image each drive letter stands for.

use super::disks;
use anyhow::{Context, Result, bail, ensure};
use clap::builder::{OsStringValueParser, TypedValueParser};
use fat::partition::Extent;
use hostlink::SYSTEM_DRIVE;
use os::names;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// `D=PATH[,ro][,share]`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DriveOption {
    letter: u8,
    path: PathBuf,
    read_only: bool,
    is_shared: bool,
}

impl DriveOption {
    pub fn parser() -> impl TypedValueParser<Value = Self> {
        OsStringValueParser::new().try_map(Self::parse)
    }

    fn parse(text: OsString) -> Result<Self, &'static str> {
        let (letter, rest) = match names::to_bytes(&text) {
            [letter, b'=', rest @ ..] | [letter, b':', b'=', rest @ ..] => (letter, rest),
            _ => return Err("expected a drive letter, = and a path"),
        };
        let letter = letter.to_ascii_uppercase();
        let mut path = rest;
        let mut take =
            |option: &str| path.strip_suffix(option.as_bytes()).map(|rest| path = rest).is_some();
        let (shares_last, read_only) = (take(",share"), take(",ro"));
        // A path may itself end in `,ro` or `,share`, and then needs `,rw` behind it.
        let ends_options = !read_only && take(",rw");
        let is_shared = shares_last || !ends_options && take(",share");
        match letter {
            _ if path.is_empty() => Err("the path is missing"),
            b'A'..SYSTEM_DRIVE => {
                Ok(Self { letter, path: names::from_bytes(path).into(), read_only, is_shared })
            }
            _ => Err("the letter must be one of A to Y: Z: holds the system"),
        }
    }
}

/// A folder or an image of the host, and the letter that it gets.
pub struct HostDrive {
    pub letter: u8,
    /// Absolute, and without links.
    pub path: PathBuf,
    pub read_only: bool,
    /// Open modes and record locks hold between runs.
    pub is_shared: bool,
    /// Where the volume is, if the path is an image's.
    pub volume: Option<Extent>,
}

pub struct HostDrives(pub Vec<HostDrive>);

impl HostDrives {
    pub fn open(options: &[DriveOption]) -> Result<Self> {
        let mut drives = Self(Vec::new());
        for option in options {
            drives.add(option.letter, &option.path, option.read_only)?;
            if let Some(drive) = drives.0.last_mut().filter(|_| option.is_shared) {
                ensure!(
                    drive.volume.is_none(),
                    "drive {}: only a folder can be shared",
                    char::from(drive.letter)
                );
                drive.is_shared = true;
            }
        }
        Ok(drives)
    }

    /// Makes the current folder C:, unless something else is.
    pub fn with_current_folder(mut self) -> Result<Self> {
        if !self.has(b'C') {
            self.add(b'C', Path::new("."), false)?;
        }
        Ok(self)
    }

    fn has(&self, letter: u8) -> bool {
        self.0.iter().any(|drive| drive.letter == letter)
    }

    fn add(&mut self, letter: u8, given: &Path, read_only: bool) -> Result<()> {
        let subject = format!("drive {}: {}", char::from(letter), given.display());
        if self.has(letter) {
            bail!("{subject}: that letter is given twice");
        }
        let path = given.canonicalize().with_context(|| subject.clone())?;
        let volume = match path.is_dir() {
            true => path.read_dir().map(|_| None).with_context(|| subject.clone())?,
            false => Some(disks::find_volume(&path, read_only).with_context(|| subject.clone())?),
        };
        let clashes = |other: &HostDrive| other.path == path && !(read_only && other.read_only);
        if volume.is_some() && self.0.iter().any(clashes) {
            bail!("{subject}: an image can be two drives only if both are read-only");
        }
        self.0.push(HostDrive { letter, path, read_only, is_shared: false, volume });
        Ok(())
    }

    /// Gives a folder the last free letter, read-only.
    pub fn lend(&mut self, folder: &Path) -> Result<u8> {
        let letter = (b'A'..SYSTEM_DRIVE).rfind(|&letter| !self.has(letter));
        let letter = letter.context("no drive letter is left")?;
        self.add(letter, folder, true).map(|()| letter)
    }

    /// The drive with the shortest way to a file, and that way. C: wins a tie.
    pub fn locate<'a>(&self, file: &'a Path) -> Option<(u8, &'a Path)> {
        let folders = self.0.iter().filter(|drive| drive.volume.is_none());
        folders
            .filter_map(|drive| Some((drive.letter, file.strip_prefix(&drive.path).ok()?)))
            .min_by_key(|(letter, way)| (way.iter().count(), *letter != b'C'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_comma_of_a_drive_can_start_an_option() {
        for (text, path, read_only) in
            [("d=a,b", "a,b", false), ("D:=a=b,ro", "a=b", true), ("D=a,ro,rw", "a,ro", false)]
        {
            let expected =
                DriveOption { letter: b'D', path: path.into(), read_only, is_shared: false };
            assert_eq!(DriveOption::parse(text.into()), Ok(expected));
        }
        for (text, path, is_shared) in [
            ("D=a,share", "a", true),
            ("D=a,share,ro", "a", true),
            ("D=a,ro,share", "a", true),
            ("D=a,share,rw", "a,share", false),
        ] {
            let option = DriveOption::parse(text.into()).unwrap();
            assert_eq!((option.path, option.is_shared), (path.into(), is_shared));
        }
        for text in ["D", "D=", "D=,ro", "DD=a", "1=a", "Z=a"] {
            assert!(DriveOption::parse(text.into()).is_err(), "{text}");
        }
    }
}
