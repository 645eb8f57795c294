//! The calls of 9P2000.L, one at a time. Paths start at the exported folder, with `/` between
//! their names.

use crate::wire::{self, BROKEN, Call, Capacity, Change, DirectoryRecord, Header, Qid};
use crate::wire::{Reader, Stat, Writer};
use alloc::boxed::Box;
use alloc::vec::Vec;
use vfs::{DeviceError, Error, Result};
use zerocopy::IntoBytes;
use zerocopy::little_endian::{U16, U32};

/// The way to a 9P server.
pub trait Transport {
    /// Sends one message and waits for the reply. Each is in two parts, so that file data need not
    /// be copied: the reply fills the first before the second. A second part may be empty.
    fn exchange(
        &mut self,
        request: [&[u8]; 2],
        reply: [&mut [u8]; 2],
    ) -> core::result::Result<(), DeviceError>;
}

const VERSION: &[u8] = b"9P2000.L";
const MESSAGE_SIZE: u32 = 128 * 1024;
/// The protocol's allowance for the header of a read or a write.
const TRANSFER_HEADER: u32 = 24;
/// Holds the longest reply that is not file data: a link's target.
const REPLY_SIZE: usize = 4200;
const LISTING_SIZE: usize = 16 * 1024;
const NAMES_PER_WALK: usize = 16;
const KEPT_FIDS: usize = 64;
/// For a fid, a user or a group: none in particular.
const NONE: u32 = !0;

/// The client's name for a file on the server.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fid(u32);

const ROOT: Fid = Fid(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read = 0,
    ReadWrite = 2,
}

pub struct Client {
    transport: Box<dyn Transport>,
    request: Writer,
    reply: Vec<u8>,
    /// The most data in one read or write. Zero until connected.
    transfer_size: usize,
    last_fid: u32,
    /// The paths that were used last, the latest last. To the server such a fid is only a path, so
    /// it always tells of what has that path now, and saves a walk and a clunk.
    kept: Vec<(Box<[u8]>, Fid)>,
}

impl Client {
    pub fn new(transport: Box<dyn Transport>) -> Self {
        let (request, reply, kept) = Default::default();
        Self { transport, request, reply, transfer_size: 0, last_fid: 0, kept }
    }

    pub fn is_connected(&self) -> bool {
        self.transfer_size != 0
    }

    pub fn connect(&mut self) -> Result<()> {
        self.reply.resize(REPLY_SIZE, 0);
        self.begin().u32(MESSAGE_SIZE).string(VERSION);
        let mut reply = self.call(Call::Version)?;
        let size = reply.take::<U32>()?.get().min(MESSAGE_SIZE);
        if reply.string()? != VERSION || size <= TRANSFER_HEADER {
            return Err(BROKEN);
        }
        self.begin().u32(ROOT.0).u32(NONE).string(b"").string(b"").u32(NONE);
        self.call(Call::Attach)?;
        self.transfer_size = (size - TRANSFER_HEADER) as usize;
        Ok(())
    }

    fn begin(&mut self) -> &mut Writer {
        self.request.0.clear();
        self.request.bytes(&[0; size_of::<Header>()])
    }

    fn call(&mut self, call: Call) -> Result<Reader<'_>> {
        self.exchange(call, &[], &mut [])
    }

    /// Sends the request and `data`. What the reply has after its first number goes to `buffer`,
    /// if there is one.
    fn exchange(&mut self, call: Call, data: &[u8], buffer: &mut [u8]) -> Result<Reader<'_>> {
        let size = (self.request.0.len() + data.len()) as u32;
        let tag = if matches!(call, Call::Version) { !0 } else { 0 };
        let header = Header { size: size.into(), kind: call as u8, tag: U16::new(tag) };
        self.request.0[..size_of::<Header>()].copy_from_slice(header.as_bytes());
        let length = if buffer.is_empty() { REPLY_SIZE } else { size_of::<(Header, U32)>() };
        let reply = self.reply.get_mut(..length).ok_or(BROKEN)?;
        self.transport.exchange([&self.request.0, data], [reply, buffer]).map_err(|_| BROKEN)?;
        let mut reply = Reader(reply);
        match reply.take::<Header>()?.kind {
            kind if kind == call as u8 + 1 => Ok(reply),
            wire::ERROR_REPLY => Err(wire::error(reply.take::<U32>()?.get())),
            _ => Err(BROKEN),
        }
    }

    /// Gives a path a fid, which must be clunked. The server follows no links.
    pub fn walk(&mut self, path: &[u8]) -> Result<Fid> {
        self.last_fid = self.last_fid % (NONE - 1) + 1;
        let (mut from, fid) = (ROOT, Fid(self.last_fid));
        let names: Vec<_> = names(path).collect();
        let mut rest = names.as_slice();
        while from == ROOT || !rest.is_empty() {
            let (step, after) = rest.split_at(rest.len().min(NAMES_PER_WALK));
            if let Err(error) = self.walk_step(from, fid, step) {
                if from == fid {
                    self.clunk(fid);
                }
                return Err(error);
            }
            (from, rest) = (fid, after);
        }
        Ok(fid)
    }

    fn walk_step(&mut self, from: Fid, to: Fid, names: &[&[u8]]) -> Result<()> {
        let request = self.begin().u32(from.0).u32(to.0).u16(names.len() as u16);
        for name in names {
            request.string(name);
        }
        let walked = self.call(Call::Walk)?.take::<U16>()?;
        if usize::from(walked.get()) == names.len() { Ok(()) } else { Err(Error::NotFound) }
    }

    /// The server forgets the fid even if it reports an error, so there is nothing to do about one.
    pub fn clunk(&mut self, fid: Fid) {
        self.begin().u32(fid.0);
        let _ = self.call(Call::Clunk);
    }

    /// A fid for `path` that is not to be opened or clunked, and lasts for the next few calls.
    pub fn at(&mut self, path: &[u8]) -> Result<Fid> {
        let path = path.strip_prefix(b"/").unwrap_or(path);
        if path.is_empty() {
            return Ok(ROOT);
        }
        let (path, fid) = match self.kept.iter().rposition(|(other, _)| **other == *path) {
            Some(index) => self.kept.remove(index),
            None => (path.into(), self.walk(path)?),
        };
        self.kept.push((path, fid));
        if self.kept.len() > KEPT_FIDS {
            let (_, oldest) = self.kept.remove(0);
            self.clunk(oldest);
        }
        Ok(fid)
    }

    pub fn stat(&mut self, path: &[u8]) -> Result<Stat> {
        let fid = self.at(path)?;
        self.stat_fid(fid)
    }

    pub fn stat_fid(&mut self, fid: Fid) -> Result<Stat> {
        const BASIC_FIELDS: u64 = 0x7FF;
        self.begin().u32(fid.0).u64(BASIC_FIELDS);
        self.call(Call::GetAttr)?.take()
    }

    pub fn change(&mut self, fid: Fid, change: &Change) -> Result<()> {
        self.begin().u32(fid.0).bytes(change.as_bytes());
        self.call(Call::SetAttr).map(drop)
    }

    pub fn read_link(&mut self, path: &[u8]) -> Result<Vec<u8>> {
        let fid = self.at(path)?;
        self.begin().u32(fid.0);
        Ok(self.call(Call::ReadLink)?.string()?.to_vec())
    }

    /// Returns the open file and its inode.
    pub fn open(&mut self, path: &[u8], access: Access) -> Result<(Fid, u64)> {
        let fid = self.walk(path)?;
        self.begin().u32(fid.0).u32(access as u32);
        self.finish_opening(Call::Open, fid)
    }

    /// Makes a file under a name that nothing has, and opens it for reading and writing.
    pub fn create(&mut self, dir: &[u8], name: &[u8], permissions: u32) -> Result<(Fid, u64)> {
        const CREATE_EXCLUSIVELY: u32 = 0o300;
        let fid = self.walk(dir)?;
        let flags = Access::ReadWrite as u32 | CREATE_EXCLUSIVELY;
        self.begin().u32(fid.0).string(name).u32(flags).u32(permissions).u32(NONE);
        self.finish_opening(Call::Create, fid)
    }

    fn finish_opening(&mut self, call: Call, fid: Fid) -> Result<(Fid, u64)> {
        let qid = self.call(call).and_then(|mut reply| reply.take::<Qid>());
        qid.map(|qid| (fid, qid.inode.get())).inspect_err(|_| self.clunk(fid))
    }

    pub fn make_directory(&mut self, dir: &[u8], name: &[u8], permissions: u32) -> Result<()> {
        let fid = self.at(dir)?;
        self.begin().u32(fid.0).string(name).u32(permissions).u32(NONE);
        self.call(Call::MakeDir).map(drop)
    }

    pub fn unlink(&mut self, dir: &[u8], name: &[u8], is_directory: bool) -> Result<()> {
        const REMOVE_DIRECTORY: u32 = 0x200;
        let (fid, flags) = (self.at(dir)?, if is_directory { REMOVE_DIRECTORY } else { 0 });
        self.begin().u32(fid.0).string(name).u32(flags);
        self.call(Call::UnlinkAt).map(drop)
    }

    /// Each side is a directory and a name. Whatever has the new name is replaced.
    pub fn rename(&mut self, from: [&[u8]; 2], to: [&[u8]; 2]) -> Result<()> {
        let (from_dir, to_dir) = (self.at(from[0])?, self.at(to[0])?);
        self.begin().u32(from_dir.0).string(from[1]).u32(to_dir.0).string(to[1]);
        self.call(Call::RenameAt)?;
        // The server has moved the fids of that name, and of all below it, along with it.
        let old = join(from[0], from[1]);
        let is_moved = |path: &[u8]| names(path).take(names(&old).count()).eq(names(&old));
        while let Some(index) = self.kept.iter().position(|(path, _)| is_moved(path)) {
            let (_, fid) = self.kept.remove(index);
            self.clunk(fid);
        }
        Ok(())
    }

    /// Calls `visit` with each name but `.` and `..`, and with its record.
    pub fn list(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8], &DirectoryRecord) -> Result<()>,
    ) -> Result<()> {
        let (fid, _) = self.open(path, Access::Read)?;
        let result = self.list_fid(fid, visit);
        self.clunk(fid);
        result
    }

    fn list_fid(
        &mut self,
        fid: Fid,
        visit: &mut dyn FnMut(&[u8], &DirectoryRecord) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = alloc::vec![0; LISTING_SIZE.min(self.transfer_size)];
        let mut offset = 0;
        loop {
            let count = self.fetch(Call::ReadDir, fid, offset, &mut buffer)?;
            if count == 0 {
                return Ok(());
            }
            let mut records = Reader(&buffer[..count]);
            while !records.0.is_empty() {
                let (record, name) = (records.take::<DirectoryRecord>()?, records.string()?);
                offset = record.next.get();
                if name != b"." && name != b".." {
                    visit(name, &record)?;
                }
            }
        }
    }

    fn fetch(&mut self, call: Call, fid: Fid, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        self.begin().u32(fid.0).u64(offset).u32(buffer.len() as u32);
        let count = self.exchange(call, &[], buffer)?.take::<U32>()?.get() as usize;
        if count <= buffer.len() { Ok(count) } else { Err(BROKEN) }
    }

    /// Reads until the buffer is full or the file ends.
    pub fn read(&mut self, fid: Fid, offset: u32, buffer: &mut [u8]) -> Result<usize> {
        let mut total = 0;
        for part in buffer.chunks_mut(self.transfer_size) {
            let count = self.fetch(Call::Read, fid, u64::from(offset) + total as u64, part)?;
            total += count;
            if count < part.len() {
                break;
            }
        }
        Ok(total)
    }

    pub fn write(&mut self, fid: Fid, offset: u32, mut data: &[u8]) -> Result<()> {
        let mut offset = u64::from(offset);
        while !data.is_empty() {
            let part = &data[..data.len().min(self.transfer_size)];
            self.begin().u32(fid.0).u64(offset).u32(part.len() as u32);
            let count = self.exchange(Call::Write, part, &mut [])?.take::<U32>()?.get();
            data = data.get(count as usize..).filter(|_| count > 0).ok_or(Error::DiskFull)?;
            offset += u64::from(count);
        }
        Ok(())
    }

    pub fn sync(&mut self, fid: Fid) -> Result<()> {
        self.begin().u32(fid.0).u32(0);
        self.call(Call::Sync).map(drop)
    }

    pub fn capacity(&mut self) -> Result<Capacity> {
        self.begin().u32(ROOT.0);
        self.call(Call::StatFs)?.take()
    }
}

/// The names in a path.
pub fn names(path: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    path.split(|&byte| byte == b'/').filter(|name| !name.is_empty())
}

pub fn join(dir: &[u8], name: &[u8]) -> Vec<u8> {
    [dir, b"/", name].concat()
}
