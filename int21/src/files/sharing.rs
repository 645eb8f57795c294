//! Open modes: who may do what to a file that is already open.

use super::{Files, Opened};
use crate::drives::{File, Letter};
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use vfs::{Entry, Modes};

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

    /// Each sharing mode has a bit for reading, for writing, and for both.
    fn bit(self) -> u16 {
        1 << (self.sharing().min(4) * 3 + u16::from(self.uses()) - 1)
    }

    /// Those that another machine must not have the file open in.
    fn refused(self) -> Modes {
        let all = (0..15).map(|bit| Self(((bit / 3) << 4) | (bit % 3)));
        Modes(all.filter(|&other| !self.goes_with(other)).map(Self::bit).sum())
    }

    fn goes_with(self, other: Self) -> bool {
        self.is_compatibility() && other.is_compatibility()
            || self.uses() & other.denies() == 0 && other.uses() & self.denies() == 0
    }
}

impl<M: Machine> Files<M> {
    /// All the modes in which handles and FCBs have a file open.
    fn modes_of(&self, file: File) -> u16 {
        let of_fcbs = if self.fcbs.has_open(file) { OpenMode::READ_WRITE.bit() } else { 0 };
        self.opens_of(file).fold(of_fcbs, |bits, opened| bits | self.mode(opened).bit())
    }

    /// Opens a file in its file system, unless another machine's open of it forbids that. A file
    /// that is to be emptied must be open on no other.
    #[inline]
    pub(super) fn open_entry(
        &mut self,
        drive: Letter,
        entry: &Entry,
        mode: OpenMode,
        empties: bool,
    ) -> Result<File> {
        let file = self.volumes().open(drive, entry)?;
        if self.volumes().is_shared(drive) {
            let held = Modes(self.modes_of(file) | mode.bit());
            let shared =
                self.volumes().share(file, held, if empties { Modes::ALL } else { mode.refused() });
            shared.or_else(|stop| self.volumes().close(file).and(Err(stop)))?;
        }
        Ok(file)
    }

    /// Undoes [`Self::open_entry`], once the handle or the FCB is gone.
    #[inline]
    pub(super) fn let_go(&mut self, file: File) -> Result<()> {
        let held = if self.volumes().is_shared(file.drive()) { self.modes_of(file) } else { 0 };
        // The last close gives up all modes by itself.
        let kept =
            if held == 0 { Ok(()) } else { self.volumes().share(file, Modes(held), Modes(0)) };
        self.volumes().close(file).and(kept)
    }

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
    fn other_machines_are_refused_just_the_modes_that_do_not_go_together() {
        let modes = || (0..=0x44).filter_map(|bits| OpenMode::checked(bits).ok());
        for (first, second) in modes().flat_map(|first| modes().map(move |second| (first, second)))
        {
            assert_eq!(first.refused().0 & second.bit() == 0, first.goes_with(second));
        }
    }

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
