//! The standard streams without buffers, even if another process has made them non-blocking.

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use rustix::stdio;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};

#[derive(Clone, Copy)]
pub enum Stream<'a> {
    Input,
    Output,
    Error,
    File(&'a File),
}

impl Stream<'_> {
    pub fn read(self, buffer: &mut [u8]) -> io::Result<usize> {
        self.patiently(PollFlags::IN, |stream| rustix::io::read(stream, &mut *buffer))
    }

    pub fn write_all(self, mut data: &[u8]) -> io::Result<()> {
        while !data.is_empty() {
            data = &data[self.patiently(PollFlags::OUT, |it| rustix::io::write(it, data))?..];
        }
        Ok(())
    }

    fn patiently(
        self,
        ready: PollFlags,
        mut transfer: impl FnMut(BorrowedFd<'_>) -> rustix::io::Result<usize>,
    ) -> io::Result<usize> {
        let stream = match self {
            Self::Input => stdio::stdin(),
            Self::Output => stdio::stdout(),
            Self::Error => stdio::stderr(),
            Self::File(file) => file.as_fd(),
        };
        loop {
            match transfer(stream) {
                Err(Errno::AGAIN) => drop(poll(&mut [PollFd::new(&stream, ready)], None)),
                Err(Errno::INTR) => {}
                result => return Ok(result?),
            }
        }
    }
}
