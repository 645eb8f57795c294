//! Locks on the bytes of open files.

use super::{Files, Handle};
use crate::drives::File;
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use abi::Segment;
use alloc::vec::Vec;
use core::ops::Range;

const MOST_LOCKS: usize = 1024;

/// A lock belongs to one open of the file in one process.
#[derive(PartialEq, Eq)]
struct Lock {
    file: File,
    index: u8,
    owner: Segment,
    bytes: Range<u64>,
}

impl Lock {
    fn covers(&self, file: File, bytes: &Range<u64>) -> bool {
        self.file == file && self.bytes.start < bytes.end && bytes.start < self.bytes.end
    }
}

/// No two of them overlap.
#[derive(Default)]
pub struct Locks(Vec<Lock>);

impl Locks {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<M: Machine> Files<M> {
    /// Releases those of an entry of the file table.
    pub(super) fn release_locks_made_through(&mut self, index: u8) {
        self.release_locks(&|lock| lock.index == index);
    }

    pub(super) fn release_locks_owned_by(&mut self, process: Segment) {
        self.release_locks(&|lock| lock.owner == process);
    }

    fn release_locks(&mut self, is_meant: &dyn Fn(&Lock) -> bool) {
        while let Some(index) = self.locks.0.iter().rposition(is_meant) {
            let Lock { file, bytes, .. } = self.locks.0.swap_remove(index);
            // If other machines cannot be told now, they are when the file is closed.
            let _ = self.volumes().unlock(file, bytes);
        }
    }

    /// Refuses a transfer that touches somebody else's lock. An FCB has no `index`.
    pub(super) fn check_locks(
        &self,
        file: File,
        index: Option<u8>,
        start: u32,
        length: usize,
    ) -> Result<()> {
        let bytes = u64::from(start)..u64::from(start) + length as u64;
        let is_own = |lock: &Lock| Some(lock.index) == index && lock.owner == self.process();
        require(
            self.locks.0.iter().all(|lock| !lock.covers(file, &bytes) || is_own(lock)),
            Code::LockViolation,
        )
    }

    fn lock_of(&self, handle: Handle, bytes: Range<u64>) -> Result<Lock> {
        let (opened, file) = self.file_of(handle)?;
        Ok(Lock { file, index: opened.index, owner: self.process(), bytes })
    }

    pub fn lock(&mut self, handle: Handle, bytes: Range<u64>) -> Result<()> {
        let lock = self.lock_of(handle, bytes)?;
        let is_taken = self.locks.0.iter().any(|other| other.covers(lock.file, &lock.bytes));
        require(!is_taken, Code::LockViolation)?;
        require(self.locks.0.len() < MOST_LOCKS, Code::TooManyLocks)?;
        self.volumes().lock(lock.file, lock.bytes.clone())?;
        // The resident half knows nothing of locks.
        self.volumes().drop_read_buffer();
        self.locks.0.push(lock);
        Ok(())
    }

    pub fn unlock(&mut self, handle: Handle, bytes: Range<u64>) -> Result<()> {
        let lock = self.lock_of(handle, bytes)?;
        let index = self.locks.0.iter().position(|other| *other == lock);
        let index = index.ok_or(Code::LockViolation)?;
        self.volumes().unlock(lock.file, lock.bytes)?;
        self.locks.0.swap_remove(index);
        Ok(())
    }
}
