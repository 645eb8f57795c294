//! What this process shares with QEMU in order to serve folders.

use crate::Handed;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;

/// The PC's memory, as a file without a name. It takes room only where it has been used.
pub struct SharedMemory {
    file: File,
    size: u64,
}

impl SharedMemory {
    pub fn new(size: u64) -> io::Result<Self> {
        #[cfg(any(target_os = "linux", target_os = "freebsd"))]
        let file =
            File::from(rustix::fs::memfd_create("ferrodos", rustix::fs::MemfdFlags::CLOEXEC)?);
        #[cfg(not(any(target_os = "linux", target_os = "freebsd")))]
        let file = tempfile::tempfile()?;
        file.set_len(size).map(|()| Self { file, size })
    }

    pub fn for_qemu(&self) -> io::Result<Handed> {
        self.file.try_clone().map(Handed::from)
    }

    pub fn read(&self, address: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.file.read_exact_at(buffer, address)
    }

    pub fn write(&self, address: u64, data: &[u8]) -> io::Result<()> {
        if address + data.len() as u64 > self.size {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        self.file.write_all_at(data, address)
    }
}

/// The end of a bell that hears it.
pub struct Bell(UnixStream);

impl Bell {
    /// Also gives QEMU's end. Only a few rings can wait between them. After those QEMU sleeps, so a
    /// kernel that rings while it waits gives up its processor when the server needs one.
    pub fn new() -> io::Result<(Self, Handed)> {
        let (ours, theirs) = UnixStream::pair()?;
        rustix::net::sockopt::set_socket_send_buffer_size(&theirs, 1)?;
        Ok((Self(ours), Handed(theirs.into())))
    }

    /// The bytes that ring it, until QEMU ends or it is silenced.
    pub fn rings(&self) -> impl io::Read {
        &self.0
    }

    pub fn silence(&self) {
        // It fails only if QEMU's end has gone already.
        let _ = self.0.shutdown(std::net::Shutdown::Both);
    }
}
