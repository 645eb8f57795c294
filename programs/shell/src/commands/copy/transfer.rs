//! Writes one target from its sources. A target that exists is replaced only by a whole new one.

use super::request::{Mode, Operand};
use crate::redirect::CTRL_Z;
use crate::shell::{Failure, Outcome};
use crate::syntax::words::split_where;
use alloc::vec::Vec;
use dos::copies::Target;
use dos::{Dos, Error, File, Open, empty_for_copy};

pub struct Job {
    pub sources: Vec<Operand>,
    /// Its path is only for messages.
    pub target: Operand,
    /// A join is text unless a switch says otherwise, and gets today's date.
    pub is_join: bool,
}

impl Job {
    pub fn run(&self, dos: &impl Dos, mut target: Target) -> Outcome {
        let mut culprit = &self.target.path;
        let mut fill = |file: &File<_>| self.fill(dos, file, &mut culprit);
        let mut result = target.write(dos, &mut fill);
        let end_mark = self.target.mode == Some(Mode::Text);
        if let (Err(error), [source], false) = (result, &self.sources[..], self.is_join)
            && let Some(path) = target.path()
            && empty_for_copy(dos, error, &source.path, path, end_mark.into())
        {
            result = target.write(dos, &mut fill);
        }
        result.map_err(|error| match error {
            Error::DISK_FULL => error.into(),
            _ => Failure::about(error, culprit),
        })
    }

    /// Names a source as the `culprit` if it is what fails.
    fn fill<'j, D: Dos>(
        &'j self,
        dos: &D,
        target: &File<D>,
        culprit: &mut &'j Vec<u8>,
    ) -> dos::Result<()> {
        let to_device = target.is_device();
        let default = if self.is_join || to_device { Mode::Text } else { Mode::Binary };
        let target_mode = self.target.mode.unwrap_or(default);
        if to_device && target_mode == Mode::Binary {
            dos.set_raw(target.handle(), true)?;
        }
        let mut modified = None;
        for source in &self.sources {
            *culprit = &source.path;
            let file = File::open(dos, &source.path, Open::Read)?;
            let is_text = file.is_device() || source.mode.unwrap_or(default) == Mode::Text;
            if !is_text && !self.is_join {
                modified = Some(dos.modified(file.handle())?);
            }
            file.each_piece(&mut |bytes| {
                let (piece, end) = if is_text {
                    split_where(bytes, |byte| byte == CTRL_Z)
                } else {
                    (bytes, &[][..])
                };
                target.write_all(piece).inspect_err(|_| *culprit = &self.target.path)?;
                Ok(end.is_empty())
            })?;
        }
        *culprit = &self.target.path;
        match (target_mode, modified) {
            _ if to_device => Ok(()),
            (Mode::Text, _) => target.write_all(&[CTRL_Z]),
            (Mode::Binary, Some(modified)) => dos.set_modified(target.handle(), modified),
            (Mode::Binary, None) => Ok(()),
        }
    }
}
