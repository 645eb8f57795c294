//! Open modes and record locks that hold between runs, on a drive that is shared.
//!
//! Both are the host's own locks on bytes of the file, so they go when a run ends, however it ends.
//! A record is locked where it lies. Each open mode has a byte far past the end of any file, on
//! which every run that uses the mode keeps a lock that others may have too.

use crate::Folder;
use os::HostFile;
use std::ops::Range;
use std::time::Duration;
use vfs::{Entry, Error, FileId, Modes, Result};

/// DOS can lock 4 GiB from any offset below 4 GiB.
const RECORDS_END: u64 = 1 << 33;
const FIRST_MODE: u64 = RECORDS_END + 2;
const ALL_MODES: Range<u64> = FIRST_MODE..FIRST_MODE + u16::BITS as u64;
/// Held while a run looks at the others' modes and sets its own.
const TURN: Range<u64> = ALL_MODES.end + 1..ALL_MODES.end + 2;
const TRIES_FOR_TURN: u32 = 2000;

fn bytes_of(modes: u16) -> impl Iterator<Item = Range<u64>> {
    ALL_MODES.filter(move |byte| modes >> (byte - FIRST_MODE) & 1 != 0).map(|byte| byte..byte + 1)
}

fn await_turn(file: &HostFile) -> Result<()> {
    for _ in 0..TRIES_FOR_TURN {
        if file.try_lock(&TURN, true)? {
            return Ok(());
        }
        std::thread::sleep(Duration::from_micros(500));
    }
    Err(Error::InUse)
}

/// Takes the new modes before it looks, so of two runs that cannot take turns, at most one wins.
fn change_modes(file: &HostFile, old: Modes, new: Modes, refused: Modes) -> Result<()> {
    let is_free = || -> Result<bool> {
        for byte in bytes_of(new.0 & !old.0) {
            if !file.try_lock(&byte, false)? {
                return Ok(false);
            }
        }
        bytes_of(refused.0).try_fold(true, |is_free, byte| Ok(is_free && !file.is_locked(&byte)?))
    };
    let outcome = is_free().and_then(|is_free| if is_free { Ok(()) } else { Err(Error::InUse) });
    let dropped = if outcome.is_ok() { old.0 & !new.0 } else { new.0 & !old.0 };
    bytes_of(dropped).try_for_each(|byte| file.unlock(&byte)).and(outcome)
}

impl Folder {
    pub(crate) fn share(&mut self, id: FileId, held: Modes, refused: Modes) -> Result<()> {
        let file = self.file(id)?;
        let takes_turn = file.is_writable && refused != Modes::default();
        if takes_turn {
            await_turn(&file.host)?;
        }
        let outcome =
            change_modes(&file.host, file.modes, held, refused).map(|()| file.modes = held);
        if takes_turn { file.host.unlock(&TURN).and(outcome) } else { outcome }
    }

    /// Refuses to delete, rename or replace a file that another run has open.
    pub(crate) fn check_not_in_use(&mut self, entry: &Entry) -> Result<()> {
        // What cannot be opened cannot be asked.
        let Some(Ok(id)) =
            (self.options.is_shared && !entry.is_dir()).then(|| self.open_file(entry))
        else {
            return Ok(());
        };
        let is_in_use = self.file(id)?.host.is_locked(&ALL_MODES);
        self.close_file(id)?;
        if is_in_use? { Err(Error::InUse) } else { Ok(()) }
    }

    pub(crate) fn lock(&mut self, id: FileId, bytes: Range<u64>) -> Result<()> {
        let (file, bytes) = (self.file(id)?, bytes.start..bytes.end.min(RECORDS_END));
        // Without the right to write, the host gives only a lock that others may have too.
        if file.host.is_locked(&bytes)? || !file.host.try_lock(&bytes, file.is_writable)? {
            return Err(Error::Locked);
        }
        if file.host.is_locked(&bytes)? {
            file.host.unlock(&bytes).and(Err(Error::Locked))
        } else {
            Ok(())
        }
    }

    pub(crate) fn unlock(&mut self, id: FileId, bytes: Range<u64>) -> Result<()> {
        self.file(id)?.host.unlock(&(bytes.start..bytes.end.min(RECORDS_END)))
    }

    pub(crate) fn check_unlocked(&mut self, id: FileId, offset: u32, length: usize) -> Result<()> {
        let bytes = offset.into()..u64::from(offset) + length as u64;
        if self.options.is_shared && self.file(id)?.host.is_locked(&bytes)? {
            Err(Error::Locked)
        } else {
            Ok(())
        }
    }
}
