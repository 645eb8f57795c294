//! Buffered text output.

use crate::text::Text;
use crate::{Dos, File, Handle, Result, write_all};
use alloc::vec::Vec;

const DEVICE_BUFFER: usize = 1024;
const FILE_BUFFER: usize = 32 * 1024;

/// Collects text and writes it in large calls, at the latest when dropped.
///
/// After a write has failed, text is thrown away, and `status` and `flush` give that error.
pub struct Output<'a, D: Dos> {
    dos: &'a D,
    handle: Handle,
    buffer: Vec<u8>,
    limit: usize,
    status: Result<()>,
}

impl<'a, D: Dos> Output<'a, D> {
    pub fn new(dos: &'a D, handle: Handle) -> Self {
        let limit = if dos.is_device(handle) { DEVICE_BUFFER } else { FILE_BUFFER };
        Self { dos, handle, buffer: Vec::new(), limit, status: Ok(()) }
    }

    pub fn stdout(dos: &'a D) -> Self {
        Self::new(dos, Handle::STDOUT)
    }

    pub fn stderr(dos: &'a D) -> Self {
        Self::new(dos, Handle::STDERR)
    }

    pub fn put(&mut self, text: impl Text) {
        text.append_to(&mut self.buffer);
        self.flush_if_full();
    }

    pub fn line(&mut self, text: impl Text) {
        text.append_to(&mut self.buffer);
        self.end_line();
    }

    #[inline(never)]
    pub fn end_line(&mut self) {
        self.put("\n");
    }

    /// Writes a line to standard error, after all that came before it here.
    pub fn complain(&mut self, text: impl Text) {
        self.write_out();
        Output::stderr(self.dos).line(text);
    }

    pub fn status(&self) -> Result<()> {
        self.status
    }

    pub fn flush(&mut self) -> Result<()> {
        self.write_out();
        self.status
    }

    /// As `flush`, and also hears whether the disk has taken what DOS had only gathered. Closing a
    /// duplicate asks for that without the cost of a commit.
    pub fn finish(&mut self) -> Result<()> {
        self.flush()?;
        if self.limit == DEVICE_BUFFER {
            return Ok(());
        }
        File::duplicate(self.dos, self.handle).map_or(Ok(()), File::close)
    }

    #[inline(never)]
    fn flush_if_full(&mut self) {
        if self.buffer.len() >= self.limit {
            self.write_out();
        }
    }

    #[inline(never)]
    fn write_out(&mut self) {
        self.status = self.status.and_then(|()| write_all(self.dos, self.handle, &self.buffer));
        self.buffer.clear();
    }
}

impl<D: Dos> Drop for Output<'_, D> {
    fn drop(&mut self) {
        self.write_out();
    }
}
