//! The current directory of each letter.

use super::{Drives, LONGEST_CURRENT_DIRECTORY, Letter, Names, Path};
use crate::error::{Code, Result, ResultExt, require};
use crate::guest::{before_zero, zero_padded};
use crate::machine::Machine;
use alloc::vec::Vec;
use vfs::DirId;

impl<M: Machine> Drives<M> {
    /// `letter` is the one that the path came through, which SUBST may have put in a directory.
    pub fn change_directory(&mut self, letter: Letter, mut path: Path) -> Result<()> {
        let is_plain =
            !path.ends_in_separator && !path.parts.iter().any(|part| part.has_wildcards());
        require(is_plain && path.bare_device.is_none(), Code::PathNotFound)?;
        self.look_ahead(&path);
        let dir = self.walk(path.drive, &path.parts)?;
        if path.names == Names::Long {
            path = self.respelled(path, Names::Short)?;
        }
        let cds = self.cds(letter)?;
        let new = path.text(self.volumes.code_page());
        require(new.len() <= LONGEST_CURRENT_DIRECTORY, Code::PathNotFound)?;
        cds.path().set(&mut self.machine, zero_padded(new));
        cds.cluster().set(&mut self.machine, dir.0 as u16);
        Ok(())
    }

    pub fn check_not_current(&mut self, drive: Letter, dir: DirId) -> Result<()> {
        let routes = self.current_directories(drive)?;
        require(routes.iter().all(|route| route.last() != Some(&dir)), Code::CurrentDirectory)
    }

    /// For each letter on a drive, the directories on the way to its current one.
    fn current_directories(&mut self, drive: Letter) -> Result<Vec<Vec<DirId>>> {
        let mut routes = Vec::new();
        for letter in Letter::all() {
            if self.physical(letter) != Ok(drive) {
                continue;
            }
            let mut route = alloc::vec![DirId::ROOT];
            for part in self.current_path(letter)?.parts {
                let next = self.descend(drive, route[route.len() - 1], &part);
                let Some(next) = next.unless(Code::PathNotFound)? else { break };
                route.push(next);
            }
            routes.push(route);
        }
        Ok(routes)
    }

    /// Whether a directory is a current one, or holds one.
    pub fn leads_to_current(&mut self, drive: Letter, dir: DirId) -> Result<bool> {
        Ok(self.current_directories(drive)?.iter().any(|route| route.contains(&dir)))
    }

    /// A current directory that a new disk lacks becomes the root.
    pub(super) fn leave_missing_directories(&mut self, drive: Letter) -> Result<()> {
        for letter in Letter::all() {
            if self.physical(letter) != Ok(drive) {
                continue;
            }
            let current = self.current_path(letter)?;
            if self.walk(drive, &current.parts).unless(Code::PathNotFound)?.is_none() {
                let cds = self.cds(letter)?;
                let root = usize::from(cds.root_offset().get(&self.machine)).max(3);
                let path = cds.path().get(&self.machine);
                let kept = before_zero(&path).iter().copied().take(root);
                cds.path().set(&mut self.machine, zero_padded(kept));
            }
        }
        Ok(())
    }
}
