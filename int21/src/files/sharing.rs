//! Open modes: who may do what to a file that is already open.

use super::{Files, Opened};
use crate::drives::Letter;
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use vfs::Entry;

const READ: u8 = 1;
const WRITE: u8 = 2;

/// AL of 3Dh, or BX of 6Ch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OpenMode(pub u16);

impl OpenMode {
    pub const READ_ONLY: Self = Self(0);
    pub const READ_WRITE: Self = Self(2);
    const NOT_INHERITED: u16 = 0x80;

    pub fn checked(bits: u16) -> Result<Self> {
        // Access 4 reads without touching the access date.
        let is_valid = matches!(bits & 0x0F, 0..=2 | 4) && Self(bits).sharing() <= 4;
        require(is_valid, Code::InvalidAccess).map(|()| Self(bits))
    }

    /// As the file table has it.
    pub fn stored(self) -> u16 {
        self.0 & !Self::NOT_INHERITED
    }

    fn uses(self) -> u8 {
        match self.0 & 3 {
            0 => READ,
            1 => WRITE,
            _ => READ | WRITE,
        }
    }

    fn sharing(self) -> u16 {
        self.0 >> 4 & 7
    }

    /// Beside the other modes, MS-DOS 7 takes compatibility mode for "deny write".
    fn denies(self) -> u8 {
        match self.sharing() {
            1 => READ | WRITE,
            0 | 2 => WRITE,
            3 => READ,
            _ => 0,
        }
    }

    pub fn reads(self) -> bool {
        self.uses() & READ != 0
    }

    pub fn writes(self) -> bool {
        self.uses() & WRITE != 0
    }

    pub fn is_compatibility(self) -> bool {
        self.sharing() == 0
    }

    pub fn is_inherited(self) -> bool {
        self.0 & Self::NOT_INHERITED == 0
    }

    /// Whether the file may grow past 2 GiB.
    pub fn allows_4_gib(self) -> bool {
        self.0 & 0x1000 != 0
    }

    pub fn fails_quietly(self) -> bool {
        self.0 & 0x2000 != 0
    }

    pub fn commits_each_write(self) -> bool {
        self.0 & 0x4000 != 0
    }

    fn goes_with(self, other: Self) -> bool {
        self.is_compatibility() && other.is_compatibility()
            || self.uses() & other.denies() == 0 && other.uses() & self.denies() == 0
    }
}

impl<M: Machine> Files<M> {
    /// Refuses an open that does not go with those before it.
    pub(super) fn check_sharing(
        &mut self,
        drive: Letter,
        entry: &Entry,
        mode: OpenMode,
    ) -> Result<()> {
        let Some(file) = self.volumes().opened(drive, entry)? else { return Ok(()) };
        require(
            self.opens_of(file).all(|other| mode.goes_with(self.mode(other))),
            Code::SharingViolation,
        )?;
        // An FCB is often left open for good, so it gives way.
        if mode.is_compatibility() { Ok(()) } else { self.close_fcbs_of(file) }
    }

    /// Refuses to delete, rename or replace an open file, unless all its handles are the caller's
    /// own in compatibility mode. Old programs do that to their temporary files.
    pub(super) fn check_not_in_use(&mut self, drive: Letter, entry: &Entry) -> Result<()> {
        let Some(file) = self.volumes().opened(drive, entry)? else { return Ok(()) };
        let is_own = |opened: Opened| {
            self.mode(opened).is_compatibility()
                && opened.entry.owner().get(&self.machine) == self.process()
        };
        require(self.opens_of(file).all(is_own), Code::SharingViolation)?;
        self.close_fcbs_of(file)
    }
}

#[cfg(test)]
mod tests {
    use super::OpenMode;

    #[test]
    fn modes_go_together_as_in_ms_dos_7() {
        let together = |first, second| OpenMode(first).goes_with(OpenMode(second));
        for (first, second) in
            [(0x02, 0x02), (0x00, 0x20), (0x01, 0x40), (0x42, 0x42), (0x20, 0x20), (0x31, 0x31)]
        {
            assert!(together(first, second) && together(second, first), "{first:x} {second:x}");
        }
        for (first, second) in
            [(0x10, 0x40), (0x02, 0x42), (0x20, 0x41), (0x30, 0x40), (0x01, 0x20)]
        {
            assert!(!together(first, second) && !together(second, first), "{first:x} {second:x}");
        }
    }
}
