//! The variables that a program gets.

use super::Processes;
use crate::error::{Code, Result};
use crate::guest::MemoryExt;
use crate::machine::Machine;
use abi::Segment;
use abi::tables::ROOT_PROCESS;
use alloc::vec::Vec;

const LARGEST_ENVIRONMENT: usize = 32 * 1024;

/// What the root process passes to its children: strings that each end with a zero.
#[derive(Default)]
pub struct RootEnvironment(Vec<u8>);

impl RootEnvironment {
    /// An empty value removes the variable.
    pub fn set(&mut self, name: &[u8], value: &[u8]) {
        let prefix = [&name.to_ascii_uppercase()[..], b"="].concat();
        let old = self.0.split_inclusive(|&byte| byte == 0);
        let mut new: Vec<u8> = old
            .filter(|string| string.len() > 1 && !string.starts_with(&prefix))
            .flatten()
            .copied()
            .collect();
        if !value.is_empty() {
            new.extend(prefix.iter().chain(value));
        }
        new.extend((!value.is_empty() || new.is_empty()).then_some(0));
        self.0 = new;
    }

    /// Sets a variable whose name, of underscores, is not in use. Returns that name.
    pub fn set_spare(&mut self, value: &[u8]) -> Vec<u8> {
        let mut name = Vec::from(b"_");
        while self.get(&name).is_some() {
            name.push(b'_');
        }
        self.set(&name, value);
        name
    }

    pub fn get(&self, name: &[u8]) -> Option<&[u8]> {
        let mut strings = self.0.split(|&byte| byte == 0);
        strings.find_map(|string| string.strip_prefix(name)?.strip_prefix(b"="))
    }
}

impl<M: Machine> Processes<M> {
    /// The strings of an environment, with the zero after each.
    fn environment_strings(&self, segment: Segment) -> Result<Vec<u8>> {
        let is_end = |&index: &u16| self.machine.get::<u16>(segment.at(index)) == 0;
        let last = (0..LARGEST_ENVIRONMENT as u16).find(is_end).ok_or(Code::BadEnvironment)?;
        Ok(self.machine.bytes(segment.at(0), usize::from(last) + 1))
    }

    /// A new block with the given environment or the caller's own, and the program's path after it.
    pub(super) fn copy_environment(&mut self, given: Segment, full_path: &[u8]) -> Result<Segment> {
        const NONE: Segment = Segment(0);
        let source = if given == NONE {
            self.current().psp().environment().get(&self.machine)
        } else {
            given
        };
        let mut contents = match source {
            NONE if self.current() == ROOT_PROCESS => self.root_environment.0.clone(),
            NONE => alloc::vec![0],
            _ => self.environment_strings(source)?,
        };
        contents.extend([0, 1, 0].iter().chain(full_path).chain(&[0]));
        let block = self.allocate(contents.len().div_ceil(16) as u16)?;
        self.machine.write(block.at(0), &contents);
        Ok(block)
    }
}
