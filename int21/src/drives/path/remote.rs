//! Taking a whole path to a remote drive at once, where each step would be a round trip.

use super::{Part, Path};
use crate::devices::find_device;
use crate::drives::{Drives, Letter};
use crate::machine::Machine;
use alloc::vec::Vec;
use vfs::{Achieved, Deed, Name, Pattern};

fn names(parts: &[Part]) -> Vec<Name<'_>> {
    parts.iter().map(Part::name).collect()
}

impl<M: Machine> Drives<M> {
    /// Whether a path is on a remote drive, and can only mean one file or directory there.
    pub fn is_direct(&self, path: &Path) -> bool {
        let is_device = |part: &Part| {
            part.device_name().and_then(|name| find_device(&self.machine, name)).is_some()
        };
        self.volumes.is_remote(path.drive)
            && path.bare_device.is_none()
            && !path.ends_in_separator
            && path.parts.last().is_some_and(|last| !last.has_wildcards() && !is_device(last))
    }

    /// See [`vfs::Remote::attempt`]. On any other drive it does nothing.
    #[inline]
    pub fn attempt(&mut self, path: &Path, deed: Deed<'_>) -> Option<Achieved> {
        self.is_direct(path).then(|| self.ask(path.drive, &path.parts, deed))?
    }

    pub fn attempt_rename(&mut self, source: &Path, target: &Path) -> Option<Achieved> {
        self.is_direct(target).then(|| self.attempt(source, Deed::Rename(&names(&target.parts))))?
    }

    /// Fetches what looking up a path will need.
    #[inline]
    pub(in crate::drives) fn look_ahead(&mut self, path: &Path) {
        if self.volumes.is_remote(path.drive) {
            let known = path.parts.len() - usize::from(path.is_pattern());
            self.ask(path.drive, &path.parts[..known], Deed::Look);
        }
    }

    /// The same, with the first matches if the path ends in a pattern.
    #[inline]
    pub fn search_ahead(&mut self, path: &Path) {
        if let Some((last, parents)) = path.parts.split_last()
            && self.volumes.is_remote(path.drive)
            && path.is_pattern()
        {
            let wanted = match last {
                Part::Short(pattern) => Pattern::Short(*pattern),
                Part::Long(pattern) => Pattern::Long(pattern, self.volumes.code_page()),
            };
            self.ask(path.drive, parents, Deed::Search(wanted));
        }
    }

    #[inline(never)]
    fn ask(&mut self, drive: Letter, parts: &[Part], deed: Deed<'_>) -> Option<Achieved> {
        self.volumes.attempt(drive, &names(parts), deed)
    }
}
