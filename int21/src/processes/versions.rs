//! SETVER's table: the programs that are told of another version of DOS.

use super::VERSION;
use crate::error::{Code, Result, require};
use alloc::vec::Vec;
use vfs::ShortName;

const MOST_VERSIONS: usize = 256;

/// Each name is listed once.
#[derive(Default)]
pub struct Versions(Vec<(ShortName, u16)>);

impl Versions {
    pub(super) fn told_to(&self, program: ShortName) -> u16 {
        self.0.iter().find(|(name, _)| *name == program).map_or(VERSION, |&(_, version)| version)
    }

    pub fn row(&self, index: usize) -> Option<(ShortName, u16)> {
        self.0.get(index).copied()
    }

    /// Version 0 takes the program off the list.
    pub fn set(&mut self, name: ShortName, version: u16) -> Result<()> {
        match self.0.iter().position(|(listed, _)| *listed == name) {
            Some(row) if version == 0 => drop(self.0.remove(row)),
            Some(row) => self.0[row].1 = version,
            None => {
                require(version != 0, Code::FileNotFound)?;
                require(self.0.len() < MOST_VERSIONS, Code::OutOfMemory)?;
                self.0.push((name, version));
            }
        }
        Ok(())
    }
}
