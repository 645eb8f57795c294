//! The server's end of the mailbox. Any program can write to that and ring the bell, so all that
//! is read from the PC's memory is copied first, and checked.

use crate::Folder;
use crate::requests::Ahead;
use hostfs::mailbox::{self, ADDRESS, CONNECT, Header, OUTBOX, REPLY, SIGNATURE};
use hostfs::message::Request;
use hostfs::wire::{Reader, Wire, Writer};
use std::io::{self, Read};
use std::mem::offset_of;
use std::ops::Range;
use vfs::{BROKEN, FileId};
use zerocopy::{FromZeros, IntoBytes};

/// The PC's memory, by physical addresses.
pub trait Memory {
    fn read(&self, address: u64, buffer: &mut [u8]) -> io::Result<()>;
    fn write(&self, address: u64, data: &[u8]) -> io::Result<()>;
}

impl Memory for os::SharedMemory {
    fn read(&self, address: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.read(address, buffer)
    }

    fn write(&self, address: u64, data: &[u8]) -> io::Result<()> {
        self.write(address, data)
    }
}

pub struct Server {
    folders: Vec<Folder>,
    /// The bits of an address that have come so far.
    spelled: u32,
    mailbox: Option<u64>,
    /// How much of the outbox has been carried out.
    done: usize,
    requests: Vec<u8>,
    reply: Box<[u8]>,
    ahead: Ahead,
}

impl Server {
    /// The kernel knows each folder by its place in this list.
    pub fn new(folders: Vec<Folder>) -> Self {
        let reply = vec![0; REPLY.len()].into();
        Self {
            folders,
            spelled: 0,
            mailbox: None,
            done: 0,
            requests: Vec::new(),
            reply,
            ahead: Ahead::new(),
        }
    }

    /// Serves until the machine is gone, and then saves what it had not yet sent.
    pub fn run(&mut self, memory: &impl Memory, mut bell: impl Read) {
        let mut rings = [0; 64];
        loop {
            match bell.read(&mut rings) {
                Ok(count @ 1..) => self.hear(memory, &rings[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => return self.salvage(memory),
            }
        }
    }

    /// Takes bytes that were written to the bell's port.
    pub fn hear(&mut self, memory: &impl Memory, rings: &[u8]) {
        for &byte in rings {
            if byte & ADDRESS != 0 {
                self.spelled = self.spelled << 7 | u32::from(byte & !ADDRESS);
            } else if byte == CONNECT && header_at(memory, self.spelled.into()).is_ok() {
                self.mailbox = Some(std::mem::take(&mut self.spelled).into());
                self.done = 0;
                self.folders.iter_mut().for_each(Folder::close_all);
            }
        }
        // A mailbox that is not all in memory is no kernel's.
        let _ = self.look(memory);
    }

    fn look(&mut self, memory: &impl Memory) -> io::Result<()> {
        let Some(base) = self.mailbox else { return Ok(()) };
        let header = header_at(memory, base)?;
        let (asked, posted) = (header.asked.get() as usize, header.posted.get() as usize);
        if asked == 0 {
            // The kernel runs on, and may be changing the count at this moment.
            if posted > self.done && header_at(memory, base)?.posted == header.posted {
                self.carry_out_posted(memory, base, posted)?;
            }
            return Ok(());
        }
        self.carry_out_posted(memory, base, posted)?;
        let length = self.answer(memory, base, self.done..asked)?;
        if let Some((slot, data)) = self.ahead.take() {
            memory.write(base + mailbox::slot(slot).start as u64, data)?;
        }
        memory.write(base + REPLY.start as u64, &self.reply[..length])?;
        self.done = 0;
        if posted != 0 {
            memory.write(base + offset_of!(Header, posted) as u64, &[0; 4])?;
        }
        memory.write(base + offset_of!(Header, asked) as u64, &[0; 4])
    }

    /// Copies a part of the outbox. One that is not all inside it is empty.
    fn fetch(&mut self, memory: &impl Memory, base: u64, part: Range<usize>) -> io::Result<()> {
        self.requests.resize(if part.end <= OUTBOX.len() { part.len() } else { 0 }, 0);
        memory.read(base + (OUTBOX.start + part.start) as u64, &mut self.requests)
    }

    fn carry_out_posted(&mut self, memory: &impl Memory, base: u64, end: usize) -> io::Result<()> {
        if end <= self.done {
            return Ok(());
        }
        self.fetch(memory, base, self.done..end)?;
        self.done += self.requests.len();
        let mut requests = Reader(&self.requests);
        while let Some(bytes) = requests.take() {
            if let Some((folder, request)) = parse(&mut self.folders, bytes) {
                folder.take_posted(request);
            }
        }
        Ok(())
    }

    /// Returns the length of the reply.
    fn answer(&mut self, memory: &impl Memory, base: u64, part: Range<usize>) -> io::Result<usize> {
        self.fetch(memory, base, part)?;
        let [is_roomy, rest @ ..] = &mut self.reply[..] else { return Ok(0) };
        let mut out = Writer::new(rest);
        let asked = Reader(&self.requests).take().and_then(|bytes| parse(&mut self.folders, bytes));
        *is_roomy = false.into();
        if let Some((folder, request)) = asked {
            if matches!(request, Request::Flush | Request::Succeed { .. }) {
                memory.write(base + offset_of!(Header, asked) as u64, Header::SLOW.as_bytes())?;
            }
            folder.answer(request, &mut self.ahead, &mut out);
            *is_roomy = folder.is_roomy.into();
        }
        if let Some(length @ 1..) = out.length() {
            return Ok(1 + length);
        }
        let mut out = Writer::new(rest);
        vfs::Result::<()>::Err(BROKEN).put(&mut out);
        Ok(1 + out.length().unwrap_or(0))
    }

    /// For a machine that has stopped: writes what its programs were told had been written.
    pub fn salvage(&mut self, memory: &impl Memory) {
        let _ = self.mailbox.map(|base| self.salvage_at(memory, base));
        self.folders.iter_mut().for_each(Folder::close_all);
    }

    fn salvage_at(&mut self, memory: &impl Memory, base: u64) -> io::Result<()> {
        let header = header_at(memory, base)?;
        self.carry_out_posted(memory, base, header.posted.get() as usize)?;
        let drive = (header.gathering_drive.get() as usize).checked_sub(1);
        let Some(folder) = drive.and_then(|drive| self.folders.get_mut(drive)) else {
            return Ok(());
        };
        let mut length = [0; 2];
        memory.read(header.length_at.get().into(), &mut length)?;
        let mut data = vec![0; u16::from_le_bytes(length).into()];
        memory.read(header.data_at.get().into(), &mut data)?;
        folder.write_unseen(FileId(header.file.get()), header.offset.get(), &data);
        Ok(())
    }
}

fn header_at(memory: &impl Memory, base: u64) -> io::Result<Header> {
    let mut header = Header::new_zeroed();
    memory.read(base, header.as_mut_bytes())?;
    if header.signature == SIGNATURE { Ok(header) } else { Err(io::ErrorKind::InvalidData.into()) }
}

fn parse<'f, 'r>(
    folders: &'f mut [Folder],
    bytes: &'r [u8],
) -> Option<(&'f mut Folder, Request<'r>)> {
    let (drive, request): (u8, _) = Reader(bytes).take()?;
    Some((folders.get_mut(usize::from(drive))?, request))
}
