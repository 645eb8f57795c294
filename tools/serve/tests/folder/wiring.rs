//! The kernel's end joined to the server in one process. The mailbox is all the memory there is.

use hostfs::mailbox::{self, RING};
use serve::{Memory, Server};
use std::cell::RefCell;
use std::io;
use std::rc::Rc;

pub struct Bytes<'a>(pub RefCell<&'a mut [u8]>);

impl Memory for Bytes<'_> {
    fn read(&self, address: u64, buffer: &mut [u8]) -> io::Result<()> {
        let all = self.0.borrow();
        let part = all.get(address as usize..).and_then(|rest| rest.get(..buffer.len()));
        part.map(|part| buffer.copy_from_slice(part)).ok_or(io::ErrorKind::UnexpectedEof.into())
    }

    fn write(&self, address: u64, data: &[u8]) -> io::Result<()> {
        let mut all = self.0.borrow_mut();
        let part = all.get_mut(address as usize..).and_then(|rest| rest.get_mut(..data.len()));
        part.map(|part| part.copy_from_slice(data)).ok_or(io::ErrorKind::UnexpectedEof.into())
    }
}

pub struct Host {
    pub server: Server,
    /// How often the kernel has waited for an answer.
    pub trips: usize,
    /// At the next ring, the machine stops just before it has asked.
    pub is_stopping: bool,
}

pub struct Bell(pub Rc<RefCell<Host>>);

impl hostfs::Bell for Bell {
    fn connect(&mut self, mailbox: &mut [u8]) {
        self.0.borrow_mut().server.hear(&Bytes(mailbox.into()), &mailbox::greeting(0));
    }

    fn ring(&mut self, mailbox: &mut [u8]) {
        let host = &mut *self.0.borrow_mut();
        if host.is_stopping {
            mailbox[..4].fill(0);
            return host.server.salvage(&Bytes(mailbox.into()));
        }
        host.trips += usize::from(mailbox[..4] != [0; 4]);
        host.server.hear(&Bytes(mailbox.into()), &[RING]);
    }
}
