//! A drive in memory, for the shell's pipes on a PC with no disk that can be written.
//!
//! It is made when first asked for. Between uses it stays mounted, so that a handle which was left
//! open stays good, but its letter is out of use, so that nobody takes it for a disk.

use super::{DriveKind, Drives, Letter, NewDrive};
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use abi::tables::{Cds, LISTS};

impl<M: Machine> Drives<M> {
    pub fn show_scratch_drive(&mut self) -> Result<Letter> {
        let letter = self.scratch_drive().map_or_else(|| self.make_scratch_drive(), Ok)?;
        require(self.is_own_root(letter), Code::InvalidDrive)?;
        self.cds_place(letter).flags().set(&mut self.machine, Cds::IN_USE);
        Ok(letter)
    }

    pub fn hide_scratch_drive(&mut self) -> Result<()> {
        let letter = self.scratch_drive().filter(|&letter| self.is_own_root(letter));
        let letter = letter.ok_or(Code::InvalidDrive)?;
        require(letter != self.current(), Code::AccessDenied)?;
        self.cds_place(letter).flags().set(&mut self.machine, 0);
        Ok(())
    }

    fn scratch_drive(&self) -> Option<Letter> {
        Letter::all().find(|&letter| self.volumes.kind(letter) == Ok(DriveKind::Memory))
    }

    /// A SUBST may have taken the letter while it was out of use.
    fn is_own_root(&self, letter: Letter) -> bool {
        self.machine.get::<u8>(self.cds_place(letter).pointer()) == letter.character()
    }

    /// It takes the last free letter up to LASTDRIVE, or else the next one.
    fn make_scratch_drive(&mut self) -> Result<Letter> {
        let count = LISTS.last_drive().get(&self.machine);
        let letters = (Letter::FIRST_HARD_DISK.0..count).rev().chain([count]).map(Letter);
        let mut free =
            letters.filter(|&letter| self.volumes.is_free(letter) && self.cds(letter).is_err());
        let letter = free.next().ok_or(Code::InvalidDrive)?;
        let files = self.machine.volume_in_memory().ok_or(Code::OutOfMemory)?;
        self.add(letter, NewDrive { kind: DriveKind::Memory, files }).map(|()| letter)
    }
}
