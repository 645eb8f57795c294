//! A connection to a child process.

use crate::Handed;
use rustix::net::{SendAncillaryBuffer, SendAncillaryMessage, SendFlags, sendmsg};
use std::io::{self, IoSlice, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::Duration;

pub struct Socket(UnixStream);

impl Socket {
    /// This process's end, and the child's.
    pub fn pair() -> io::Result<(Self, Handed)> {
        UnixStream::pair().map(|(ours, theirs)| (Self(ours), Handed(theirs.into())))
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        self.0.try_clone().map(Self)
    }

    /// From now on, a read fails after so long a silence.
    pub fn set_patience(&self, patience: Duration) -> io::Result<()> {
        self.0.set_read_timeout(Some(patience))
    }

    /// Sends the data, and a file along with it.
    pub fn hand_over(&self, data: &[u8], file: Handed) -> io::Result<()> {
        let files = [file.0.as_fd()];
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
        let mut control = SendAncillaryBuffer::new(&mut space);
        control.push(SendAncillaryMessage::ScmRights(&files));
        let sent = sendmsg(&self.0, &[IoSlice::new(data)], &mut control, SendFlags::empty())?;
        self.send(&data[sent..])
    }

    pub fn send(&self, data: &[u8]) -> io::Result<()> {
        (&self.0).write_all(data)
    }
}

impl Read for &Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&self.0).read(buffer)
    }
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}
