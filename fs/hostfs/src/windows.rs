//! Read-ahead and merged writes: a stretch of each of the files that were used last.
//!
//! A round trip to the host costs as much as a hundred DOS calls, and programs read and write
//! single bytes.

use crate::client::{Client, Fid};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;
use vfs::Result;

const SIZE: usize = 32 * 1024;
/// From this size on, a transfer goes straight to the host.
const LARGE: usize = SIZE / 2;
const COUNT: usize = 8;

struct Window {
    owner: Option<Fid>,
    start: u32,
    length: usize,
    /// The part that the host has yet to get.
    dirty: Range<usize>,
    bytes: Box<[u8]>,
}

impl Window {
    /// Where `offset` is in the window, if it is inside or just at its end.
    fn index(&self, offset: u32) -> Option<usize> {
        Some(offset.checked_sub(self.start)? as usize).filter(|&index| index <= self.length)
    }

    fn write_back(&mut self, client: &mut Client) -> Result<()> {
        if let Some(fid) = self.owner {
            let offset = self.start + self.dirty.start as u32;
            client.write(fid, offset, &self.bytes[self.dirty.clone()])?;
        }
        self.dirty = 0..0;
        Ok(())
    }
}

/// The one used longest ago comes first.
#[derive(Default)]
pub struct Windows(Vec<Window>);

impl Windows {
    fn of(&mut self, fid: Fid) -> Option<&mut Window> {
        self.0.iter_mut().rfind(|window| window.owner == Some(fid))
    }

    /// Gives a file an empty window at `start`.
    fn claim(&mut self, client: &mut Client, fid: Fid, start: u32) -> Result<Option<&mut Window>> {
        self.release(client, fid)?;
        let free = self.0.iter().position(|window| window.owner.is_none());
        let bytes = match free {
            None if self.0.len() < COUNT => alloc::vec![0; SIZE].into(),
            None if self.0[0].write_back(client).is_err() => return Ok(None),
            _ => self.0.remove(free.unwrap_or(0)).bytes,
        };
        self.0.push(Window { owner: Some(fid), start, length: 0, dirty: 0..0, bytes });
        Ok(self.0.last_mut())
    }

    pub fn write_back(&mut self, client: &mut Client, fid: Fid) -> Result<()> {
        self.of(fid).map_or(Ok(()), |window| window.write_back(client))
    }

    /// Writes the file's window back and takes it away.
    pub fn release(&mut self, client: &mut Client, fid: Fid) -> Result<()> {
        self.write_back(client, fid)?;
        self.discard(fid);
        Ok(())
    }

    pub fn discard(&mut self, fid: Fid) {
        if let Some(window) = self.of(fid) {
            window.owner = None;
        }
    }

    pub fn read(
        &mut self,
        client: &mut Client,
        fid: Fid,
        offset: u32,
        buffer: &mut [u8],
    ) -> Result<usize> {
        if let Some(window) = self.of(fid)
            && let Some(index) = window.index(offset)
            && let Some(bytes) = window.bytes[..window.length].get(index..index + buffer.len())
        {
            buffer.copy_from_slice(bytes);
            return Ok(buffer.len());
        }
        if buffer.len() < LARGE
            && let Some(window) = self.claim(client, fid, offset)?
        {
            let reach = SIZE.min((u32::MAX - offset) as usize);
            window.length = client.read(fid, offset, &mut window.bytes[..reach])?;
            let count = window.length.min(buffer.len());
            buffer[..count].copy_from_slice(&window.bytes[..count]);
            return Ok(count);
        }
        self.write_back(client, fid)?;
        client.read(fid, offset, buffer)
    }

    pub fn write(&mut self, client: &mut Client, fid: Fid, offset: u32, data: &[u8]) -> Result<()> {
        let fits = |window: &Window| window.index(offset).filter(|at| at + data.len() <= SIZE);
        let window = match self.of(fid).is_some_and(|window| fits(window).is_some()) {
            _ if data.len() >= LARGE => None,
            true => self.of(fid),
            false => self.claim(client, fid, offset)?,
        };
        let Some(window) = window else {
            self.release(client, fid)?;
            return client.write(fid, offset, data);
        };
        let start = (offset - window.start) as usize;
        let end = start + data.len();
        window.bytes[start..end].copy_from_slice(data);
        window.length = window.length.max(end);
        window.dirty = match &window.dirty {
            dirty if dirty.is_empty() => start..end,
            dirty => dirty.start.min(start)..dirty.end.max(end),
        };
        Ok(())
    }
}
