//! FORMAT's command line.

use crate::target::parse_drive;
use alloc::vec::Vec;
use dos::Drive;
use dos::arguments::Arguments;
use dos::command::{Complaint, Outcome};
use dos::text::parse_number;
use fat::format::{FLOPPIES, Floppy};
use vfs::{FatType, Geometry};

pub const HELP: &str = "\
Formats a disk for use with Ferrodos.

FORMAT drive: [/V[:label]] [/Q] [/U] [/S] [/C] [/Y] [/F:size | /T:n /N:n]
FORMAT drive: [/V[:label]] [/Q] [/U] [/S] [/C] [/Y] [/1] [/4] [/8]
FORMAT drive: [/V[:label]] [/Q] [/U] [/S] [/C] [/Y] [/FS:type] [/Z:n]

  /V[:label]  Specifies the volume label. /V: gives none, without asking.
  /Q          Performs a quick format, which does not test the disk.
  /U          Performs an unconditional format, as FORMAT always does.
  /S          Copies the system files to the formatted disk.
  /C          Tests clusters that are currently marked as bad.
  /Y          Asks no questions.
  /F:size     Specifies the size of the floppy disk: 160, 180, 320, 360, 720,
              1.2, 1.44 or 2.88.
  /T:n /N:n   Specify the number of tracks, and of sectors per track.
  /1          Formats a single side of a floppy disk.
  /4          Formats a 5.25-inch 360K floppy disk.
  /8          Formats eight sectors per track.
  /FS:type    Specifies FAT12, FAT16 or FAT32 for a hard disk.
  /Z:n        Specifies the sectors in each cluster of a hard disk.
";

#[derive(Debug, PartialEq, Eq)]
pub struct Options {
    pub drive: Drive,
    /// Nothing if it is still to be asked for.
    pub label: Option<Vec<u8>>,
    pub is_quick: bool,
    pub adds_system: bool,
    pub retests_bad: bool,
    pub asks: bool,
    pub floppy: Option<Floppy>,
    pub fat_type: Option<FatType>,
    pub sectors_per_cluster: Option<u8>,
}

impl Options {
    pub fn parse(arguments: &mut Arguments) -> Outcome<Self> {
        // /B kept room for the system, which can now go anywhere.
        let _ = (arguments.flag("U"), arguments.flag("B"));
        let asks_label = arguments.flag("V");
        let asks = !(arguments.flag("Y") | arguments.flag("AUTOTEST"));
        let (is_quick, adds_system) = (arguments.flag("Q"), arguments.flag("S"));
        let retests_bad = arguments.flag("C");
        let label = arguments.value("V").or((!asks && !asks_label).then(Vec::new));
        let fat_type = value(arguments, "FS", fat_type)?;
        let sectors_per_cluster = value(arguments, "Z", |text| {
            u8::try_from(parse_number(text)?).ok().filter(|size| size.is_power_of_two())
        })?;
        let floppy = floppy(arguments)?;
        arguments.check(1, 1)?;
        let drive = parse_drive(&arguments.words[0])?;
        Ok(Self {
            drive,
            label,
            is_quick,
            adds_system,
            retests_bad,
            asks,
            floppy,
            fat_type,
            sectors_per_cluster,
        })
    }
}

fn value<T>(
    arguments: &mut Arguments,
    name: &str,
    parse: fn(&[u8]) -> Option<T>,
) -> Outcome<Option<T>> {
    let refusal = |text| Complaint::new(("Parameter value not allowed - /", name, ":", text));
    arguments.value(name).map(|text| parse(&text).ok_or_else(|| refusal(text))).transpose()
}

fn fat_type(text: &[u8]) -> Option<FatType> {
    let types = [FatType::Fat12, FatType::Fat16, FatType::Fat32];
    types.into_iter().find(|fat| text.eq_ignore_ascii_case(fat.name().as_bytes()))
}

fn floppy(arguments: &mut Arguments) -> Outcome<Option<Floppy>> {
    let by_size = value(arguments, "F", floppy_of_size)?;
    let (one_side, eight) = (arguments.flag("1"), arguments.flag("8"));
    let by_flags = (arguments.flag("4") || one_side || eight).then_some(Geometry {
        cylinders: 40,
        heads: if one_side { 1 } else { 2 },
        sectors_per_track: if eight { 8 } else { 9 },
    });
    let by_tracks =
        match (value(arguments, "T", parse_number)?, value(arguments, "N", parse_number)?) {
            (Some(cylinders), Some(sectors)) => Some(Geometry {
                cylinders,
                heads: 2,
                sectors_per_track: sectors.try_into().unwrap_or(0),
            }),
            (None, None) => None,
            _ => return Err(Complaint::new("Must enter both /T and /N parameters")),
        };
    match (by_size, by_flags, by_tracks) {
        (floppy, None, None) => Ok(floppy),
        (None, Some(geometry), None) | (None, None, Some(geometry)) => {
            let floppy = FLOPPIES.into_iter().find(|floppy| floppy.geometry == geometry);
            floppy.map(Some).ok_or_else(|| Complaint::new("Parameters not supported"))
        }
        _ => Err(Complaint::new("Parameters not compatible")),
    }
}

/// `1440`, `1440K`, `1.44MB` and their like.
fn floppy_of_size(text: &[u8]) -> Option<Floppy> {
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.iter().rposition(u8::is_ascii_digit)? + 1);
    let (kib, prefix) = match number {
        b"1.2" => (1200, b'M'),
        b"1.44" => (1440, b'M'),
        b"2.88" => (2880, b'M'),
        _ => (parse_number(number)?, b'K'),
    };
    Floppy::with_sectors(u64::from(kib) * 2).filter(|_| [prefix, b'B'].starts_with(unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(tail: &str) -> Outcome<Options> {
        Options::parse(&mut Arguments::parse(tail.as_bytes()))
    }

    #[test]
    fn every_spelling_of_a_floppy_size_is_understood() {
        for (switches, kib) in [
            ("/f:1.44", 1440),
            ("/F:1.44mb", 1440),
            ("/F:1440K", 1440),
            ("/F:1.2M", 1200),
            ("/F:720KB", 720),
            ("/F:2.88", 2880),
            ("/T:80 /N:9", 720),
            ("/4", 360),
            ("/8", 320),
            ("/1", 180),
            ("/1/8/4", 160),
        ] {
            let floppy = parse(&format!("A: {switches}")).unwrap().floppy;
            assert_eq!(floppy, Floppy::with_sectors(2 * kib), "{switches}");
        }
    }

    #[test]
    fn a_wrong_line_is_refused_in_words() {
        for (tail, message) in [
            ("", "Required parameter missing"),
            ("A: B:", "Too many parameters - B:"),
            ("A", "Invalid parameter - A"),
            ("A:\\DOS", "Invalid parameter - A:\\DOS"),
            ("A: /X", "Invalid switch - /X"),
            ("A: /F:1000", "Parameter value not allowed - /F:1000"),
            ("A: /F:720M", "Parameter value not allowed - /F:720M"),
            ("C: /FS:NTFS", "Parameter value not allowed - /FS:NTFS"),
            ("C: /Z:3", "Parameter value not allowed - /Z:3"),
            ("A: /T:80", "Must enter both /T and /N parameters"),
            ("A: /T:81 /N:9", "Parameters not supported"),
            ("A: /F:360 /4", "Parameters not compatible"),
        ] {
            assert_eq!(parse(tail), Err(Complaint::new(message)), "{tail}");
        }
    }

    #[test]
    fn the_label_is_asked_for_unless_given_or_no_questions_are_wanted() {
        let label = |tail| parse(tail).unwrap().label;
        assert_eq!([label("A:"), label("A: /V"), label("A: /Y /V")], [None, None, None]);
        assert_eq!([label("A: /V:"), label("A: /Y")], [Some(vec![]), Some(vec![])]);
        assert_eq!(label("A: /v:\"My disk\""), Some(b"My disk".to_vec()));
    }
}
