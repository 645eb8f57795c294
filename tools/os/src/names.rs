//! The host's names of files, which need not be text.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

pub fn to_bytes(name: &(impl AsRef<OsStr> + ?Sized)) -> &[u8] {
    name.as_ref().as_bytes()
}

pub fn from_bytes(bytes: &[u8]) -> &OsStr {
    OsStr::from_bytes(bytes)
}
