//! The kinds of floppy drive, and the ways in which each can record a disk.

use crate::transfer::Chs;
use alloc::vec::Vec;
use vfs::Geometry;

/// Bits a second, as the controller's rate register encodes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rate {
    K500 = 0,
    K300 = 1,
    K250 = 2,
    M1 = 3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recording {
    pub rate: Rate,
    /// Two for a disk of 40 tracks in a drive of 80.
    pub steps_per_cylinder: u8,
}

const fn single(rate: Rate) -> Recording {
    Recording { rate, steps_per_cylinder: 1 }
}

const WIDE_TRACKS: Recording = Recording { rate: Rate::K300, steps_per_cylinder: 2 };

/// The head of an 80-track drive hits its stop soon after this.
pub const LAST_POSITION: u16 = 83;
/// The code for sectors of 512 bytes.
pub const SIZE_CODE: u8 = 2;
/// The longest track that INT 13h can address.
pub const MAX_SECTORS_PER_TRACK: u16 = 63;

/// A drive with a disk-change line, numbered as in the CMOS and by the BIOS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    K1200 = 2,
    K720 = 3,
    K1440 = 4,
    K2880 = 5,
}

impl Model {
    pub fn from_number(number: u8) -> Option<Self> {
        [Self::K1200, Self::K720, Self::K1440, Self::K2880]
            .into_iter()
            .find(|&it| it as u8 == number)
    }

    /// What a disk in this drive may turn out to be, the drive's own kind first.
    pub fn recordings(self) -> &'static [Recording] {
        const SMALL: &[Recording] = &[single(Rate::M1), single(Rate::K500), single(Rate::K250)];
        const LARGE: &[Recording] =
            &[single(Rate::K500), single(Rate::K300), WIDE_TRACKS, single(Rate::K250)];
        match self {
            Self::K1200 => LARGE,
            Self::K720 => &SMALL[2..],
            Self::K1440 => &SMALL[1..],
            Self::K2880 => SMALL,
        }
    }

    /// How this drive records a disk of that shape.
    pub fn recording_for(self, geometry: Geometry) -> Recording {
        match (self, geometry.sectors_per_track) {
            (Self::K1200, ..=10) if geometry.cylinders < 50 => WIDE_TRACKS,
            (Self::K1200, ..=10) => single(Rate::K300),
            (_, ..=10) => single(Rate::K250),
            (_, ..=24) => single(Rate::K500),
            _ => single(Rate::M1),
        }
    }
}

/// Whether a floppy can have this shape. A boot sector can claim anything.
pub fn is_possible(geometry: Geometry) -> bool {
    (1..=u8::MAX.into()).contains(&geometry.cylinders)
        && (1..=2).contains(&geometry.heads)
        && (1..=MAX_SECTORS_PER_TRACK).contains(&geometry.sectors_per_track)
}

/// The gap that formatting leaves after each sector: the more sectors, the less room.
pub fn format_gap(geometry: Geometry) -> u8 {
    match geometry.sectors_per_track {
        ..=9 => 0x50,
        10 => 0x2E,
        11..=17 => 0x54,
        18 => 0x6C,
        36 => 0x53,
        _ => 0x0C,
    }
}

/// The cylinder, head, number and size of each sector of a track, as formatting takes them.
pub fn sector_marks(track: Chs, geometry: Geometry) -> Vec<u8> {
    let mark = |sector| [track.cylinder as u8, track.head, sector, SIZE_CODE];
    (1..=geometry.sectors_per_track as u8).flat_map(mark).collect()
}
