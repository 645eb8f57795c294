//! An open file or socket that is handed to another process.

use std::fs::File;
use std::net::TcpListener;
use std::os::fd::{AsRawFd, OwnedFd};

pub struct Handed(pub(crate) OwnedFd);

impl Handed {
    /// The number by which a child that inherits it knows it.
    pub fn number(&self) -> impl std::fmt::Display + use<> {
        self.0.as_raw_fd()
    }

    /// The path by which that child can open it.
    pub fn path(&self) -> String {
        format!("/dev/fd/{}", self.number())
    }
}

impl From<File> for Handed {
    fn from(file: File) -> Self {
        Self(file.into())
    }
}

impl From<TcpListener> for Handed {
    fn from(listener: TcpListener) -> Self {
        Self(listener.into())
    }
}
