//! Holes: the parts of a file that read as zeros and take no room.

use std::fs::File;
use std::io;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Span {
    pub offset: u64,
    pub length: usize,
}

/// Makes a span read as zeros and take no space, where the host can.
#[cfg(target_os = "linux")]
pub fn punch_hole(file: &File, span: Span) -> bool {
    use rustix::fs::{FallocateFlags, fallocate};
    let mode = FallocateFlags::PUNCH_HOLE | FallocateFlags::KEEP_SIZE;
    fallocate(file, mode, span.offset, span.length as u64).is_ok()
}

#[cfg(not(target_os = "linux"))]
pub fn punch_hole(_: &File, _: Span) -> bool {
    false
}

/// Whether the host can tell, without reading it, that a span holds zeros.
#[cfg(target_os = "linux")]
pub fn is_hole(file: &File, span: Span) -> bool {
    match rustix::fs::seek(file, rustix::fs::SeekFrom::Data(span.offset)) {
        Ok(data) => data >= span.offset + span.length as u64,
        Err(error) => error == rustix::io::Errno::NXIO,
    }
}

#[cfg(not(target_os = "linux"))]
pub fn is_hole(_: &File, _: Span) -> bool {
    false
}

/// Takes room for the start of a sparse file, where the host can.
pub fn fill_holes(file: &File, bytes: u64) -> io::Result<()> {
    use rustix::io::Errno;
    match rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, bytes) {
        Err(error @ (Errno::NOSPC | Errno::DQUOT)) => Err(error.into()),
        _ => Ok(()),
    }
}
