//! What only a remote drive has: whole calls in one round trip, and other machines to share with.

use super::{File, Volumes};
use crate::drives::{DriveKind, Letter};
use crate::error::Result;
use crate::machine::Processor;
use core::ops::Range;
use vfs::{Achieved, Deed, Gathering, Modes, Name, Remote};

impl<M: Processor> Volumes<M> {
    #[inline]
    pub fn is_remote(&self, drive: Letter) -> bool {
        self.kind(drive).is_ok_and(DriveKind::is_remote)
    }

    #[inline]
    fn remote(&mut self, drive: Letter) -> Option<&mut dyn Remote> {
        self.is_remote(drive).then(|| self.reach(drive).ok()?.remote())?
    }

    pub(in crate::drives) fn attempt(
        &mut self,
        drive: Letter,
        path: &[Name<'_>],
        deed: Deed<'_>,
    ) -> Option<Achieved> {
        self.remote(drive)?.attempt(path, deed)
    }

    /// Whether other machines' open modes and locks count.
    #[inline]
    pub fn is_shared(&mut self, drive: Letter) -> bool {
        self.remote(drive).is_some_and(|remote| remote.is_shared())
    }

    /// Does nothing unless the file's drive is shared.
    fn tell_others(
        &mut self,
        file: File,
        tell: impl FnOnce(&mut dyn Remote) -> vfs::Result<()>,
    ) -> Result<()> {
        self.on(file.drive, |files| files.remote().filter(|it| it.is_shared()).map_or(Ok(()), tell))
    }

    pub fn share(&mut self, file: File, held: Modes, refused: Modes) -> Result<()> {
        self.tell_others(file, |remote| remote.share(file.id, held, refused))
    }

    pub fn lock(&mut self, file: File, bytes: Range<u64>) -> Result<()> {
        self.tell_others(file, |remote| remote.lock(file.id, bytes))
    }

    pub fn unlock(&mut self, file: File, bytes: Range<u64>) -> Result<()> {
        self.tell_others(file, |remote| remote.unlock(file.id, bytes))
    }

    #[inline]
    pub(super) fn note_gathering(&mut self, drive: Letter, gathering: Option<Gathering>) {
        if let Some(remote) = self.remote(drive) {
            remote.note_gathering(gathering);
        }
    }
}
